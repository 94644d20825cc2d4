/* Square roots. */
#include "pair.h"

/* These machines have an instruction. */
#if (defined __sparc__ && !defined _SOFT_FLOAT) || defined _AM29K
double __square_root(double);
#else
/* The root of a number from 1 to 4, by Newton's method on its reciprocal, which needs no division. */
static double moderate_root(double x) {
    double inverse = 1.3143245 + x * (-0.3917464 + x * 0.0475995), half = x / 2;
    for (int step = 0; step < 3; step++)
        inverse *= 1.5 - half * inverse * inverse;
    double root = x * inverse;
    root += (x - root * root) * inverse / 2;
    /* Tuckerman's test: the nearest root r is the one with r * (r - ulp) < x <= r * (r + ulp). */
    for (;;) {
        struct pair square = exact_product(root, root);
        double excess = (x - square.high) - square.low, margin = root * DBL_EPSILON;
        if (excess > margin)
            root = with_bits(bits_of(root) + 1);
        else if (excess <= -margin)
            root = with_bits(bits_of(root) - 1);
        else
            return root;
    }
}

static double __square_root(double x) {
    int exponent = exponent_of(x);
    if (x == 0 || exponent == 1024)
        return x;
    if (exponent == -1023)
        return __square_root(x * 0x1p108) * 0x1p-54;
    return moderate_root(x * power_of_two(-(exponent & ~1))) * power_of_two(exponent >> 1);
}
#endif

double sqrt(double x) { return x < 0 ? domain_error() : __square_root(x); }

double hypot(double x, double y) {
    if (!isfinite(x) || !isfinite(y))
        return isinf(x) || isinf(y) ? HUGE_VAL : x + y;
    x = magnitude(x), y = magnitude(y);
    double large = x > y ? x : y;
    if (exponent_of(large) - exponent_of(x > y ? y : x) > 60)
        return large;
    int scale;
    frexp(large, &scale);
    x = scalbn(x, -scale), y = scalbn(y, -scale);
    return scalbn(square_root(add(exact_product(x, x), exact_product(y, y))).high, scale);
}
