/*
 * Numbers held as the sum of two doubles, for the steps that need more than 53 bits. With them, each function's
 * error is little more than that of its last rounding.
 */
#pragma once

#include <errno.h>
#include <math.h>

#include "../../helpers/real.h"

struct pair {
    double high, low;
};

#define HALF_PI ((struct pair){0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54})
#define LN_2 ((struct pair){0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56})

static inline uint64_t bits_of(double x) { return (union double_bits){x}.bits; }
static inline double with_bits(uint64_t bits) { return (union double_bits){.bits = bits}.value; }

/* -1023 for zero and subnormal numbers, and 1024 for infinities and NaNs. */
static inline int exponent_of(double x) { return (int)(bits_of(x) >> 52 & 0x7ff) - 1023; }
static inline double power_of_two(int exponent) { return with_bits((uint64_t)(exponent + 1023) << 52); }
static inline double magnitude(double x) { return __builtin_fabs(x); }
static inline double with_sign_of(double sign, double x) { return (int64_t)bits_of(sign) < 0 ? -x : x; }

static inline double domain_error(void) {
    errno = EDOM;
    return NAN;
}

static inline double range_error(double result) {
    errno = ERANGE;
    return result;
}

/* Passes on a step from `from` to its neighbour, which is an error if it leaves the normal numbers. */
#define STEPPED(from, to) (isnormal(to) || isinf(from) || (from) == 0 ? (to) : (errno = ERANGE, to))

static inline int integer_log(struct real x) {
    if (x.kind == FINITE)
        return x.exponent;
    errno = EDOM;
    return x.kind == ZERO ? FP_ILOGB0 : FP_ILOGBNAN;
}

static inline struct pair exactly(double x) { return (struct pair){x, 0}; }
static inline struct pair minus(struct pair x) { return (struct pair){-x.high, -x.low}; }

static inline struct pair ordered_sum(double large, double small) {
    double sum = large + small;
    return (struct pair){sum, small - (sum - large)};
}

static inline struct pair exact_sum(double a, double b) {
    double sum = a + b, b_part = sum - a;
    return (struct pair){sum, (a - (sum - b_part)) + (b - b_part)};
}

/* The top 26 bits of `x`, rounded so that the rest also fits in 26. */
static inline double upper_half(double x) {
    double spread = x * (0x1p27 + 1);
    return spread - (spread - x);
}

/* Dekker's product, which is exact unless something overflows or underflows. */
static inline struct pair exact_product(double a, double b) {
    double product = a * b, a1 = upper_half(a), a0 = a - a1, b1 = upper_half(b), b0 = b - b1;
    return (struct pair){product, ((a1 * b1 - product) + a1 * b0 + a0 * b1) + a0 * b0};
}

static inline struct pair add(struct pair a, struct pair b) {
    struct pair sum = exact_sum(a.high, b.high);
    return ordered_sum(sum.high, sum.low + a.low + b.low);
}

static inline struct pair multiply(struct pair a, struct pair b) {
    struct pair product = exact_product(a.high, b.high);
    return ordered_sum(product.high, product.low + (a.high * b.low + a.low * b.high));
}

static inline struct pair divide(struct pair a, struct pair b) {
    double quotient = a.high / b.high;
    struct pair taken = exact_product(quotient, b.high);
    return ordered_sum(quotient, ((a.high - taken.high) - taken.low + a.low - quotient * b.low) / b.high);
}

static inline struct pair square_root(struct pair x) {
    double root = sqrt(x.high);
    struct pair square = exact_product(root, root);
    return root == 0 ? exactly(0) : ordered_sum(root, ((x.high - square.high) - square.low + x.low) / (2 * root));
}

/* The coefficients start with that of the highest power. */
static inline double evaluate(double x, const double *coefficients, int count) {
    double sum = coefficients[0];
    for (int index = 1; index < count; index++)
        sum = sum * x + coefficients[index];
    return sum;
}

#define POLYNOMIAL(x, coefficients) evaluate(x, coefficients, sizeof coefficients / sizeof *coefficients)

/* The logarithm of a positive, finite number. */
struct pair __log_of_pair(struct pair);
/* e^x, for any x. */
double __exp_of_pair(struct pair);
