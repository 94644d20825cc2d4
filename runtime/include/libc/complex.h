/* Complex numbers. Of the functions, the library has only those that take a number apart. */
#ifndef _COMPLEX_H
#define _COMPLEX_H

#define complex _Complex
#define _Complex_I 1.0if
#define I _Complex_I

#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#define CMPLXF(x, y) __builtin_complex((float)(x), (float)(y))
#define CMPLXL(x, y) __builtin_complex((long double)(x), (long double)(y))

#define __COMPLEX_FUNCTIONS(real, suffix) \
    static __inline real creal##suffix(real _Complex __z) { return __real__ __z; } \
    static __inline real cimag##suffix(real _Complex __z) { return __imag__ __z; } \
    static __inline real _Complex conj##suffix(real _Complex __z) { return ~__z; } \
    static __inline real cabs##suffix(real _Complex __z) { return __builtin_hypot(__real__ __z, __imag__ __z); } \
    static __inline real carg##suffix(real _Complex __z) { return __builtin_atan2(__imag__ __z, __real__ __z); }

__COMPLEX_FUNCTIONS(double, )
__COMPLEX_FUNCTIONS(float, f)
__COMPLEX_FUNCTIONS(long double, l)

#endif
