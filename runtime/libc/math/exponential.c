/* Exponentials, logarithms, powers and the hyperbolic functions. The series are Taylor's. */
#include "pair.h"

/* ln 2 in two parts. The first ends in enough zeros that its product with an exponent is exact. */
static const double ln_2_head = 0x1.62e42fee00000p-1, ln_2_tail = 0x1.a39ef35793c76p-33;

/* Returns f, where e^x = 2^scale * (1 + f). */
static struct pair reduced_exp(struct pair x, int *scale) {
    static const double series[] = {
        1 / 87178291200., 1 / 6227020800., 1 / 479001600., 1 / 39916800., 1 / 3628800., 1 / 362880.,
        1 / 40320.,       1 / 5040.,       1 / 720.,       1 / 120.,      1 / 24.,      1 / 6.,
    };
    *scale = (int)(x.high * M_LOG2E + (x.high < 0 ? -0.5 : 0.5));
    struct pair r = exact_sum(x.high - *scale * ln_2_head, x.low - *scale * ln_2_tail);
    struct pair square = exact_product(r.high, r.high), sum = ordered_sum(r.high, square.high / 2);
    double rest = r.high * square.high * POLYNOMIAL(r.high, series) + (r.low + r.low * r.high + square.low / 2);
    return ordered_sum(sum.high, sum.low + rest);
}

double __exp_of_pair(struct pair x) {
    if (!(magnitude(x.high) < 800))
        return isnan(x.high) ? x.high : isinf(x.high) ? (x.high < 0 ? 0 : x.high) : range_error(x.high < 0 ? 0 : HUGE_VAL);
    int scale;
    struct pair fraction = reduced_exp(x, &scale), sum = ordered_sum(1, fraction.high);
    return scalbn(sum.high + (sum.low + fraction.low), scale);
}

/* e^x - 1, for moderate x. */
static struct pair exp_minus_one(double x) {
    int scale;
    struct pair fraction = reduced_exp(exactly(x), &scale);
    double factor = power_of_two(scale);
    return add(exact_sum(factor, -1), (struct pair){fraction.high * factor, fraction.low * factor});
}

/* With x = 2^k * m and s = (m - 1) / (m + 1), log x = k ln 2 + 2 (s + s^3/3 + s^5/5 + ...). */
struct pair __log_of_pair(struct pair x) {
    static const double series[] = {2. / 25, 2. / 23, 2. / 21, 2. / 19, 2. / 17, 2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5};
    static const struct pair two_thirds = {0x1.5555555555555p-1, 0x1.5555555555555p-55};
    int k;
    double m = frexp(x.high, &k);
    if (m < M_SQRT1_2)
        m *= 2, k--;
    double low = x.low == 0 ? 0 : scalbn(x.low, -k);
    struct pair above = exact_sum(m, 1), s = divide(exact_sum(m - 1, low), (struct pair){above.high, above.low + low});
    struct pair square = multiply(s, s);
    struct pair factor = ordered_sum(two_thirds.high, two_thirds.low + square.high * POLYNOMIAL(square.high, series));
    struct pair sum = add((struct pair){2 * s.high, 2 * s.low}, multiply(multiply(square, s), factor));
    return add((struct pair){k * ln_2_head, k * ln_2_tail}, sum);
}

static int is_positive_and_finite(double x) { return x > 0 && x < HUGE_VAL; }
static double special_log(double x) { return x == 0 ? range_error(-HUGE_VAL) : x < 0 ? domain_error() : x; }

static double scaled_log(double x, struct pair scale) {
    return is_positive_and_finite(x) ? multiply(__log_of_pair(exactly(x)), scale).high : special_log(x);
}

double exp(double x) { return __exp_of_pair(exactly(x)); }
double exp2(double x) { return magnitude(x) < 2000 ? __exp_of_pair(multiply(exactly(x), LN_2)) : exp(x); }
double expm1(double x) { return x == 0 ? x : magnitude(x) < 700 ? exp_minus_one(x).high : x < 0 ? -1 : exp(x); }
double log(double x) { return is_positive_and_finite(x) ? __log_of_pair(exactly(x)).high : special_log(x); }
double log2(double x) { return scaled_log(x, (struct pair){0x1.71547652b82fep+0, 0x1.777d0ffda0d24p-56}); }
double log10(double x) { return scaled_log(x, (struct pair){0x1.bcb7b1526e50ep-2, 0x1.95355baaafad3p-57}); }

double log1p(double x) {
    if (magnitude(x) < 0x1p-54)
        return x;
    return is_positive_and_finite(1 + x) && x < 0x1p900 ? __log_of_pair(exact_sum(1, x)).high : log(1 + x);
}

double pow(double x, double y) {
    if (y == 0 || x == 1)
        return 1;
    if (isnan(x) || isnan(y))
        return x + y;
    if (y == 2 && exponent_of(x) > -500 && exponent_of(x) < 500)
        return x * x;
    int is_whole = trunc(y) == y, is_odd = is_whole && trunc(y / 2) != y / 2;
    double size = magnitude(x), result;
    if (x < 0 && !is_whole && !isinf(x))
        return domain_error();
    if (size == 1) {
        result = 1;
    } else if (size == 0 || isinf(size) || isinf(y)) {
        result = (size > 1) != (y > 0) ? 0 : size == 0 && !isinf(y) ? range_error(HUGE_VAL) : HUGE_VAL;
    } else {
        double bounded = magnitude(y) < 0x1p70 ? y : with_sign_of(y, 0x1p70);
        result = __exp_of_pair(multiply(__log_of_pair(exactly(size)), exactly(bounded)));
    }
    return is_odd ? with_sign_of(x, result) : result;
}

double cbrt(double x) {
    static const struct pair third = {0x1.5555555555555p-2, 0x1.5555555555555p-56};
    if (!is_positive_and_finite(magnitude(x)))
        return x;
    return with_sign_of(x, __exp_of_pair(multiply(__log_of_pair(exactly(magnitude(x))), third)));
}

/* Beyond these, e^-x no longer counts beside e^x, and x^2 no longer counts beside 1. */
static const double large = 40, tiny = 0x1p-28;

static double half_exp(double x) { return x < 800 ? __exp_of_pair(add(exactly(x), minus(LN_2))) : exp(x); }

double sinh(double x) {
    double size = magnitude(x);
    if (size < tiny || !(size < large))
        return size < tiny ? x : with_sign_of(x, half_exp(size));
    struct pair grown = exp_minus_one(size);
    return with_sign_of(x, add(grown, divide(grown, add(grown, exactly(1)))).high / 2);
}

double cosh(double x) {
    if (!(magnitude(x) < large))
        return half_exp(magnitude(x));
    struct pair grown = add(exp_minus_one(magnitude(x)), exactly(1));
    return add(grown, divide(exactly(1), grown)).high / 2;
}

double tanh(double x) {
    double size = magnitude(x);
    if (!(size >= tiny) || size >= large)
        return size >= large ? with_sign_of(x, 1) : x;
    struct pair grown = exp_minus_one(2 * size);
    return with_sign_of(x, divide(grown, add(grown, exactly(2))).high);
}

/* log(x + sqrt(x^2 + addend)), for positive, finite x. */
static double inverse_hyperbolic(double x, double addend) {
    if (x > 1 / tiny)
        return add(__log_of_pair(exactly(x)), LN_2).high;
    return __log_of_pair(add(exactly(x), square_root(add(exact_product(x, x), exactly(addend))))).high;
}

double asinh(double x) { return magnitude(x) < tiny || !isfinite(x) ? x : with_sign_of(x, inverse_hyperbolic(magnitude(x), 1)); }
double acosh(double x) { return x < 1 ? domain_error() : !isfinite(x) ? x : inverse_hyperbolic(x, -1); }

double atanh(double x) {
    double size = magnitude(x);
    if (size >= 1)
        return size > 1 ? domain_error() : range_error(x * HUGE_VAL);
    return size >= tiny ? __log_of_pair(divide(exact_sum(1, x), exact_sum(1, -x))).high / 2 : x;
}
