/* The float and long double functions, which compute in double unless that would change an exact result. */
#include "pair.h"

#define UNARY(name)                            \
    float name##f(float x) { return name(x); } \
    long double name##l(long double x) { return name(x); }
#define BINARY(name)                                       \
    float name##f(float x, float y) { return name(x, y); } \
    long double name##l(long double x, long double y) { return name(x, y); }
#define TO_INTEGER(T, name)                \
    T name##f(float x) { return name(x); } \
    T name##l(long double x) { return name(x); }

UNARY(acos) UNARY(asin) UNARY(atan) UNARY(cos) UNARY(sin) UNARY(tan)
UNARY(acosh) UNARY(asinh) UNARY(atanh) UNARY(cosh) UNARY(sinh) UNARY(tanh)
UNARY(exp) UNARY(exp2) UNARY(expm1) UNARY(log) UNARY(log10) UNARY(log1p) UNARY(log2) UNARY(logb)
UNARY(cbrt) UNARY(sqrt) UNARY(erf) UNARY(erfc) UNARY(lgamma) UNARY(tgamma)
BINARY(atan2) BINARY(hypot) BINARY(pow) BINARY(fmod) BINARY(remainder)
TO_INTEGER(int, ilogb) TO_INTEGER(long, lrint) TO_INTEGER(long, lround)
TO_INTEGER(long long, llrint) TO_INTEGER(long long, llround)

float ceilf(float x) { return ceil(x); }
float floorf(float x) { return floor(x); }
float truncf(float x) { return trunc(x); }
float roundf(float x) { return round(x); }
float rintf(float x) { return rint(x); }
float nearbyintf(float x) { return rint(x); }
float fabsf(float x) { return (union single_bits){.bits = (union single_bits){x}.bits & INT32_MAX}.value; }
float copysignf(float x, float sign) { return signbit(sign) ? -fabsf(x) : fabsf(x); }
float fdimf(float x, float y) { return x <= y ? 0 : x - y; }
float fmaxf(float x, float y) { return fmax(x, y); }
float fminf(float x, float y) { return fmin(x, y); }
float nanf(const char *payload) { return nan(payload); }
float frexpf(float x, int *exponent) { return frexp(x, exponent); }
float scalbnf(float x, int count) { return scalbn(x, count); }
float scalblnf(float x, long count) { return scalbn(x, count); }
float ldexpf(float x, int count) { return scalbn(x, count); }
float remquof(float x, float y, int *low_bits) { return remquo(x, y, low_bits); }
float fmaf(float x, float y, float z) { return pack_float(__add_reals(unpack_double((double)x * y), unpack_float(z))); }

float modff(float x, float *whole) {
    *whole = truncf(x);
    return copysignf(isinf(x) ? 0 : x - *whole, x);
}

float nextafterf(float x, float y) {
    if (isunordered(x, y) || x == y)
        return x == y ? y : x + y;
    union single_bits next = {x == 0 ? copysignf(0, y) : x};
    next.bits += x == 0 || (x < y) == (x > 0) ? 1 : -1;
    return next.value;
}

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
    return pack_long_double(real);
}

long double scalblnl(long double x, long count) { return scalbnl(x, count); }
long double ldexpl(long double x, int count) { return scalbnl(x, count); }

long double nextafterl(long double x, long double y) {
    if (isunordered(x, y) || x == y)
        return x == y ? y : x + y;
    struct real from = unpack_long_double(x == 0 ? copysignl(0, y) : x);
    struct bits bits = __pack_real(&from, LONG_DOUBLE_FORMAT);
    add_bits(&bits, x == 0 || (x < y) == (x > 0) ? (struct bits){0, 1} : (struct bits){-1, -1});
    return long_double_with_bits(bits);
}
