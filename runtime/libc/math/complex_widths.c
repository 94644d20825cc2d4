/* The float and long double complex functions, which compute in double. */
#include <complex.h>

#define UNARY(name)                                            \
    float complex name##f(float complex z) { return name(z); } \
    long double complex name##l(long double complex z) { return name(z); }

UNARY(cexp) UNARY(clog) UNARY(csqrt)
UNARY(csin) UNARY(ccos) UNARY(ctan) UNARY(casin) UNARY(cacos) UNARY(catan)
UNARY(csinh) UNARY(ccosh) UNARY(ctanh) UNARY(casinh) UNARY(cacosh) UNARY(catanh)

float cabsf(float complex z) { return cabs(z); }
float cargf(float complex z) { return carg(z); }
float complex cpowf(float complex base, float complex power) { return cpow(base, power); }
long double cabsl(long double complex z) { return cabs(z); }
long double cargl(long double complex z) { return carg(z); }
long double complex cpowl(long double complex base, long double complex power) { return cpow(base, power); }
