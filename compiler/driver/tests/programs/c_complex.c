/* Complex arithmetic. */
#include "check.h"
#include <complex.h>
#include <math.h>

static double complex fixed = (1 + 2 * I) * (3 - I);
volatile float infinite = INFINITY;

static float complex squared(float complex z) { return z * z; }

int main(void) {
    static const double _Complex large = (1e200 + 1e200i) / (1e200 + 1e200i), small = 1.0 / 0x1p-600i;
    static const double _Complex unknown = (1 + 1.0i) / __builtin_complex(0.0, __builtin_nan(""));
    CHECK(unknown != unknown);
    CHECK(large == 1 && small == -0x1p600i && (0x1p70f + 0x1p70fi) / 0x1p70fi == 1 - 1.0i);
    double complex z = fixed;
    CHECK(creal(z) == 5 && cimag(z) == 5 && conj(z) == 5 - 5 * I && z != 5 && !(z - z));
    z /= 1 + 2 * I;
    CHECK(z == 3 - I && squared(z) == 8 - 6 * I && 2 * z - 1 == CMPLX(5, -2) && (int)z == 3);
    __imag__ z = 4;
    CHECK(z++ == 3 + 4 * I && __real__ z == 4 && cabs(z - 1) == 5);
    long double complex wide = z;
    CHECK(wide * wide / wide == z && isinf(crealf(squared(CMPLXF(infinite, NAN)))));
}
