/* libgcc's arithmetic on 64-bit integers ("di"), in 32-bit operations. */
#include <stdint.h>

static uint64_t join(uint32_t high, uint32_t low) { return (uint64_t)high << 32 | low; }
static uint32_t high_of(uint64_t value) { return value >> 32; }
static uint64_t magnitude(int64_t value) { return value < 0 ? -(uint64_t)value : (uint64_t)value; }

uint64_t __ashldi3(uint64_t value, int count) {
    uint32_t high = high_of(value), low = value;
    return count >= 32 ? join(low << (count - 32), 0) : join(high << count | low >> 1 >> (31 - count), low << count);
}

uint64_t __lshrdi3(uint64_t value, int count) {
    uint32_t high = high_of(value), low = value;
    return count >= 32 ? high >> (count - 32) : join(high >> count, low >> count | high << 1 << (31 - count));
}

int64_t __ashrdi3(int64_t value, int count) {
    int32_t high = high_of(value);
    return count >= 32 ? high >> (count - 32) : (int64_t)join(high >> count, __lshrdi3(value, count));
}

int64_t __negdi2(int64_t value) { return -(uint64_t)value; }

/* 0, 1 or 2, for less, equal or greater. */
int __cmpdi2(int64_t a, int64_t b) { return (a >= b) + (a > b); }
int __ucmpdi2(uint64_t a, uint64_t b) { return (a >= b) + (a > b); }

/* Only a machine that lacks the high word of a product calls this, so it does without. */
uint64_t __muldi3(uint64_t a, uint64_t b) {
    if (((uint32_t)(a | b) >> 16 | high_of(a | b)) == 0)
        return (uint32_t)a * (uint32_t)b;
    uint32_t a1 = (uint32_t)a >> 16, a0 = a & 0xffff, b1 = (uint32_t)b >> 16, b0 = b & 0xffff;
    uint32_t low = a0 * b0, cross = a1 * b0 + (low >> 16), middle = a0 * b1 + (cross & 0xffff);
    uint32_t high = a1 * b1 + (cross >> 16) + (middle >> 16) + high_of(a) * (uint32_t)b + (uint32_t)a * high_of(b);
    return join(high, middle << 16 | (low & 0xffff));
}

/* One step of long division in base 65536: divides `rest` followed by `next`. The divisor's top bit is set. */
static uint32_t quotient_digit(uint32_t *rest, uint32_t next, uint32_t divisor) {
    uint32_t upper = divisor >> 16, digit = *rest / upper, excess = *rest % upper;
    uint32_t taken = digit * (divisor & 0xffff), available = excess << 16 | next;
    /* The guess is at most two too large. A sum that wraps around has become large enough. */
    for (int has_wrapped = 0; !has_wrapped && available < taken; digit--) {
        available += divisor;
        has_wrapped = available < divisor;
    }
    *rest = available - taken;
    return digit;
}

/* Divides `*rest` followed by `low`, where the quotient fits in a word. */
static uint32_t divide_two_words(uint32_t *rest, uint32_t low, uint32_t divisor) {
    if (*rest == 0) {
        *rest = low % divisor;
        return low / divisor;
    }
    int shift = __builtin_clz(divisor);
    uint64_t shifted = __ashldi3(join(*rest, low), shift);
    uint32_t left = high_of(shifted), upper = quotient_digit(&left, (uint32_t)shifted >> 16, divisor << shift);
    uint32_t lower = quotient_digit(&left, shifted & 0xffff, divisor << shift);
    *rest = left >> shift;
    return upper << 16 | lower;
}

uint64_t __udivmoddi4(uint64_t dividend, uint64_t divisor, uint64_t *remainder) {
    uint64_t quotient = 0;
    if (high_of(divisor) == 0) {
        uint32_t small = divisor, rest = high_of(dividend), high = 0;
        if (rest >= small) {
            high = rest / small;
            rest %= small;
        }
        quotient = join(high, divide_two_words(&rest, dividend, small));
        dividend = rest;
    } else if (dividend >= divisor) {
        /* Dividing by the divisor's top 32 bits gives the quotient, or one more. */
        int shift = __builtin_clz(high_of(divisor));
        uint32_t rest = high_of(dividend >> 1), top = high_of(__ashldi3(divisor, shift));
        uint32_t guess = divide_two_words(&rest, dividend >> 1, top) >> (31 - shift);
        quotient = guess - (guess != 0);
        for (dividend -= quotient * divisor; dividend >= divisor; dividend -= divisor)
            quotient++;
    }
    if (remainder)
        *remainder = dividend;
    return quotient;
}

/* Most wide variables hold small numbers. */
static int are_words(uint64_t a, uint64_t b) { return __builtin_expect((high_of(a) | high_of(b)) == 0, 1); }

uint64_t __udivdi3(uint64_t a, uint64_t b) { return are_words(a, b) ? (uint32_t)a / (uint32_t)b : __udivmoddi4(a, b, 0); }

uint64_t __umoddi3(uint64_t a, uint64_t b) {
    uint64_t remainder;
    if (are_words(a, b))
        return (uint32_t)a % (uint32_t)b;
    __udivmoddi4(a, b, &remainder);
    return remainder;
}

int64_t __divdi3(int64_t a, int64_t b) {
    if (are_words(a, b))
        return (uint32_t)a / (uint32_t)b;
    uint64_t quotient = __udivmoddi4(magnitude(a), magnitude(b), 0);
    return (a ^ b) < 0 ? -quotient : quotient;
}

int64_t __moddi3(int64_t a, int64_t b) {
    uint64_t remainder;
    if (are_words(a, b))
        return (uint32_t)a % (uint32_t)b;
    __udivmoddi4(magnitude(a), magnitude(b), &remainder);
    return a < 0 ? -remainder : remainder;
}

int64_t __divmoddi4(int64_t a, int64_t b, int64_t *remainder) {
    int64_t quotient = __divdi3(a, b);
    *remainder = a - (uint64_t)quotient * b;
    return quotient;
}
