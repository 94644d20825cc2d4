/* Correctly rounded division: an estimate from the reciprocal, then a look at its exact remainder. */
#include "../../libc/math/pair.h"

/* Within a few units in the last place. */
double __reciprocal(double);

/* Whether nothing below can overflow or underflow. */
static int is_moderate(double x) { return (unsigned)(exponent_of(x) + 400) < 800; }

/* The dividend less the estimate times the divisor. */
static double excess(double dividend, double divisor, double estimate) {
    struct pair taken = exact_product(estimate, divisor);
    return (dividend - taken.high) - taken.low;
}

double __divdf3(double dividend, double divisor) {
    if (is_moderate(divisor)) {
        double reciprocal = __reciprocal(divisor), estimate = dividend * reciprocal;
        if (dividend == 0)
            return estimate;
        if (is_moderate(dividend)) {
            /* The correction is good to 45 bits. If both ends of that range round alike, so does the true quotient. */
            double correction = excess(dividend, divisor, estimate) * reciprocal;
            double quotient = estimate + correction * (1 + 0x1p-45);
            if (quotient == estimate + correction * (1 - 0x1p-45))
                return quotient;
        }
    }
    return pack_double(__divide_reals(unpack_double(dividend), unpack_double(divisor), &__double_format));
}

/* A quotient of floats is at least 2^-49 of itself away from any halfway point, unless it is subnormal. */
float __divsf3(float dividend, float divisor) {
    double estimate = is_moderate(divisor) ? dividend * __reciprocal(divisor) : 0;
    return magnitude(estimate) >= FLT_MIN ? estimate : __divdf3(dividend, divisor);
}
