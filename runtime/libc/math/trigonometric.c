/* The circular functions and their inverses. The series are Taylor's. */
#include "pair.h"

/* The binary fraction of 2/pi, after two words of zeros. */
static const uint32_t two_over_pi[] = {
    0,          0,          0xa2f9836e, 0x4e441529, 0xfc2757d1, 0xf534ddc0, 0xdb629599, 0x3c439041, 0xfe5163ab,
    0xdebbc561, 0xb7246e3a, 0x424dd2e0, 0x06492eea, 0x09d1921c, 0xfe1deb1c, 0xb129a73e, 0xe88235f5, 0x2ebb4484,
    0xe99c7026, 0xb45f7e41, 0x3991d639, 0x835339f4, 0x9c845f8b, 0xbdf9283b, 0x1ff897ff, 0xde05980f, 0xef2f118b,
    0x5a0a6d1f, 0x6d367ecf, 0x27cb09b7, 0x4f463f66, 0x9e5fea2d, 0x7527bac7, 0xebe5f17b, 0x3d0739f7, 0x8a5292ea,
    0x6bfb5fb1, 0x1f8d5d08, 0x56033046, 0xfc7b6bab, 0xf0cfbc20, 0x9af4361d,
};

/* Payne and Hanek's reduction. Of 2/pi, only the bits that reach the last two of x's integer part, or below, matter. */
static struct pair reduce_large(double x, int *quadrant) {
    enum { WORDS = 6 };
    uint64_t significand = bits_of(x) << 12 >> 12 | 1ULL << 52;
    int first_bit = exponent_of(x) - 52 - 2 + 64, skipped = first_bit % 32;
    const uint32_t *words = two_over_pi + first_bit / 32;
    uint32_t product[WORDS] = {0};
    for (int half = 0; half < 2; half++) {
        uint64_t carry = 0;
        for (int index = WORDS - 1; index >= half; index--) {
            uint32_t window = words[index] << skipped | words[index + 1] >> 1 >> (31 - skipped);
            carry += (uint64_t)window * (uint32_t)(significand >> 32 * half) + product[index - half];
            product[index - half] = carry;
            carry >>= 32;
        }
    }
    *quadrant = (product[0] + (1u << 29)) >> 30;
    struct pair turn = exactly((int32_t)(product[0] - ((uint32_t)*quadrant << 30)) * 0x1p-30);
    for (int index = 1; index < WORDS; index++)
        turn = add(turn, exactly(product[index] * power_of_two(-30 - 32 * index)));
    return multiply(turn, HALF_PI);
}

/* Returns r of at most about pi/4, where |x| = quadrant * pi/2 + r. */
static struct pair reduce(double x, int *quadrant) {
    /* Pieces of pi/2. The first three are short enough that their products with the quadrant are exact. */
    static const double pieces[] = {0x1.921fb544p+0, 0x1.0b4611a6p-34, 0x1.3198a2ep-69, 0x1.b839a252049c1p-104};
    x = magnitude(x);
    if (x > 0x1p20)
        return reduce_large(x, quadrant);
    double turns = *quadrant = (int)(x * M_2_PI + 0.5);
    if (*quadrant == 0)
        return exactly(x);
    struct pair rest = exact_sum(x - turns * pieces[0], -turns * pieces[1]);
    return add(rest, (struct pair){-turns * pieces[2], -turns * pieces[3]});
}

/* sin(quadrant * pi/2 + r). */
static struct pair sine(struct pair r, int quadrant) {
    static const double odd[] = {
        1 / 355687428096000., -1 / 1307674368000., 1 / 6227020800., -1 / 39916800., 1 / 362880., -1 / 5040., 1 / 120.,
    };
    static const double even[] = {
        -1 / 6402373705728000., 1 / 20922789888000., -1 / 87178291200., 1 / 479001600.,
        -1 / 3628800.,          1 / 40320.,          -1 / 720.,         1 / 24.,
    };
    static const struct pair minus_sixth = {-0x1.5555555555555p-3, -0x1.5555555555555p-57};
    struct pair square = multiply(r, r), result;
    double z = square.high;
    if (quadrant & 1) {
        result = ordered_sum(1, -z / 2);
        result = ordered_sum(result.high, result.low - square.low / 2 + z * z * POLYNOMIAL(z, even));
    } else {
        struct pair factor = ordered_sum(minus_sixth.high, minus_sixth.low + z * POLYNOMIAL(z, odd));
        result = add(r, multiply(multiply(square, r), factor));
    }
    return quadrant & 2 ? minus(result) : result;
}

static double not_finite(double x) { return isnan(x) ? x : domain_error(); }

double sin(double x) {
    int quadrant;
    if (!isfinite(x) || exponent_of(x) < -27)
        return isfinite(x) ? x : not_finite(x);
    struct pair r = reduce(x, &quadrant);
    return with_sign_of(x, sine(r, quadrant).high);
}

double cos(double x) {
    int quadrant;
    if (!isfinite(x))
        return not_finite(x);
    struct pair r = reduce(x, &quadrant);
    return sine(r, quadrant + 1).high;
}

double tan(double x) {
    int quadrant;
    if (!isfinite(x) || exponent_of(x) < -27)
        return isfinite(x) ? x : not_finite(x);
    struct pair r = reduce(x, &quadrant);
    return with_sign_of(x, divide(sine(r, quadrant), sine(r, quadrant + 1)).high);
}

/* For t from 0 to 1, and c the nearest quarter: atan t = atan c + atan((t - c) / (1 + t c)). */
static struct pair arctangent(struct pair t) {
    static const struct pair of_quarters[] = {
        {0, 0},
        {0x1.f5b75f92c80ddp-3, 0x1.8ab6e3cf7afbdp-57},
        {0x1.dac670561bb4fp-2, 0x1.a2b7f222f65e2p-56},
        {0x1.4978fa3269ee1p-1, 0x1.2419a87f2a458p-56},
        {0x1.921fb54442d18p-1, 0x1.1a62633145c07p-55},
    };
    static const double series[] = {-1. / 19, 1. / 17, -1. / 15, 1. / 13, -1. / 11, 1. / 9, -1. / 7, 1. / 5, -1. / 3};
    int quarters = (int)(4 * t.high + 0.5);
    if (quarters > 0)
        t = divide(add(t, exactly(-0.25 * quarters)), add(exactly(1), multiply(t, exactly(0.25 * quarters))));
    double z = t.high * t.high;
    return add(of_quarters[quarters], (struct pair){t.high, t.low + t.high * z * POLYNOMIAL(z, series)});
}

/* The angle of a point whose coordinates are of moderate size, not negative and not both zero, perhaps mirrored. */
static double angle(struct pair y, struct pair x, int is_leftward) {
    struct pair result = y.high > x.high ? add(HALF_PI, minus(arctangent(divide(x, y)))) : arctangent(divide(y, x));
    return is_leftward ? add(add(HALF_PI, HALF_PI), minus(result)).high : result.high;
}

double atan2(double y, double x) {
    if (isnan(x) || isnan(y))
        return x + y;
    double height = magnitude(y), width = magnitude(x);
    if (isinf(x) || isinf(y)) {
        height = isinf(y) != 0, width = isinf(x) != 0;
    } else if (y == 0) {
        width = 1;
    } else if (__builtin_abs(exponent_of(x) - exponent_of(y)) > 60) {
        if (x > height)
            return y / x == 0 ? range_error(y / x) : y / x;
        /* The smaller one no longer counts, and scaling it might underflow. */
        height = height > width, width = 1 - height;
    } else {
        int scale;
        frexp(height > width ? height : width, &scale);
        height = scalbn(height, -scale), width = scalbn(width, -scale);
    }
    return with_sign_of(y, angle(exactly(height), exactly(width), signbit(x)));
}

static struct pair other_side(double x) { return square_root(multiply(exact_sum(1, x), exact_sum(1, -x))); }

double atan(double x) { return atan2(x, 1); }

double asin(double x) {
    if (!(magnitude(x) <= 1) || exponent_of(x) < -27)
        return magnitude(x) > 1 ? domain_error() : x;
    return with_sign_of(x, angle(exactly(magnitude(x)), other_side(x), 0));
}

double acos(double x) { return magnitude(x) <= 1 ? angle(other_side(x), exactly(magnitude(x)), x < 0) : not_finite(x); }
