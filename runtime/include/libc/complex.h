/* Complex numbers. The float and long double functions compute in double. */
#ifndef _COMPLEX_H
#define _COMPLEX_H

#include <bits/features.h>

#define complex _Complex
#define _Complex_I (__extension__ 1.0if)
#define I _Complex_I

#ifdef __LIBC_C11
#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#define CMPLXF(x, y) __builtin_complex((float)(x), (float)(y))
#define CMPLXL(x, y) __builtin_complex((long double)(x), (long double)(y))
#endif

#define __COMPLEX_FUNCTIONS(T, C, s)                                                    \
    T creal##s(C), cimag##s(C), cabs##s(C), carg##s(C);                                 \
    C conj##s(C), cproj##s(C), cexp##s(C), clog##s(C), csqrt##s(C), cpow##s(C, C);      \
    C csin##s(C), ccos##s(C), ctan##s(C), casin##s(C), cacos##s(C), catan##s(C);        \
    C csinh##s(C), ccosh##s(C), ctanh##s(C), casinh##s(C), cacosh##s(C), catanh##s(C)

__COMPLEX_FUNCTIONS(double, double _Complex, );
__COMPLEX_FUNCTIONS(float, float _Complex, f);
__COMPLEX_FUNCTIONS(long double, long double _Complex, l);

#endif
