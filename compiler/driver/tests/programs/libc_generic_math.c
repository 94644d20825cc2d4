/* <tgmath.h>, the complex functions and errno. On the host, this holds glibc to the same expectations. */
#include <errno.h>
#include <float.h>
#include <tgmath.h>

#include "check.h"

/* These keep a compiler from working the results out. */
static volatile float one_f = 1;
static volatile double one = 1;
static volatile long double one_l = 1;

#define SETS(number, ...) (errno = 0, (__VA_ARGS__) && *(volatile int *)&errno == (number))

static int near(double complex z, double complex wanted) { return fabs(z - wanted) <= 1e-14 * fabs(wanted); }

static void types(void) {
    CHECK(HAS_TYPE(sqrt(1.f), float) && HAS_TYPE(sqrt(1), double) && HAS_TYPE(pow(1.f, 1.L), long double));
    CHECK(HAS_TYPE(exp(I), float complex) && HAS_TYPE(pow(I, 2), double complex) && HAS_TYPE(fabs(I), float));
    CHECK(HAS_TYPE(ldexp(1.f, 1), float) && HAS_TYPE(nexttoward(1.f, 1), float) && HAS_TYPE(creal(1), double));
}

static void complex_functions(void) {
    CHECK(sqrt(CMPLX(-4 * one, 0.)) == 2 * I && sqrt(CMPLX(-4 * one, -0.)) == -2 * I && sqrt(CMPLXF(3 * one_f, 4)) == 2 + I);
    CHECK(near(log(CMPLX(-one, 0)), M_PI * I) && near(pow(one * I, 2), -1) && pow(CMPLX(0, 0) * one, 2) == 0);
    CHECK(near(acos(CMPLX(2 * one, 0)), -I * acosh(2.)) && near(atanh(CMPLX(2 * one, -0.)), CMPLX(log(3.) / 2, -M_PI_2)));
    CHECK(tanh(CMPLX(1000 * one, 1)) == 1 && cproj(CMPLX(one, -INFINITY)) == INFINITY);
    for (int quadrant = 0; quadrant < 4; quadrant++) {
        double complex z = CMPLX(quadrant & 1 ? -0.7 : 0.7, quadrant & 2 ? -1.2 : 1.2) * one;
        CHECK(near(sqrt(z) * sqrt(z), z) && near(log(exp(z)), z) && near(tan(z), sin(z) / cos(z)));
        CHECK(near(sinh(z), (exp(z) - exp(-z)) / 2) && near(cosh(z), cos(I * z)) && near(tanh(z), sinh(z) / cosh(z)));
        CHECK(near(asin(sin(z)), z) && near(atan(tan(z)), z) && near(asinh(sinh(z)), z) && near(atanh(tanh(z)), z));
        CHECK(near(acos(cos(z)), creal(z) < 0 ? -z : z) && near(acosh(cosh(z)), creal(z) < 0 ? -z : z));
    }
}

static void errors(void) {
    CHECK(SETS(ERANGE, isinf(pow(10 * one_f, 50.f))) && SETS(ERANGE, exp(-200 * one_f) == 0) && SETS(ERANGE, isinf(ldexp(one_f, 200))));
    CHECK(SETS(ERANGE, isinf(fdim(DBL_MAX * one, -DBL_MAX))) && SETS(ERANGE, isinf(nextafter(FLT_MAX * one_f, INFINITY))));
    CHECK(SETS(ERANGE, isinf(ldexp(one_l, 99999))) && SETS(ERANGE, pow(1e-200 * one, 2 * one) == 0) && SETS(ERANGE, erfc(30 * one) == 0));
    CHECK(SETS(ERANGE, isinf(lgamma(DBL_MAX * one))) && SETS(EDOM, ilogb(one - 1) == FP_ILOGB0));
    CHECK(SETS(0, hypot(1e300 * one, 1e-300) == 1e300) && SETS(0, atan2(1e300 * one, 1e-300) == M_PI_2) && SETS(0, erf(27.9 * one) == 1));
    CHECK(SETS(0, isinf(exp(INFINITY * one_f))) && SETS(0, isinf(pow(one - 1, -INFINITY))) && SETS(0, atan2(1e-300 * one, -1e300) == M_PI));
}

static void exact_results(void) {
    CHECK(nexttoward(one, 1 + LDBL_EPSILON) == 1 + DBL_EPSILON && nexttoward(one_f, 1 - LDBL_EPSILON) == 1 - FLT_EPSILON / 2);
    CHECK(nexttoward(one_l, 2) == 1 + LDBL_EPSILON && signbit(nexttoward(one - 1, -0.L)));
    long double odd = ldexp(one_l, LDBL_MANT_DIG < 63 ? 52 : 62) + 1;
    CHECK(llrint(odd) % 2 == 1 && llround(odd) % 2 == 1);
    CHECK(ilogb(LDBL_MAX * one_l) == LDBL_MAX_EXP - 1 && logb(LDBL_MIN * one_l) == LDBL_MIN_EXP - 1);
}

int main(void) {
    types();
    complex_functions();
    errors();
    exact_results();
}
