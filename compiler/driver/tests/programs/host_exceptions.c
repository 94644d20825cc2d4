/* A floating-point operation that the program guards raises no exception. */
#include "check.h"

#define OPAQUE __attribute__((noinline, used))

OPAQUE double scaled(const double *values, int count, double top, double divisor) {
    double sum = 0;
    for (int i = 0; i < count; i++) sum += values[i] > 0 ? top / divisor : values[i];
    return sum;
}

OPAQUE long converted(const int *wanted, int count, double large) {
    long sum = 0;
    for (int i = 0; i < count; i++)
        if (wanted[i]) sum += (long)large + (long)(large * large);
    return sum;
}

int main(void) {
    enum { INVALID = 1, DIVISION_BY_ZERO = 4, OVERFLOW = 8 };
    static volatile double zero, large = 1e300;
    CHECK(scaled((double[]){-1, -2, -3}, 3, 1, zero) == -6 && converted((int[3]){0}, 3, large) == 0);
    unsigned status;
    __asm__ volatile("stmxcsr %0" : "=m"(status));
    CHECK(!(status & (INVALID | DIVISION_BY_ZERO | OVERFLOW)));
}
