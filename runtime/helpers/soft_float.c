/* libgcc's software floating point for float ("sf") and double ("df"), and conversions to and from 64-bit integers. */
#include "real.h"

/* A comparison returns a number that relates to zero as its operands do to each other, and makes a NaN fail. */
static int order_or_less(enum order order) { return order == UNORDERED ? LESS : order; }

#define SOFT_FLOAT(T, m)                                                                                           \
    T __add##m##3(T a, T b) { return pack_##T(__add_reals(unpack_##T(a), unpack_##T(b))); }                        \
    T __sub##m##3(T a, T b) { return pack_##T(__add_reals(unpack_##T(a), negated(unpack_##T(b)))); }               \
    T __mul##m##3(T a, T b) { return pack_##T(__multiply_reals(unpack_##T(a), unpack_##T(b))); }                   \
    T __neg##m##2(T a) { return pack_##T(negated(unpack_##T(a))); }                                                \
    int __cmp##m##2(T a, T b) { return __compare_reals(unpack_##T(a), unpack_##T(b)); }                            \
    int __eq##m##2(T a, T b) { return __cmp##m##2(a, b); }                                                         \
    int __ne##m##2(T a, T b) { return __cmp##m##2(a, b); }                                                         \
    int __lt##m##2(T a, T b) { return __cmp##m##2(a, b); }                                                         \
    int __le##m##2(T a, T b) { return __cmp##m##2(a, b); }                                                         \
    int __gt##m##2(T a, T b) { return order_or_less(__cmp##m##2(a, b)); }                                          \
    int __ge##m##2(T a, T b) { return order_or_less(__cmp##m##2(a, b)); }                                          \
    int __unord##m##2(T a, T b) { return __cmp##m##2(a, b) == UNORDERED; }                                         \
    T __floatsi##m(int32_t a) { return pack_##T(real_from_signed(a)); }                                            \
    T __floatunsi##m(uint32_t a) { return pack_##T(__real_from_integer(a, 0)); }                                   \
    int32_t __fix##m##si(T a) { return __real_to_integer(unpack_##T(a), INT32_MAX, 1); }                           \
    uint32_t __fixuns##m##si(T a) { return __real_to_integer(unpack_##T(a), UINT32_MAX, 0); }

SOFT_FLOAT(float, sf)
SOFT_FLOAT(double, df)

double __extendsfdf2(float a) { return pack_double(unpack_float(a)); }
float __truncdfsf2(double a) { return pack_float(unpack_double(a)); }

/* The i860 has faster ones, built on its reciprocal instruction. */
#ifndef __i860__
float __divsf3(float a, float b) { return pack_float(__divide_reals(unpack_float(a), unpack_float(b), &__single_format)); }
double __divdf3(double a, double b) {
    return pack_double(__divide_reals(unpack_double(a), unpack_double(b), &__double_format));
}
#endif

/* Both halves convert exactly, so only their sum rounds. */
double __floatdidf(int64_t a) { return a == (int32_t)a ? (int32_t)a : (int32_t)(a >> 32) * 0x1p32 + (uint32_t)a; }
double __floatundidf(uint64_t a) { return (uint32_t)(a >> 32) * 0x1p32 + (uint32_t)a; }
float __floatdisf(int64_t a) { return pack_float(real_from_signed(a)); }
float __floatundisf(uint64_t a) { return pack_float(__real_from_integer(a, 0)); }

int64_t __fixdfdi(double a) {
    uint32_t magnitude = (union double_bits){a}.bits >> 32 & INT32_MAX, two_to_the_31 = (1023 + 31) << 20;
    return magnitude < two_to_the_31 ? (int32_t)a : (int64_t)__real_to_integer(unpack_double(a), INT64_MAX, 1);
}

uint64_t __fixunsdfdi(double a) { return a < 0 ? (uint64_t)__fixdfdi(a) : __real_to_integer(unpack_double(a), UINT64_MAX, 0); }
int64_t __fixsfdi(float a) { return __fixdfdi(a); }
uint64_t __fixunssfdi(float a) { return __fixunsdfdi(a); }
