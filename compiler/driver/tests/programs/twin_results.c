/* A quotient with its remainder, and both halves of a product, in either order and with others in between. */
#include "check.h"

static volatile int dividend = -1000003, divisor = 1000, factor = -70000;

int main(void) {
    int a = dividend, b = divisor, c = factor;
    int rest = a % b, between = c / b, quotient = a / b;
    CHECK((rest == -3) & (between == -70) & (quotient == -1000));

    unsigned high = (unsigned)a / b, product = b * c, low = (unsigned)a % b;
    CHECK((high == 4293967) & (product == -70000000) & (low == 293));

    long long wide = (long long)a * c;
    unsigned long long unsigned_wide = (unsigned long long)(unsigned)a * (unsigned)c;
    CHECK((wide == 70000210000) & (unsigned_wide == 0xffefac5d4c567050));
    CHECK(wide * b / c % 1000000007 == -1000003000 % 1000000007 && wide % c == 0 && (long long)b * b / 7 == 142857);
}
