/* The intrinsics of SSE, which every x86-64 processor has. Each is its instruction in an asm statement.
   Those that work in the MMX registers are left out. */
#ifndef _ICC_XMMINTRIN_H
#define _ICC_XMMINTRIN_H

#ifndef __x86_64__
#error "the intrinsics are only for x86-64"
#endif

#include <mm_malloc.h>

typedef int __m64 __attribute__((__vector_size__(8)));
typedef float __m128 __attribute__((__vector_size__(16)));
typedef float __m128_u __attribute__((__vector_size__(16), __aligned__(1)));
typedef float __v4sf __attribute__((__vector_size__(16)));

#define __INTRINSIC static __inline __attribute__((__always_inline__))
/* An instruction that combines its second operand into its first. */
#define __UPDATING(type, name, instruction) \
    __INTRINSIC type name(type __a, type __b) { __asm__(instruction " %1, %0" : "+x"(__a) : "x"(__b)); return __a; }
/* Likewise, with an operand of another type. `in` is its constraint. */
#define __MERGING(type, name, from, in, instruction) \
    __INTRINSIC type name(type __a, from __b) { __asm__(instruction " %1, %0" : "+x"(__a) : in(__b)); return __a; }
#define __MAPPING(to, out, name, from, in, instruction) \
    __INTRINSIC to name(from __a) { to __r; __asm__(instruction " %1, %0" : "=" out(__r) : in(__a)); return __r; }
/* It changes the lowest element and keeps the others. */
#define __IN_PLACE(type, name, instruction) \
    __INTRINSIC type name(type __a) { __asm__(instruction " %0, %0" : "+x"(__a)); return __a; }
#define __WITH_CONSTANT(type, instruction, a, b, constant) \
    __extension__({ type __x = (a); __asm__(instruction " %2, %1, %0" : "+x"(__x) : "x"(b), "i"((constant) & 255)); __x; })

/* All that `float` and `double` have in common. `s` is their letter in the names. */
#define __PACKED_AND_SCALAR(type, s, name) \
    __UPDATING(type, _mm_##name##_p##s, #name "p" #s) __UPDATING(type, _mm_##name##_s##s, #name "s" #s)
#define __MIRRORED(type, s, name, mirror) \
    __INTRINSIC type _mm_##name##_p##s(type __a, type __b) { return _mm_##mirror##_p##s(__b, __a); } \
    __INTRINSIC type _mm_##name##_s##s(type __a, type __b) { return _mm_move_s##s(__a, _mm_##mirror##_s##s(__b, __a)); }
/* As in GCC, these give what the flags say, so an unordered pair counts as equal and as less. */
#define __ORDERING(type, s, name, condition) \
    __INTRINSIC int _mm_comi##name##_s##s(type __a, type __b) { __FLAG("comis" #s, condition) } \
    __INTRINSIC int _mm_ucomi##name##_s##s(type __a, type __b) { __FLAG("ucomis" #s, condition) }
#define __FLAG(instruction, condition) \
    unsigned char __r; __asm__(instruction " %2, %1; set" condition " %0" : "=r"(__r) : "x"(__a), "x"(__b)); return __r;
#define __FLOATING(type, element, s) \
    __PACKED_AND_SCALAR(type, s, add) __PACKED_AND_SCALAR(type, s, sub) __PACKED_AND_SCALAR(type, s, mul) \
    __PACKED_AND_SCALAR(type, s, div) __PACKED_AND_SCALAR(type, s, min) __PACKED_AND_SCALAR(type, s, max) \
    __PACKED_AND_SCALAR(type, s, cmpeq) __PACKED_AND_SCALAR(type, s, cmplt) __PACKED_AND_SCALAR(type, s, cmple) \
    __PACKED_AND_SCALAR(type, s, cmpneq) __PACKED_AND_SCALAR(type, s, cmpnlt) __PACKED_AND_SCALAR(type, s, cmpnle) \
    __PACKED_AND_SCALAR(type, s, cmpord) __PACKED_AND_SCALAR(type, s, cmpunord) \
    __UPDATING(type, _mm_move_s##s, "movs" #s) \
    __MIRRORED(type, s, cmpgt, cmplt) __MIRRORED(type, s, cmpge, cmple) \
    __MIRRORED(type, s, cmpngt, cmpnlt) __MIRRORED(type, s, cmpnge, cmpnle) \
    __ORDERING(type, s, eq, "e") __ORDERING(type, s, neq, "ne") __ORDERING(type, s, lt, "b") \
    __ORDERING(type, s, le, "be") __ORDERING(type, s, gt, "a") __ORDERING(type, s, ge, "ae") \
    __UPDATING(type, _mm_and_p##s, "andp" #s) __UPDATING(type, _mm_andnot_p##s, "andnp" #s) \
    __UPDATING(type, _mm_or_p##s, "orp" #s) __UPDATING(type, _mm_xor_p##s, "xorp" #s) \
    __UPDATING(type, _mm_unpackhi_p##s, "unpckhp" #s) __UPDATING(type, _mm_unpacklo_p##s, "unpcklp" #s) \
    __MAPPING(type, "x", _mm_sqrt_p##s, type, "x", "sqrtp" #s) \
    __MAPPING(int, "r", _mm_movemask_p##s, type, "x", "movmskp" #s) \
    __MAPPING(int, "r", _mm_cvts##s##_si32, type, "x", "cvts" #s "2si") \
    __MAPPING(int, "r", _mm_cvtts##s##_si32, type, "x", "cvtts" #s "2si") \
    __MAPPING(long long, "r", _mm_cvts##s##_si64, type, "x", "cvts" #s "2si") \
    __MAPPING(long long, "r", _mm_cvtts##s##_si64, type, "x", "cvtts" #s "2si") \
    __MERGING(type, _mm_cvtsi32_s##s, int, "r", "cvtsi2s" #s) \
    __MERGING(type, _mm_cvtsi64_s##s, long long, "r", "cvtsi2s" #s) \
    __INTRINSIC type _mm_setzero_p##s(void) { type __r; __asm__("xorps %0, %0" : "=x"(__r)); return __r; } \
    __INTRINSIC type _mm_undefined_p##s(void) { return _mm_setzero_p##s(); } \
    __INTRINSIC type _mm_set_s##s(element __a) { \
        type __r = _mm_setzero_p##s(); __asm__("movs" #s " %1, %0" : "+x"(__r) : "x"(__a)); return __r; } \
    __INTRINSIC type _mm_set1_p##s(element __a) { \
        type __r = _mm_set_s##s(__a); return __WITH_CONSTANT(type, "shufp" #s, __r, __r, 0); } \
    __INTRINSIC type _mm_load_s##s(const element *__p) { return _mm_set_s##s(*__p); } \
    __INTRINSIC type _mm_load1_p##s(const element *__p) { return _mm_set1_p##s(*__p); } \
    __INTRINSIC type _mm_load_p##s(const element *__p) { return *(const type *)__p; } \
    __INTRINSIC type _mm_loadu_p##s(const element *__p) { return *(const type##_u *)__p; } \
    __INTRINSIC void _mm_store_s##s(element *__p, type __a) { *__p = __a[0]; } \
    __INTRINSIC void _mm_store_p##s(element *__p, type __a) { *(type *)__p = __a; } \
    __INTRINSIC void _mm_storeu_p##s(element *__p, type __a) { *(type##_u *)__p = __a; } \
    __INTRINSIC void _mm_stream_p##s(element *__p, type __a) { *(type *)__p = __a; } \
    __INTRINSIC void _mm_store1_p##s(element *__p, type __a) { *(type *)__p = _mm_set1_p##s(__a[0]); }

__FLOATING(__m128, float, s)
__IN_PLACE(__m128, _mm_sqrt_ss, "sqrtss")
__IN_PLACE(__m128, _mm_rcp_ss, "rcpss")
__IN_PLACE(__m128, _mm_rcp_ps, "rcpps")
__IN_PLACE(__m128, _mm_rsqrt_ss, "rsqrtss")
__IN_PLACE(__m128, _mm_rsqrt_ps, "rsqrtps")
__UPDATING(__m128, _mm_movehl_ps, "movhlps")
__UPDATING(__m128, _mm_movelh_ps, "movlhps")

#define _MM_SHUFFLE(d, c, b, a) ((d) << 6 | (c) << 4 | (b) << 2 | (a))
#define _mm_shuffle_ps(a, b, order) __WITH_CONSTANT(__m128, "shufps", a, b, order)
#define _mm_set_ps1 _mm_set1_ps
#define _mm_load_ps1 _mm_load1_ps
#define _mm_store_ps1 _mm_store1_ps
#define _mm_cvt_ss2si _mm_cvtss_si32
#define _mm_cvtt_ss2si _mm_cvttss_si32
#define _mm_cvt_si2ss _mm_cvtsi32_ss

__INTRINSIC __m128 _mm_setr_ps(float __a, float __b, float __c, float __d) {
    return _mm_movelh_ps(_mm_unpacklo_ps(_mm_set_ss(__a), _mm_set_ss(__b)), _mm_unpacklo_ps(_mm_set_ss(__c), _mm_set_ss(__d)));
}
__INTRINSIC __m128 _mm_set_ps(float __d, float __c, float __b, float __a) { return _mm_setr_ps(__a, __b, __c, __d); }
__INTRINSIC float _mm_cvtss_f32(__m128 __a) { return __a[0]; }
__INTRINSIC __m128 _mm_loadr_ps(const float *__p) { return _mm_set_ps(__p[0], __p[1], __p[2], __p[3]); }
__INTRINSIC void _mm_storer_ps(float *__p, __m128 __a) { _mm_store_ps(__p, _mm_shuffle_ps(__a, __a, 0x1b)); }
__INTRINSIC __m128 _mm_loadl_pi(__m128 __a, const __m64 *__p) { __asm__("movlps %1, %0" : "+x"(__a) : "m"(*__p)); return __a; }
__INTRINSIC __m128 _mm_loadh_pi(__m128 __a, const __m64 *__p) { __asm__("movhps %1, %0" : "+x"(__a) : "m"(*__p)); return __a; }
__INTRINSIC void _mm_storel_pi(__m64 *__p, __m128 __a) { __asm__("movlps %1, %0" : "=m"(*__p) : "x"(__a)); }
__INTRINSIC void _mm_storeh_pi(__m64 *__p, __m128 __a) { __asm__("movhps %1, %0" : "=m"(*__p) : "x"(__a)); }

#define _MM_TRANSPOSE4_PS(a, b, c, d) \
    do { \
        __m128 __low = _mm_unpacklo_ps(a, b), __low2 = _mm_unpacklo_ps(c, d); \
        __m128 __high = _mm_unpackhi_ps(a, b), __high2 = _mm_unpackhi_ps(c, d); \
        (a) = _mm_movelh_ps(__low, __low2), (b) = _mm_movehl_ps(__low2, __low); \
        (c) = _mm_movelh_ps(__high, __high2), (d) = _mm_movehl_ps(__high2, __high); \
    } while (0)

enum _mm_hint { _MM_HINT_NTA, _MM_HINT_T2, _MM_HINT_T1, _MM_HINT_T0, _MM_HINT_ET1 = 6, _MM_HINT_ET0 };
#define _mm_prefetch(address, hint) __builtin_prefetch(address, (hint) >> 2, (hint) & 3)
__INTRINSIC void _mm_pause(void) { __asm__ __volatile__("pause"); }
__INTRINSIC void _mm_sfence(void) { __asm__ __volatile__("sfence" : : : "memory"); }

/* The control and status register */
__INTRINSIC unsigned _mm_getcsr(void) { unsigned __r; __asm__ __volatile__("stmxcsr %0" : "=m"(__r)); return __r; }
__INTRINSIC void _mm_setcsr(unsigned __a) { __asm__ __volatile__("ldmxcsr %0" : : "m"(__a)); }
#define _MM_ROUND_NEAREST 0x0000
#define _MM_ROUND_DOWN 0x2000
#define _MM_ROUND_UP 0x4000
#define _MM_ROUND_TOWARD_ZERO 0x6000
#define _MM_ROUND_MASK 0x6000
#define _MM_FLUSH_ZERO_OFF 0x0000
#define _MM_FLUSH_ZERO_ON 0x8000
#define _MM_FLUSH_ZERO_MASK 0x8000
#define _MM_GET_ROUNDING_MODE() (_mm_getcsr() & _MM_ROUND_MASK)
#define _MM_SET_ROUNDING_MODE(mode) _mm_setcsr((_mm_getcsr() & ~_MM_ROUND_MASK) | (mode))
#define _MM_GET_FLUSH_ZERO_MODE() (_mm_getcsr() & _MM_FLUSH_ZERO_MASK)
#define _MM_SET_FLUSH_ZERO_MODE(mode) _mm_setcsr((_mm_getcsr() & ~_MM_FLUSH_ZERO_MASK) | (mode))

/* Programs count on this, since GCC does it. */
#include <emmintrin.h>

#endif
