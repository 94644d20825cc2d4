/* The float and long double functions, which compute in double unless that would change an exact result. */
#include "pair.h"

static float narrowed(double wide) {
    float narrow = wide;
    uint32_t size = (union single_bits){narrow}.bits << 1;
    int is_zero_or_infinite = size == 0 || size == 0xff000000;
    if (is_zero_or_infinite && narrow != wide)
        errno = ERANGE;
    return narrow;
}

/* `convert` is `narrowed` for a function whose result may be out of a float's range. */
#define UNARY(convert, name)                            \
    float name##f(float x) { return convert(name(x)); } \
    long double name##l(long double x) { return name(x); }
#define BINARY(convert, name)                                       \
    float name##f(float x, float y) { return convert(name(x, y)); } \
    long double name##l(long double x, long double y) { return name(x, y); }
#define IN_RANGE(name) UNARY((float), name)
#define MAY_LEAVE_RANGE(name) UNARY(narrowed, name)

IN_RANGE(acos) IN_RANGE(asin) IN_RANGE(atan) IN_RANGE(cos) IN_RANGE(sin) IN_RANGE(tan)
IN_RANGE(acosh) IN_RANGE(asinh) IN_RANGE(atanh) IN_RANGE(tanh) IN_RANGE(cbrt) IN_RANGE(sqrt) IN_RANGE(erf)
IN_RANGE(log) IN_RANGE(log10) IN_RANGE(log1p) IN_RANGE(log2)
MAY_LEAVE_RANGE(cosh) MAY_LEAVE_RANGE(sinh) MAY_LEAVE_RANGE(exp) MAY_LEAVE_RANGE(exp2) MAY_LEAVE_RANGE(expm1)
MAY_LEAVE_RANGE(erfc) MAY_LEAVE_RANGE(lgamma) MAY_LEAVE_RANGE(tgamma)
BINARY(narrowed, atan2) BINARY(narrowed, hypot) BINARY(narrowed, pow) BINARY((float), fmod) BINARY((float), remainder)

int ilogbf(float x) { return ilogb(x); }
float logbf(float x) { return logb(x); }
long lrintf(float x) { return lrint(x); }
long lroundf(float x) { return lround(x); }
long long llrintf(float x) { return llrint(x); }
long long llroundf(float x) { return llround(x); }
float ceilf(float x) { return ceil(x); }
float floorf(float x) { return floor(x); }
float truncf(float x) { return trunc(x); }
float roundf(float x) { return round(x); }
float rintf(float x) { return rint(x); }
float nearbyintf(float x) { return rint(x); }
float fabsf(float x) { return (union single_bits){.bits = (union single_bits){x}.bits & INT32_MAX}.value; }
float copysignf(float x, float sign) { return signbit(sign) ? -fabsf(x) : fabsf(x); }
float fdimf(float x, float y) { return narrowed(fdim(x, y)); }
float fmaxf(float x, float y) { return fmax(x, y); }
float fminf(float x, float y) { return fmin(x, y); }
float nanf(const char *payload) { return nan(payload); }
float frexpf(float x, int *exponent) { return frexp(x, exponent); }
float scalbnf(float x, int count) { return narrowed(scalbn(x, count)); }
float scalblnf(float x, long count) { return scalbnf(x, count); }
float ldexpf(float x, int count) { return scalbnf(x, count); }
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
    return STEPPED(x, next.value);
}

float nexttowardf(float x, long double y) { return nextafterf(x, x < y ? INFINITY : x > y ? -INFINITY : y); }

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
