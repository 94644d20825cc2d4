/* The float functions, which compute in double unless that would change an exact result. */
#include "pair.h"

static float narrowed(double wide) {
    float narrow = wide;
    uint32_t size = (union single_bits){narrow}.bits << 1;
    int is_zero_or_infinite = size == 0 || size == 0xff000000;
    if (is_zero_or_infinite && narrow != wide)
        errno = ERANGE;
    return narrow;
}

#define IN_RANGE(name) float name##f(float x) { return name(x); }
#define MAY_LEAVE_RANGE(name) float name##f(float x) { return narrowed(name(x)); }

IN_RANGE(acos) IN_RANGE(asin) IN_RANGE(atan) IN_RANGE(cos) IN_RANGE(sin) IN_RANGE(tan)
IN_RANGE(acosh) IN_RANGE(asinh) IN_RANGE(atanh) IN_RANGE(tanh) IN_RANGE(cbrt) IN_RANGE(sqrt) IN_RANGE(erf)
IN_RANGE(log) IN_RANGE(log10) IN_RANGE(log1p) IN_RANGE(log2)
MAY_LEAVE_RANGE(cosh) MAY_LEAVE_RANGE(sinh) MAY_LEAVE_RANGE(exp) MAY_LEAVE_RANGE(exp2) MAY_LEAVE_RANGE(expm1)
MAY_LEAVE_RANGE(erfc) MAY_LEAVE_RANGE(lgamma) MAY_LEAVE_RANGE(tgamma)

float atan2f(float y, float x) { return narrowed(atan2(y, x)); }
float hypotf(float x, float y) { return narrowed(hypot(x, y)); }
float powf(float x, float y) { return narrowed(pow(x, y)); }
float fmodf(float x, float y) { return fmod(x, y); }
float remainderf(float x, float y) { return remainder(x, y); }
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
