/* Mathematics, and the arithmetic that some machines leave to library routines. */
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) ((condition) ? (void)0 : (printf("line %d\n", __LINE__), abort()))

/* Keeps the compiler from working out the answers. */
static volatile double one = 1;

static uint64_t random_bits(void) {
    static uint64_t state = 88172645463325252;
    state ^= state << 13;
    state ^= state >> 7;
    return state ^= state << 17;
}

static uint64_t of_any_size(void) {
    uint64_t bits = random_bits();
    return bits >> random_bits() % 64 | 1;
}

static int is_close(double found, double expected) { return fabs(found - expected) <= fabs(expected) * DBL_EPSILON; }

static void functions(void) {
    CHECK(sqrt(2 * one) == 0x1.6a09e667f3bcdp+0 && pow(10, 15 * one) == 1e15 && pow(-2, -3 * one) == -0.125);
    CHECK(is_close(exp(one), 2.718281828459045) && is_close(log(10 * one), 2.302585092994046) && log10(1000 * one) == 3);
    CHECK(is_close(sin(1e22 * one), -0.8522008497671888) && is_close(cos(one), 0.5403023058681398));
    CHECK(is_close(atan2(one, -1), 2.356194490192345) && is_close(tanh(one / 2), 0.46211715726000974));
    CHECK(fmod(-7.5 * one, 2) == -1.5 && remainder(7 * one, 2) == -1 && rint(2.5 * one) == 2 && round(2.5 * one) == 3);
    CHECK(floor(-0.5 * one) == -1 && signbit(ceil(-0.5 * one)) && ldexp(one, -1074) > 0 && isnan(sqrt(-one)));
    CHECK(signbit(-(one - 1)) && one / 3 == 0x1.5555555555555p-2 && DBL_MIN * one / 4 == 0x1p-1024);
    CHECK((long double)one / 3 * 3 == 1 && (long long)(1e18L * one) == 1000000000000000000);
}

static void division(void) {
    for (int round = 0; round < 300; round++) {
        uint64_t wide = of_any_size(), wide_divisor = of_any_size();
        CHECK(wide / wide_divisor * wide_divisor + wide % wide_divisor == wide && wide % wide_divisor < wide_divisor);

        uint64_t product;
        CHECK(__builtin_mul_overflow(wide, wide_divisor, &product) == (wide > UINT64_MAX / wide_divisor));

        /* An exact quotient is the one that an estimate would miss. */
        volatile uint32_t divisor = of_any_size() % UINT_MAX + 1, quotient = (uint32_t)wide / divisor;
        CHECK(quotient * divisor / divisor == quotient && (uint32_t)wide - quotient * divisor == (uint32_t)wide % divisor);
        CHECK((uint32_t)wide % divisor < divisor && (uint64_t)quotient * divisor <= (uint32_t)wide);
        volatile int32_t negative = -(int32_t)(wide >> 1 & INT_MAX), small = divisor % 1000 + 1;
        CHECK(negative / small == -(int32_t)((uint32_t)-negative / small) && negative % small <= 0);

        /* A correctly rounded quotient leaves less than half a unit's worth over. */
        double a = random_bits() >> 11, b = wide_divisor, q = a / b;
        CHECK(2 * fabs(fma(-q, b, a)) <= (nextafter(q, HUGE_VAL) - q) * b);
        volatile float x = a, y = b;
        CHECK(x / y == (float)((double)x / y));
    }
}

int main(void) {
    functions();
    division();
    return 0;
}
