/* The complex functions. The inverse ones follow Kahan's formulas, in which the sign of a zero picks a side of a cut. */
#include <complex.h>
#include <math.h>

typedef double complex number;

/* For an odd function f, swapped(f(swapped(z))) is -i f(i z), which turns a hyperbolic function into a circular one. */
static number swapped(number z) { return CMPLX(__imag__ z, __real__ z); }

/* Zero stays zero however large the factor has grown. */
static double scaled(double factor, double x) { return x == 0 ? x * copysign(1, factor) : factor * x; }

double cabs(number z) { return hypot(__real__ z, __imag__ z); }
double carg(number z) { return atan2(__imag__ z, __real__ z); }

number cexp(number z) {
    double size = exp(__real__ z), y = __imag__ z;
    return CMPLX(size * cos(y), scaled(size, sin(y)));
}

number clog(number z) {
    double x = fabs(__real__ z), y = fabs(__imag__ z), large = x > y ? x : y, small = x > y ? y : x;
    if (large > 0.5 && large < 2)
        return CMPLX(log1p((large - 1) * (large + 1) + small * small) / 2, carg(z));
    return CMPLX(large > 0x1p1000 ? log(hypot(x / 2, y / 2)) + M_LN2 : log(hypot(x, y)), carg(z));
}

number csqrt(number z) {
    double x = __real__ z, y = __imag__ z;
    if (isinf(y) || z == 0)
        return CMPLX(fabs(y), y);
    double scale = fabs(x) > 1 || fabs(y) > 1 ? 0.25 : 0x1p60;
    double root = sqrt((fabs(x) * scale + hypot(x * scale, y * scale)) / 2) / sqrt(scale);
    return x < 0 ? CMPLX(fabs(y) / (2 * root), copysign(root, y)) : CMPLX(root, y / (2 * root));
}

number cpow(number base, number power) { return base == 0 && __real__ power > 0 ? 0 : cexp(power * clog(base)); }

number csinh(number z) {
    double x = __real__ z, y = __imag__ z;
    return CMPLX(sinh(x) * cos(y), scaled(cosh(x), sin(y)));
}

number ccosh(number z) {
    double x = __real__ z, y = __imag__ z;
    return CMPLX(cosh(x) * cos(y), scaled(sinh(x), sin(y)));
}

number ctanh(number z) {
    double x = __real__ z, y = __imag__ z;
    if (fabs(x) > 22)
        return CMPLX(copysign(1, x), 4 * sin(y) * cos(y) * exp(-2 * fabs(x)));
    double tangent = tan(y), secant_squared = 1 + tangent * tangent, sine = sinh(x);
    double divisor = 1 + secant_squared * sine * sine;
    return CMPLX(secant_squared * cosh(x) * sine / divisor, tangent / divisor);
}

static number root_of_one_plus(number z) { return csqrt(CMPLX(1 + __real__ z, __imag__ z)); }
static double cross(number a, number b) { return __real__ a * __imag__ b - __imag__ a * __real__ b; }

number casin(number z) {
    number below = root_of_one_plus(-z), above = root_of_one_plus(z);
    double cosine = __real__ below * __real__ above - __imag__ below * __imag__ above;
    return CMPLX(atan2(__real__ z, cosine), asinh(cross(below, above)));
}

number cacos(number z) {
    number below = root_of_one_plus(-z), above = root_of_one_plus(z);
    return CMPLX(2 * atan2(__real__ below, __real__ above), asinh(cross(above, below)));
}

number cacosh(number z) {
    number angle = cacos(z);
    return CMPLX(fabs(__imag__ angle), copysign(__real__ angle, __imag__ z));
}

number catanh(number z) {
    double x = fabs(__real__ z), y = __imag__ z, size = cabs(z);
    if (size > 0x1p500)
        return CMPLX(copysign(isinf(size) ? 0 : x / size / size, __real__ z), copysign(M_PI_2, y));
    /* At the pole, the square of a small y would vanish. */
    double real = x == 1 && fabs(y) < 0x1p-500 ? (M_LN2 - log(fabs(y))) / 2 : log1p(4 * x / ((1 - x) * (1 - x) + y * y)) / 4;
    return CMPLX(copysign(real, __real__ z), atan2(2 * y, (1 - x) * (1 + x) - y * y) / 2);
}

number csin(number z) { return swapped(csinh(swapped(z))); }
number ccos(number z) { return ccosh(swapped(~z)); }
number ctan(number z) { return swapped(ctanh(swapped(z))); }
number casinh(number z) { return swapped(casin(swapped(z))); }
number catan(number z) { return swapped(catanh(swapped(z))); }

#define EXACT_FUNCTIONS(T, s)                                                                \
    T creal##s(T complex z) { return __real__ z; }                                           \
    T cimag##s(T complex z) { return __imag__ z; }                                           \
    T complex conj##s(T complex z) { return ~z; }                                            \
    T complex cproj##s(T complex z) {                                                        \
        int is_infinite = isinf(__real__ z) || isinf(__imag__ z);                            \
        return is_infinite ? __builtin_complex((T)INFINITY, copysign##s(0, __imag__ z)) : z; \
    }

EXACT_FUNCTIONS(double, )
EXACT_FUNCTIONS(float, f)
EXACT_FUNCTIONS(long double, l)
