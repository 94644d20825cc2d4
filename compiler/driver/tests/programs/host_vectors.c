/* Vector types, of each size that is represented or passed in its own way. */
#include "check.h"
#include <stdarg.h>

#define VECTOR(bytes) __attribute__((vector_size(bytes)))
typedef unsigned char bytes4 VECTOR(4);
typedef short shorts4 VECTOR(8);
typedef int ints4 VECTOR(16);
typedef float floats4 VECTOR(16);
typedef long longs4 VECTOR(32);
#define IS(v, a, b, c, d) ((v)[0] == (a) && (v)[1] == (b) && (v)[2] == (c) && (v)[3] == (d))

static const struct { char tag; ints4 rows[2]; } table = {'t', {{1, 2, 3, 4}, 5, 6}};
static floats4 ones = (floats4)(ints4){0x3f800000, 0x3f800000, 0x3f800000, 0x3f800000};

__attribute__((noinline)) static longs4 widen(bytes4 a, shorts4 b, ...) {
    va_list more;
    va_start(more, b);
    ints4 c = va_arg(more, ints4);
    va_end(more);
    return __builtin_convertvector(a, longs4) + __builtin_convertvector(b, longs4) + __builtin_convertvector(c, longs4);
}

int main(void) {
    volatile int two = 2;
    ints4 a = table.rows[0], b = {4, 3, two};
    CHECK(sizeof table == 48 && _Alignof(shorts4) == 8 && IS(table.rows[1], 5, 6, 0, 0));
    CHECK(IS(a * b - 1, 3, 5, 5, -1) && IS(12 / a % 5, 2, 1, 4, 3) && IS(a << b >> two, 4, 4, 3, 1));
    CHECK(IS(a < b, -1, -1, 0, 0) && IS(~a, -2, -3, -4, -5) && IS(-ones / 2, -.5, -.5, -.5, -.5));
    CHECK(IS(__builtin_shuffle(a, b), 1, 4, 3, 1) && IS(__builtin_shuffle(a, b, a + b), 3, 3, 3, 4));
    CHECK(IS(__builtin_shufflevector(a, b, 7, 0, 5, 2), 0, 1, 3, 3) && (two ? a : b)[two] == 3);

    bytes4 small = {250, 1, 2, 3};
    small += 10;
    small[two]++;
    CHECK(IS(small, 4, 11, 13, 13) && (unsigned)small == 0x0d0d0b04 && ((shorts4)0x4000300020001L)[two] == 3);
    longs4 wide = widen(small, (shorts4){-1, -2, -3, -4}, a), before = wide++;
    CHECK(IS(before, 4, 11, 13, 13) && IS(wide ^ before, 1, 7, 3, 3));
}
