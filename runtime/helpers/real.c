/* Floating-point arithmetic in integers, for every width at once. */
#include "real.h"

#define TOP_BIT 0x8000000000000000

const struct format __single_format = {8, 23}, __double_format = {11, 52}, __quad_format = {15, 112};

/* MIPS marks a quiet NaN by a clear top bit; the others by a set one. */
#if defined __mips__
static const struct real invalid = {.kind = NOT_A_NUMBER, .significand = {~TOP_BIT, -1}};
#elif defined __sparc__
static const struct real invalid = {.kind = NOT_A_NUMBER, .significand = {-1, -1}};
#else
static const struct real invalid = {.kind = NOT_A_NUMBER, .significand = {TOP_BIT, 0}};
#endif

void __normalize_real(struct real *real) {
    struct bits *bits = &real->significand;
    if (is_zero(*bits)) {
        real->kind = ZERO;
    } else if (!(bits->high & TOP_BIT)) {
        int zeros = bits->high ? __builtin_clzll(bits->high) : 64 + __builtin_clzll(bits->low);
        shift_left(bits, zeros);
        real->exponent -= zeros;
    }
}

struct real __unpack_real(struct bits bits, const struct format *format) {
    shift_left(&bits, 127 - format->exponent_bits - format->fraction_bits);
    uint32_t top = bits.high >> 32;
    int biased = top << 1 >> (32 - format->exponent_bits);
    struct real real = {FINITE, top >> 31, least_exponent(format), bits};
    shift_left(&real.significand, format->exponent_bits);
    if (biased == (1 << format->exponent_bits) - 1) {
        shift_left(&real.significand, 1);
        real.kind = is_zero(real.significand) ? INFINITE : NOT_A_NUMBER;
    } else if (biased == 0) {
        /* The bit above the fraction is the exponent's lowest, which is clear. */
        __normalize_real(&real);
    } else {
        real.significand.high |= TOP_BIT;
        real.exponent += biased - 1;
    }
    return real;
}

void __round_bits_off(struct bits *bits, int count) {
    shift_right_sticky(bits, count - 2);
    unsigned last_three = bits->low & 7;
    *bits = (struct bits){bits->high >> 2, bits->high << 62 | bits->low >> 2};
    add_bits(bits, (struct bits){0, last_three == 3 || last_three >= 6});
}

struct bits __pack_real(const struct real *real, const struct format *format) {
    int all_ones = (1 << format->exponent_bits) - 1, biased = real->exponent - least_exponent(format);
    struct bits fraction = {0, 0};
    if (real->kind == FINITE && biased < all_ones - 1) {
        /* The leading one, and any carry from rounding, add themselves to the exponent. */
        fraction = real->significand;
        __round_bits_off(&fraction, 127 - format->fraction_bits + (biased < 0 ? -biased : 0));
        biased = biased < 0 ? 0 : biased;
    } else {
        biased = real->kind == ZERO ? 0 : all_ones;
    }
    if (real->kind == NOT_A_NUMBER) {
        fraction = is_zero(real->significand) ? invalid.significand : real->significand;
        shift_right_sticky(&fraction, 128 - format->fraction_bits);
    }
    struct bits result = {0, real->is_negative << format->exponent_bits | biased};
    shift_left(&result, format->fraction_bits);
    add_bits(&result, fraction);
    return result;
}

struct real __add_reals(struct real a, struct real b) {
    if (a.kind == NOT_A_NUMBER || b.kind == NOT_A_NUMBER)
        return a.kind == NOT_A_NUMBER ? a : b;
    if (a.kind == b.kind && a.kind != FINITE && a.is_negative != b.is_negative)
        return a.kind == ZERO ? (struct real){.kind = ZERO} : invalid;
    if (a.kind != FINITE || b.kind != FINITE)
        return a.kind > b.kind ? a : b;
    int is_a_smaller = a.exponent != b.exponent ? a.exponent < b.exponent : is_less(a.significand, b.significand);
    struct real *large = is_a_smaller ? &b : &a, *small = is_a_smaller ? &a : &b;
    shift_right_sticky(&small->significand, large->exponent - small->exponent + 1);
    shift_right_sticky(&large->significand, 1);
    large->exponent++;
    if (a.is_negative == b.is_negative)
        add_bits(&large->significand, small->significand);
    else
        subtract_bits(&large->significand, small->significand);
    __normalize_real(large);
    large->is_negative &= large->kind != ZERO;
    return *large;
}

static struct bits multiply_words(uint64_t a, uint64_t b) {
    if (a == 0 || b == 0)
        return (struct bits){0, 0};
    uint32_t a_high = a >> 32, a_low = a, b_high = b >> 32, b_low = b;
    uint64_t low = (uint64_t)a_low * b_low, cross = (uint64_t)a_high * b_low + (low >> 32);
    uint64_t middle = (uint64_t)a_low * b_high + (uint32_t)cross;
    return (struct bits){(uint64_t)a_high * b_high + (cross >> 32) + (middle >> 32), middle << 32 | (uint32_t)low};
}

struct real __multiply_reals(struct real a, struct real b) {
    if (a.kind == NOT_A_NUMBER || b.kind == NOT_A_NUMBER)
        return a.kind == NOT_A_NUMBER ? a : b;
    struct real product = {a.kind == FINITE ? b.kind : a.kind, a.is_negative ^ b.is_negative, a.exponent + b.exponent + 1, {0, 0}};
    if (a.kind != FINITE || b.kind != FINITE)
        return a.kind != FINITE && b.kind != FINITE && a.kind != b.kind ? invalid : product;
    struct bits x = a.significand, y = b.significand;
    product.significand = multiply_words(x.high, y.high);
    if (x.low | y.low) {
        struct bits low = multiply_words(x.low, y.low), cross = multiply_words(x.high, y.low);
        struct bits middle = multiply_words(x.low, y.high);
        add_bits(&cross, (struct bits){0, low.high});
        add_bits(&middle, (struct bits){0, cross.low});
        add_bits(&product.significand, (struct bits){0, cross.high});
        add_bits(&product.significand, (struct bits){0, middle.high});
        product.significand.low |= (middle.low | low.low) != 0;
    }
    __normalize_real(&product);
    return product;
}

struct real __divide_reals(struct real a, struct real b, const struct format *format) {
    if (a.kind == NOT_A_NUMBER || b.kind == NOT_A_NUMBER)
        return a.kind == NOT_A_NUMBER ? a : b;
    struct real quotient = {a.kind < b.kind ? ZERO : INFINITE, a.is_negative ^ b.is_negative, 0, {0, 0}};
    if (a.kind != FINITE || b.kind != FINITE)
        return a.kind == b.kind ? invalid : quotient;
    struct bits rest = a.significand, divisor = b.significand, digits = {0, 0};
    shift_right_sticky(&rest, 1);
    shift_right_sticky(&divisor, 1);
    int count = format->fraction_bits + 4;
    for (int left = count; left > 0; left--) {
        shift_left(&digits, 1);
        if (!is_less(rest, divisor)) {
            subtract_bits(&rest, divisor);
            digits.low |= 1;
        }
        shift_left(&rest, 1);
    }
    digits.low |= !is_zero(rest);
    quotient = (struct real){FINITE, quotient.is_negative, a.exponent - b.exponent + 128 - count, digits};
    __normalize_real(&quotient);
    return quotient;
}

enum order __compare_reals(struct real a, struct real b) {
    if (a.kind == NOT_A_NUMBER || b.kind == NOT_A_NUMBER)
        return UNORDERED;
    if (a.is_negative != b.is_negative)
        return a.kind == ZERO && b.kind == ZERO ? EQUAL : a.is_negative ? LESS : GREATER;
    int excess = a.kind != b.kind || a.kind != FINITE ? (int)a.kind - (int)b.kind : a.exponent - b.exponent;
    if (excess == 0 && a.kind == FINITE)
        excess = is_less(b.significand, a.significand) - is_less(a.significand, b.significand);
    return excess == 0 ? EQUAL : (excess < 0) != a.is_negative ? LESS : GREATER;
}

struct real __real_from_integer(uint64_t magnitude, int is_negative) {
    struct real real = {FINITE, is_negative, 63, {magnitude, 0}};
    __normalize_real(&real);
    return real;
}

uint64_t __real_to_integer(struct real real, uint64_t most, int is_signed) {
    if (real.kind == ZERO || (real.kind == FINITE && real.exponent < 0))
        return 0;
    uint64_t limit = !real.is_negative ? most : is_signed ? most + 1 : 0;
    uint64_t magnitude = real.kind == FINITE && real.exponent < 64 ? real.significand.high >> (63 - real.exponent) : limit;
    magnitude = magnitude < limit ? magnitude : limit;
    return real.is_negative ? -magnitude : magnitude;
}
