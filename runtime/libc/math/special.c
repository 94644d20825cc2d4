/* The error and gamma functions. */
#include "pair.h"

/* Below this the series converges quickly, and above it the continued fraction does. */
static const double erf_crossover = 2;

/* erf x = 2/sqrt(pi) * (x - x^3/3 + x^5/(2! 5) - ...). */
static struct pair erf_series(double x) {
    static const struct pair two_over_root_pi = {0x1.20dd750429b6dp+0, 0x1.1ae3a914fed80p-56};
    struct pair square = exact_product(x, -x), power = exactly(x), sum = power;
    for (int n = 1; magnitude(power.high) > magnitude(x) * 0x1p-66; n++) {
        power = divide(multiply(power, square), exactly(n));
        sum = add(sum, divide(power, exactly(2 * n + 1)));
    }
    return multiply(sum, two_over_root_pi);
}

/* erfc x = e^(-x^2) / sqrt(pi) / (x + (1/2) / (x + (2/2) / (x + ...))). */
static double erfc_fraction(double x) {
    if (x > 28)
        return isinf(x) ? 0 : range_error(0);
    double denominator = x;
    for (int n = 80; n > 0; n--)
        denominator = x + 0.5 * n / denominator;
    return __exp_of_pair(exact_product(x, -x)) * (M_2_SQRTPI / 2 / denominator);
}

/* From here on, erf x rounds to 1. */
static const double erf_saturation = 6;

double erf(double x) {
    if (magnitude(x) > erf_saturation)
        return with_sign_of(x, 1);
    if (!(magnitude(x) >= 0x1p-100))
        return x * M_2_SQRTPI;
    return magnitude(x) < erf_crossover ? erf_series(x).high : with_sign_of(x, 1 - erfc_fraction(magnitude(x)));
}

double erfc(double x) {
    if (magnitude(x) < erf_crossover)
        return add(exactly(1), minus(erf_series(x))).high;
    return isnan(x) ? x : x < -erf_saturation ? 2 : x < 0 ? 2 - erfc_fraction(-x) : erfc_fraction(x);
}

/* log gamma(x) for positive x: Stirling's series, after gamma(x) = gamma(x + 1) / x has made x large. */
static struct pair log_gamma(struct pair x) {
    static const double series[] = {1. / 156, -691. / 360360, 1. / 1188, -1. / 1680, 1. / 1260, -1. / 360, 1. / 12};
    static const struct pair log_root_two_pi = {0x1.d67f1c864beb5p-1, -0x1.65b5a1b7ff5dfp-55};
    struct pair steps = exactly(1);
    for (; x.high < 18; x = add(x, exactly(1)))
        steps = multiply(steps, x);
    struct pair sum = add(multiply(add(x, exactly(-0.5)), __log_of_pair(x)), minus(x));
    sum = add(add(sum, log_root_two_pi), exactly(POLYNOMIAL(1 / (x.high * x.high), series) / x.high));
    return add(sum, minus(__log_of_pair(steps)));
}

/* log |gamma(x)|. A negative x is reflected: gamma(x) gamma(1 - x) = pi / sin(pi x). */
static struct pair log_of_size(double x) {
    if (magnitude(x) < 0x1p-60)
        return minus(__log_of_pair(exactly(magnitude(x))));
    if (x > 0)
        return log_gamma(exactly(x));
    struct pair reflection = __log_of_pair(exactly(M_PI / sin(M_PI * magnitude(x - round(x)))));
    return add(reflection, minus(log_gamma(exact_sum(1, -x))));
}

double lgamma(double x) {
    if (!isfinite(x) || x == 1 || x == 2)
        return isfinite(x) ? 0 : x * x;
    if (x <= 0 && x == trunc(x))
        return range_error(HUGE_VAL);
    double result = x > 0x1p900 ? x * (log(x) - 1) : log_of_size(x).high;
    return isinf(result) ? range_error(result) : result;
}

double tgamma(double x) {
    if (x <= 0 && x == trunc(x))
        return x == 0 ? range_error(with_sign_of(x, HUGE_VAL)) : domain_error();
    if (!(x < 200))
        return isfinite(x) ? range_error(HUGE_VAL) : x;
    double size = __exp_of_pair(log_of_size(x));
    return x < 0 && fmod(floor(x), 2) != 0 ? -size : size;
}
