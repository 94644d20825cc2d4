/* The long double functions. Roots, remainders and the transcendental ones compute in double. */
#include "pair.h"

#define UNARY(name) long double name##l(long double x) { return name(x); }
#define BINARY(name) long double name##l(long double x, long double y) { return name(x, y); }

UNARY(acos) UNARY(asin) UNARY(atan) UNARY(cos) UNARY(sin) UNARY(tan)
UNARY(acosh) UNARY(asinh) UNARY(atanh) UNARY(cosh) UNARY(sinh) UNARY(tanh)
UNARY(exp) UNARY(exp2) UNARY(expm1) UNARY(log) UNARY(log10) UNARY(log1p) UNARY(log2)
UNARY(cbrt) UNARY(sqrt) UNARY(erf) UNARY(erfc) UNARY(lgamma) UNARY(tgamma)
BINARY(atan2) BINARY(hypot) BINARY(pow) BINARY(fmod) BINARY(remainder)

long double copysignl(long double x, long double sign) {
    struct real real = unpack_long_double(x);
    real.is_negative = unpack_long_double(sign).is_negative;
    return pack_long_double(real);
}

long double fabsl(long double x) { return copysignl(x, 1); }

long double rintl(long double x) {
    long double all_whole = 1 / LDBL_EPSILON;
    return fabsl(x) < all_whole ? copysignl(fabsl(x) + all_whole - all_whole, x) : x;
}

long double floorl(long double x) { return rintl(x) > x ? rintl(x) - 1 : rintl(x); }
long double ceill(long double x) { return -floorl(-x); }
long double truncl(long double x) { return x < 0 ? ceill(x) : floorl(x); }
long double roundl(long double x) { return fabsl(x - truncl(x)) >= 0.5 ? truncl(x) + copysignl(1, x) : truncl(x); }
long lrintl(long double x) { return rintl(x); }
long lroundl(long double x) { return roundl(x); }
long long llrintl(long double x) { return rintl(x); }
long long llroundl(long double x) { return roundl(x); }
int ilogbl(long double x) { return integer_log(unpack_long_double(x)); }
long double logbl(long double x) { return x != 0 && isfinite(x) ? ilogbl(x) : logb(x); }
long double nearbyintl(long double x) { return rintl(x); }
long double fdiml(long double x, long double y) { return x <= y ? 0 : x - y; }
long double fmaxl(long double x, long double y) { return x > y || isnan(y) ? x : y; }
long double fminl(long double x, long double y) { return x < y || isnan(y) ? x : y; }
long double nanl(const char *payload) { return nan(payload); }
long double remquol(long double x, long double y, int *low_bits) { return remquo(x, y, low_bits); }

long double fmal(long double x, long double y, long double z) {
    return pack_long_double(__add_reals(__multiply_reals(unpack_long_double(x), unpack_long_double(y)), unpack_long_double(z)));
}

long double modfl(long double x, long double *whole) {
    *whole = truncl(x);
    return copysignl(isinf(x) ? 0 : x - *whole, x);
}

long double frexpl(long double x, int *exponent) {
    struct real real = unpack_long_double(x);
    *exponent = real.kind == FINITE ? real.exponent + 1 : 0;
    real.exponent = -1;
    return pack_long_double(real);
}

long double scalbnl(long double x, int count) {
    struct real real = unpack_long_double(x);
    real.exponent += count < -100000 ? -100000 : count > 100000 ? 100000 : count;
    long double result = pack_long_double(real);
    if (result != x && (result == 0 || isinf(result)))
        errno = ERANGE;
    return result;
}

long double scalblnl(long double x, long count) { return scalbnl(x, count); }
long double ldexpl(long double x, int count) { return scalbnl(x, count); }

long double nextafterl(long double x, long double y) {
    if (isunordered(x, y) || x == y)
        return x == y ? y : x + y;
    struct real from = unpack_long_double(x == 0 ? copysignl(0, y) : x);
    struct bits bits = __pack_real(&from, LONG_DOUBLE_FORMAT);
    add_bits(&bits, x == 0 || (x < y) == (x > 0) ? (struct bits){0, 1} : (struct bits){-1, -1});
    long double next = long_double_with_bits(bits);
    return STEPPED(x, next);
}

long double nexttowardl(long double x, long double y) { return nextafterl(x, y); }
