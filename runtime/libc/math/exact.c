/* The functions whose results are exact: rounding to integers, remainders, and taking numbers apart. */
#include "pair.h"

#define SIGN_BIT 0x8000000000000000

double fabs(double x) { return with_bits(bits_of(x) & ~SIGN_BIT); }
double copysign(double x, double sign) { return with_bits((bits_of(x) & ~SIGN_BIT) | (bits_of(sign) & SIGN_BIT)); }
double nan(const char *payload) { return (void)payload, NAN; }
double fmax(double x, double y) { return x > y || isnan(y) || (x == y && signbit(y)) ? x : y; }
double fmin(double x, double y) { return x < y || isnan(y) || (x == y && signbit(x)) ? x : y; }

double fdim(double x, double y) {
    double excess = x <= y ? 0 : x - y;
    return isinf(excess) && isfinite(x) && isfinite(y) ? range_error(excess) : excess;
}

double fma(double x, double y, double z) {
    return pack_double(__add_reals(__multiply_reals(unpack_double(x), unpack_double(y)), unpack_double(z)));
}

double trunc(double x) {
    int exponent = exponent_of(x);
    uint32_t high = bits_of(x) >> 32, low = bits_of(x);
    if (exponent >= 52)
        return x;
    if (exponent > 20)
        low &= ~0u << (52 - exponent);
    else
        low = 0, high &= ~0u << (exponent < 0 ? 31 : 20 - exponent);
    return with_bits((uint64_t)high << 32 | low);
}

double floor(double x) {
    double whole = trunc(x);
    return whole > x ? whole - 1 : whole;
}

double ceil(double x) {
    double whole = trunc(x);
    return whole < x ? whole + 1 : whole;
}

double round(double x) {
    double whole = trunc(x);
    return magnitude(x - whole) >= 0.5 ? whole + with_sign_of(x, 1) : whole;
}

/* From 2^52 on a double has no fraction, so the addition rounds it off. */
double rint(double x) { return exponent_of(x) < 52 ? with_sign_of(x, magnitude(x) + 0x1p52 - 0x1p52) : x; }
double nearbyint(double x) { return rint(x); }
long lrint(double x) { return rint(x); }
long lround(double x) { return round(x); }
long long llrint(double x) { return rint(x); }
long long llround(double x) { return round(x); }

double modf(double x, double *whole) {
    *whole = trunc(x);
    return copysign(isinf(x) ? 0 : x - *whole, x);
}

double frexp(double x, int *exponent) {
    int bias = 0;
    *exponent = 0;
    if (x == 0 || exponent_of(x) == 1024)
        return x;
    if (exponent_of(x) == -1023)
        x *= 0x1p54, bias = 54;
    *exponent = exponent_of(x) + 1 - bias;
    return with_bits((bits_of(x) & 0x800fffffffffffff) | 0x3fe0000000000000);
}

double scalbn(double x, int count) {
    double result;
    if (count > -1023 && count < 1024) {
        result = x * power_of_two(count);
    } else {
        struct real real = unpack_double(x);
        real.exponent += count < -10000 ? -10000 : count > 10000 ? 10000 : count;
        result = pack_double(real);
    }
    return result != x && (result == 0 || isinf(result)) ? range_error(result) : result;
}

double scalbln(double x, long count) { return scalbn(x, count); }
double ldexp(double x, int count) { return scalbn(x, count); }
int ilogb(double x) { return integer_log(unpack_double(x)); }
double logb(double x) { return x == 0 ? -HUGE_VAL : isfinite(x) ? ilogb(x) : x * x; }

double nextafter(double x, double y) {
    if (isunordered(x, y) || x == y)
        return x == y ? y : x + y;
    double next = x == 0 ? with_sign_of(y, with_bits(1)) : with_bits(bits_of(x) + ((x < y) == (x > 0) ? 1 : -1));
    return STEPPED(x, next);
}

double nexttoward(double x, long double y) { return nextafter(x, x < y ? HUGE_VAL : x > y ? -HUGE_VAL : y); }

/* The remainder of positive numbers by long division, and the low bits of the quotient. */
static double long_division(double x, double y, unsigned *quotient) {
    *quotient = 0;
    if (x < y)
        return x;
    int x_exponent, y_exponent;
    uint64_t rest = bits_of(frexp(x, &x_exponent)) << 12 >> 12 | 1ULL << 52;
    uint64_t divisor = bits_of(frexp(y, &y_exponent)) << 12 >> 12 | 1ULL << 52;
    unsigned digits = 0;
    for (int steps = x_exponent - y_exponent; steps >= 0; steps--, rest <<= 1) {
        digits <<= 1;
        if (rest >= divisor)
            rest -= divisor, digits++;
    }
    *quotient = digits;
    return scalbn(rest, y_exponent - 54);
}

static int has_remainder(double x, double y) { return isfinite(x) && magnitude(y) > 0; }
static double no_remainder(double x, double y) { return isunordered(x, y) ? x + y : domain_error(); }

double fmod(double x, double y) {
    unsigned quotient;
    return has_remainder(x, y) ? with_sign_of(x, long_division(magnitude(x), magnitude(y), &quotient)) : no_remainder(x, y);
}

double remquo(double x, double y, int *low_bits) {
    unsigned quotient;
    *low_bits = 0;
    if (!has_remainder(x, y))
        return no_remainder(x, y);
    double rest = long_division(magnitude(x), magnitude(y), &quotient), lack = magnitude(y) - rest;
    if (lack < rest || (lack == rest && quotient % 2))
        rest = -lack, quotient++;
    *low_bits = !signbit(x) == !signbit(y) ? (int)(quotient & 7) : -(int)(quotient & 7);
    return with_sign_of(x, rest);
}

double remainder(double x, double y) {
    int low_bits;
    return remquo(x, y, &low_bits);
}
