/* Constants, promotions and conversions, both folded and at run time. */
#include "check.h"
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>

volatile int minus_seven = -7;
volatile unsigned long long huge = 0xfedcba9876543210;
volatile double fraction = -2.75;

static int twelve_byte_distance(void) {
    struct { int parts[3]; } items[9], *volatile last = &items[7];
    return (int)(items - last);
}

int main(void) {
    CHECK(HAS_TYPE(0x80000000, unsigned) && HAS_TYPE(1u + 1LL, long long) && HAS_TYPE('a', int));
    CHECK(HAS_TYPE((char)1 << 1L, int) && HAS_TYPE(1.0f * 2, float) && HAS_TYPE(1 ? 1u : -1, unsigned));
    CHECK(-7 / 2 == minus_seven / 2 && -7 % 2 == minus_seven % 2 && minus_seven >> 1 == -4);
    CHECK(!(minus_seven < 1u) && (unsigned char)minus_seven == 249 && (short)huge == 0x3210);
    CHECK((int)fraction == -2 && (unsigned long long)(double)huge == 0xfedcba9876543000 && (_Bool)(fraction / 9));
    CHECK(0x1.8p1 == 3 && 0b101 == 5 && 017 == 15 && '\377' == (char)255 && '\e' == 27);
    CHECK(1 + DBL_EPSILON > 1 && DBL_MAX * 2 == INFINITY && isnan(NAN) && signbit(-0.0) && !signbit(-fraction));
    CHECK(fpclassify(DBL_MIN / 4) == FP_SUBNORMAL && isinf(fraction / 0) && LDBL_MAX >= DBL_MAX);
    CHECK(INT64_C(1) << 40 == 1099511627776 && UINT_MAX + 1 == 0 && SIZE_MAX == (size_t)-1);

    unsigned char small = 250;
    _Bool flag = 1;
    CHECK((small += 10) == 4 && small-- == 4 && (small *= 1.5) == 4 && (flag += 1) == 1 && --flag == 0 && --flag == 1);
    CHECK(twelve_byte_distance() == -7);
    CHECK(sizeof L"añ" == 12 && u"𝄞"[1] == 0xdd1e && U'é' == 0xe9 && sizeof u8"é" "x" == 4);
}
