/* IEEE numbers of any width, taken apart. Software floating point, printf and strtod all work on this one form. */
#pragma once

#include <float.h>
#include <stdint.h>

/* A 128-bit integer. */
struct bits {
    uint64_t high, low;
};

enum kind { ZERO, FINITE, INFINITE, NOT_A_NUMBER };

/*
 * A finite value is significand * 2^(exponent - 127), with the significand's top bit set. Its lowest bit is sticky:
 * it is set if anything was lost below it. A NaN keeps its payload at the top of the significand.
 */
struct real {
    enum kind kind;
    int is_negative, exponent;
    struct bits significand;
};

struct format {
    int exponent_bits, fraction_bits;
};

extern const struct format __single_format, __double_format, __quad_format;

#define LONG_DOUBLE_FORMAT (LDBL_MANT_DIG == DBL_MANT_DIG ? &__double_format : &__quad_format)

struct real __unpack_real(struct bits, const struct format *);
/* Rounds to nearest, ties to even. */
struct bits __pack_real(const struct real *, const struct format *);
/* Shifts a finite value's significand until its top bit is set, or finds that it is zero. */
void __normalize_real(struct real *);
/* Shifts right by at least two bits, rounding to nearest, ties to even. */
void __round_bits_off(struct bits *, int count);

/* These are exact but for the sticky bit. A quotient has only as many bits as `format` needs. */
struct real __add_reals(struct real, struct real);
struct real __multiply_reals(struct real, struct real);
struct real __divide_reals(struct real, struct real, const struct format *);

enum order { LESS = -1, EQUAL, GREATER, UNORDERED };
enum order __compare_reals(struct real, struct real);

struct real __real_from_integer(uint64_t magnitude, int is_negative);
/* Rounds toward zero. A value beyond `most`, or beyond the least of its type, gives that limit. */
uint64_t __real_to_integer(struct real, uint64_t most, int is_signed);

static inline struct real real_from_signed(int64_t value) {
    return __real_from_integer(value < 0 ? -(uint64_t)value : (uint64_t)value, value < 0);
}

static inline struct real negated(struct real value) {
    value.is_negative ^= value.kind != NOT_A_NUMBER;
    return value;
}

static inline int least_exponent(const struct format *format) { return 2 - (1 << (format->exponent_bits - 1)); }

static inline int is_zero(struct bits bits) { return (bits.high | bits.low) == 0; }
static inline int is_less(struct bits a, struct bits b) { return a.high != b.high ? a.high < b.high : a.low < b.low; }

static inline void add_bits(struct bits *sum, struct bits addend) {
    sum->low += addend.low;
    sum->high += addend.high + (sum->low < addend.low);
}

static inline void subtract_bits(struct bits *difference, struct bits taken) {
    difference->high -= taken.high + (difference->low < taken.low);
    difference->low -= taken.low;
}

/* `count` is less than 128. */
static inline void shift_left(struct bits *bits, int count) {
    if (count >= 64)
        *bits = (struct bits){bits->low << (count - 64), 0};
    else if (count > 0)
        *bits = (struct bits){bits->high << count | bits->low >> (64 - count), bits->low << count};
}

static inline void shift_right_sticky(struct bits *bits, int count) {
    if (count >= 128) {
        *bits = (struct bits){0, !is_zero(*bits)};
        return;
    }
    if (count >= 64) {
        *bits = (struct bits){0, bits->high | (bits->low != 0)};
        count -= 64;
    }
    if (count > 0) {
        uint64_t low = bits->high << (64 - count) | bits->low >> count;
        *bits = (struct bits){bits->high >> count, low | (bits->low << (64 - count) != 0)};
    }
}

union single_bits {
    float value;
    uint32_t bits;
};

union double_bits {
    double value;
    uint64_t bits;
};

/* Only SPARC, which is big-endian, has a long double of 128 bits. */
union quad_bits {
    long double value;
    struct bits bits;
};

static inline float float_with_bits(struct bits bits) { return (union single_bits){.bits = bits.low}.value; }
static inline double double_with_bits(struct bits bits) { return (union double_bits){.bits = bits.low}.value; }

static inline long double long_double_with_bits(struct bits bits) {
#if LDBL_MANT_DIG == DBL_MANT_DIG
    return double_with_bits(bits);
#else
    return (union quad_bits){.bits = bits}.value;
#endif
}

static inline struct real unpack_float(float value) {
    return __unpack_real((struct bits){0, (union single_bits){value}.bits}, &__single_format);
}

static inline struct real unpack_double(double value) {
    return __unpack_real((struct bits){0, (union double_bits){value}.bits}, &__double_format);
}

static inline struct real unpack_long_double(long double value) {
#if LDBL_MANT_DIG == DBL_MANT_DIG
    return unpack_double(value);
#else
    return __unpack_real((union quad_bits){value}.bits, &__quad_format);
#endif
}

static inline float pack_float(struct real real) { return float_with_bits(__pack_real(&real, &__single_format)); }
static inline double pack_double(struct real real) { return double_with_bits(__pack_real(&real, &__double_format)); }

static inline long double pack_long_double(struct real real) {
    return long_double_with_bits(__pack_real(&real, LONG_DOUBLE_FORMAT));
}
