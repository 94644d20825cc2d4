/*
 * The SPARC ABI's routines for the 128-bit long double. An operand is passed by address, and a result is returned
 * as a struct is, so a struct of the same size stands for it here.
 */
#include "../../helpers/real.h"

typedef struct bits quad;

static struct real unpack(const quad *value) { return __unpack_real(*value, &__quad_format); }
static quad pack(struct real value) { return __pack_real(&value, &__quad_format); }
static enum order compare(const quad *a, const quad *b) { return __compare_reals(unpack(a), unpack(b)); }

quad _Q_add(const quad *a, const quad *b) { return pack(__add_reals(unpack(a), unpack(b))); }
quad _Q_sub(const quad *a, const quad *b) { return pack(__add_reals(unpack(a), negated(unpack(b)))); }
quad _Q_mul(const quad *a, const quad *b) { return pack(__multiply_reals(unpack(a), unpack(b))); }
quad _Q_div(const quad *a, const quad *b) { return pack(__divide_reals(unpack(a), unpack(b), &__quad_format)); }
quad _Q_neg(const quad *a) { return (quad){a->high ^ 1ULL << 63, a->low}; }

/* 0, 1, 2 or 3, for equal, less, greater or unordered. */
int _Q_cmp(const quad *a, const quad *b) {
    enum order order = compare(a, b);
    return order == EQUAL ? 0 : order == LESS ? 1 : order + 1;
}

int _Q_cmpe(const quad *a, const quad *b) { return _Q_cmp(a, b); }
int _Q_feq(const quad *a, const quad *b) { return compare(a, b) == EQUAL; }
int _Q_fne(const quad *a, const quad *b) { return compare(a, b) != EQUAL; }
int _Q_flt(const quad *a, const quad *b) { return compare(a, b) == LESS; }
int _Q_fle(const quad *a, const quad *b) { return compare(a, b) <= EQUAL; }
int _Q_fgt(const quad *a, const quad *b) { return compare(b, a) == LESS; }
int _Q_fge(const quad *a, const quad *b) { return compare(b, a) <= EQUAL; }

quad _Q_stoq(float a) { return pack(unpack_float(a)); }
quad _Q_dtoq(double a) { return pack(unpack_double(a)); }
quad _Q_itoq(int32_t a) { return pack(real_from_signed(a)); }
quad _Q_utoq(uint32_t a) { return pack(__real_from_integer(a, 0)); }
quad _Q_lltoq(int64_t a) { return pack(real_from_signed(a)); }
quad _Q_ulltoq(uint64_t a) { return pack(__real_from_integer(a, 0)); }

float _Q_qtos(const quad *a) { return pack_float(unpack(a)); }
double _Q_qtod(const quad *a) { return pack_double(unpack(a)); }
int32_t _Q_qtoi(const quad *a) { return __real_to_integer(unpack(a), INT32_MAX, 1); }
uint32_t _Q_qtou(const quad *a) { return __real_to_integer(unpack(a), UINT32_MAX, 0); }
int64_t _Q_qtoll(const quad *a) { return __real_to_integer(unpack(a), INT64_MAX, 1); }
uint64_t _Q_qtoull(const quad *a) { return __real_to_integer(unpack(a), UINT64_MAX, 0); }
