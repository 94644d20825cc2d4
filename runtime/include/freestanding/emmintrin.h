/* The intrinsics of SSE2, which every x86-64 processor has. <xmmintrin.h> has the macros that define them. */
#ifndef _ICC_EMMINTRIN_H
#define _ICC_EMMINTRIN_H

#include <xmmintrin.h>

typedef double __m128d __attribute__((__vector_size__(16)));
typedef double __m128d_u __attribute__((__vector_size__(16), __aligned__(1)));
typedef long long __m128i __attribute__((__vector_size__(16)));
typedef long long __m128i_u __attribute__((__vector_size__(16), __aligned__(1)));
typedef double __v2df __attribute__((__vector_size__(16)));
typedef long long __v2di __attribute__((__vector_size__(16)));
typedef int __v4si __attribute__((__vector_size__(16)));
typedef short __v8hi __attribute__((__vector_size__(16)));
typedef char __v16qi __attribute__((__vector_size__(16)));

/* Doubles */
__FLOATING(__m128d, double, d)
__UPDATING(__m128d, _mm_sqrt_sd, "sqrtsd")
#define _MM_SHUFFLE2(b, a) ((b) << 1 | (a))
#define _mm_shuffle_pd(a, b, order) __WITH_CONSTANT(__m128d, "shufpd", a, b, order)
#define _mm_set_pd1 _mm_set1_pd
#define _mm_load_pd1 _mm_load1_pd
#define _mm_store_pd1 _mm_store1_pd
#define _mm_storel_pd _mm_store_sd
__INTRINSIC __m128d _mm_setr_pd(double __a, double __b) { return _mm_unpacklo_pd(_mm_set_sd(__a), _mm_set_sd(__b)); }
__INTRINSIC __m128d _mm_set_pd(double __b, double __a) { return _mm_setr_pd(__a, __b); }
__INTRINSIC double _mm_cvtsd_f64(__m128d __a) { return __a[0]; }
__INTRINSIC __m128d _mm_loadr_pd(const double *__p) { return _mm_set_pd(__p[0], __p[1]); }
__INTRINSIC __m128d _mm_loadl_pd(__m128d __a, const double *__p) { return _mm_move_sd(__a, _mm_load_sd(__p)); }
__INTRINSIC __m128d _mm_loadh_pd(__m128d __a, const double *__p) { return _mm_unpacklo_pd(__a, _mm_load_sd(__p)); }
__INTRINSIC void _mm_storeh_pd(double *__p, __m128d __a) { *__p = __a[1]; }
__INTRINSIC void _mm_storer_pd(double *__p, __m128d __a) { _mm_store_pd(__p, _mm_shuffle_pd(__a, __a, 1)); }

/* Conversions */
#define __CONVERSION(to, name, from, instruction) __MAPPING(to, "x", _mm_##name, from, "x", instruction)
__CONVERSION(__m128d, cvtepi32_pd, __m128i, "cvtdq2pd") __CONVERSION(__m128, cvtepi32_ps, __m128i, "cvtdq2ps")
__CONVERSION(__m128i, cvtpd_epi32, __m128d, "cvtpd2dq") __CONVERSION(__m128i, cvttpd_epi32, __m128d, "cvttpd2dq")
__CONVERSION(__m128i, cvtps_epi32, __m128, "cvtps2dq") __CONVERSION(__m128i, cvttps_epi32, __m128, "cvttps2dq")
__CONVERSION(__m128, cvtpd_ps, __m128d, "cvtpd2ps") __CONVERSION(__m128d, cvtps_pd, __m128, "cvtps2pd")
__CONVERSION(__m128i, move_epi64, __m128i, "movq")
__MERGING(__m128, _mm_cvtsd_ss, __m128d, "x", "cvtsd2ss") __MERGING(__m128d, _mm_cvtss_sd, __m128, "x", "cvtss2sd")
__MAPPING(__m128i, "x", _mm_cvtsi32_si128, int, "r", "movd") __MAPPING(__m128i, "x", _mm_cvtsi64_si128, long long, "r", "movq")
__MAPPING(int, "r", _mm_cvtsi128_si32, __m128i, "x", "movd") __MAPPING(long long, "r", _mm_cvtsi128_si64, __m128i, "x", "movq")
__MAPPING(int, "r", _mm_movemask_epi8, __m128i, "x", "pmovmskb")
#define _mm_cvtsi64x_si128 _mm_cvtsi64_si128
#define _mm_cvtsi128_si64x _mm_cvtsi128_si64

#define __CAST(to, name, from) __INTRINSIC to _mm_cast##name(from __a) { return (to)__a; }
__CAST(__m128, pd_ps, __m128d) __CAST(__m128i, pd_si128, __m128d) __CAST(__m128d, ps_pd, __m128)
__CAST(__m128i, ps_si128, __m128) __CAST(__m128d, si128_pd, __m128i) __CAST(__m128, si128_ps, __m128i)

/* Integers */
#define __INTEGER(name, instruction) __UPDATING(__m128i, _mm_##name, instruction)
__INTEGER(add_epi8, "paddb") __INTEGER(add_epi16, "paddw") __INTEGER(add_epi32, "paddd") __INTEGER(add_epi64, "paddq")
__INTEGER(sub_epi8, "psubb") __INTEGER(sub_epi16, "psubw") __INTEGER(sub_epi32, "psubd") __INTEGER(sub_epi64, "psubq")
__INTEGER(adds_epi8, "paddsb") __INTEGER(adds_epi16, "paddsw") __INTEGER(adds_epu8, "paddusb") __INTEGER(adds_epu16, "paddusw")
__INTEGER(subs_epi8, "psubsb") __INTEGER(subs_epi16, "psubsw") __INTEGER(subs_epu8, "psubusb") __INTEGER(subs_epu16, "psubusw")
__INTEGER(madd_epi16, "pmaddwd") __INTEGER(mul_epu32, "pmuludq") __INTEGER(mullo_epi16, "pmullw")
__INTEGER(mulhi_epi16, "pmulhw") __INTEGER(mulhi_epu16, "pmulhuw")
__INTEGER(avg_epu8, "pavgb") __INTEGER(avg_epu16, "pavgw") __INTEGER(sad_epu8, "psadbw")
__INTEGER(max_epi16, "pmaxsw") __INTEGER(max_epu8, "pmaxub") __INTEGER(min_epi16, "pminsw") __INTEGER(min_epu8, "pminub")
__INTEGER(and_si128, "pand") __INTEGER(andnot_si128, "pandn") __INTEGER(or_si128, "por") __INTEGER(xor_si128, "pxor")
__INTEGER(packs_epi16, "packsswb") __INTEGER(packs_epi32, "packssdw") __INTEGER(packus_epi16, "packuswb")
__INTEGER(unpacklo_epi8, "punpcklbw") __INTEGER(unpacklo_epi16, "punpcklwd")
__INTEGER(unpacklo_epi32, "punpckldq") __INTEGER(unpacklo_epi64, "punpcklqdq")
__INTEGER(unpackhi_epi8, "punpckhbw") __INTEGER(unpackhi_epi16, "punpckhwd")
__INTEGER(unpackhi_epi32, "punpckhdq") __INTEGER(unpackhi_epi64, "punpckhqdq")

#define __COMPARISONS(elements, letter) \
    __INTEGER(cmpeq_##elements, "pcmpeq" letter) __INTEGER(cmpgt_##elements, "pcmpgt" letter) \
    __INTRINSIC __m128i _mm_cmplt_##elements(__m128i __a, __m128i __b) { return _mm_cmpgt_##elements(__b, __a); }
__COMPARISONS(epi8, "b") __COMPARISONS(epi16, "w") __COMPARISONS(epi32, "d")

/* The count of these shifts need not be a constant. */
#define __SHIFT(direction, elements, letter) \
    __INTEGER(direction##_##elements, "p" #direction letter) \
    __INTRINSIC __m128i _mm_##direction##i_##elements(__m128i __a, int __count) { \
        return _mm_##direction##_##elements(__a, _mm_cvtsi32_si128(__count)); }
__SHIFT(sll, epi16, "w") __SHIFT(sll, epi32, "d") __SHIFT(sll, epi64, "q")
__SHIFT(srl, epi16, "w") __SHIFT(srl, epi32, "d") __SHIFT(srl, epi64, "q")
__SHIFT(sra, epi16, "w") __SHIFT(sra, epi32, "d")

#define __REARRANGED(template, a, constant) \
    __extension__({ __m128i __x = (a); __asm__(template : "+x"(__x) : "i"((constant) & 255)); __x; })
#define _mm_slli_si128(a, bytes) __REARRANGED("pslldq %1, %0", a, bytes)
#define _mm_srli_si128(a, bytes) __REARRANGED("psrldq %1, %0", a, bytes)
#define _mm_bslli_si128 _mm_slli_si128
#define _mm_bsrli_si128 _mm_srli_si128
#define _mm_shuffle_epi32(a, order) __REARRANGED("pshufd %1, %0, %0", a, order)
#define _mm_shufflelo_epi16(a, order) __REARRANGED("pshuflw %1, %0, %0", a, order)
#define _mm_shufflehi_epi16(a, order) __REARRANGED("pshufhw %1, %0, %0", a, order)
__INTRINSIC int _mm_extract_epi16(__m128i __a, int __index) { return (unsigned short)((__v8hi)__a)[__index & 7]; }
__INTRINSIC __m128i _mm_insert_epi16(__m128i __a, int __value, int __index) {
    __v8hi __r = (__v8hi)__a;
    __r[__index & 7] = __value;
    return (__m128i)__r;
}

__INTRINSIC __m128i _mm_setzero_si128(void) { return (__m128i)_mm_setzero_ps(); }
#define _mm_undefined_si128 _mm_setzero_si128
__INTRINSIC __m128i _mm_set_epi64x(long long __b, long long __a) {
    return _mm_unpacklo_epi64(_mm_cvtsi64_si128(__a), _mm_cvtsi64_si128(__b));
}
/* Elements are joined in the general registers, where constants fold. */
#define __JOIN(bits, high, low) (((high) & ((1ULL << bits) - 1)) << bits | ((low) & ((1ULL << bits) - 1)))
__INTRINSIC __m128i _mm_set_epi32(int __d, int __c, int __b, int __a) {
    return _mm_set_epi64x(__JOIN(32, __d, __c), __JOIN(32, __b, __a));
}
__INTRINSIC __m128i _mm_set_epi16(short __h, short __g, short __f, short __e, short __d, short __c, short __b, short __a) {
    return _mm_set_epi32(__JOIN(16, __h, __g), __JOIN(16, __f, __e), __JOIN(16, __d, __c), __JOIN(16, __b, __a));
}
__INTRINSIC __m128i _mm_set_epi8(char __p, char __o, char __n, char __m, char __l, char __k, char __j, char __i,
                                 char __h, char __g, char __f, char __e, char __d, char __c, char __b, char __a) {
    return _mm_set_epi16(__JOIN(8, __p, __o), __JOIN(8, __n, __m), __JOIN(8, __l, __k), __JOIN(8, __j, __i),
                         __JOIN(8, __h, __g), __JOIN(8, __f, __e), __JOIN(8, __d, __c), __JOIN(8, __b, __a));
}
__INTRINSIC __m128i _mm_setr_epi32(int __a, int __b, int __c, int __d) { return _mm_set_epi32(__d, __c, __b, __a); }
__INTRINSIC __m128i _mm_setr_epi16(short __a, short __b, short __c, short __d, short __e, short __f, short __g, short __h) {
    return _mm_set_epi16(__h, __g, __f, __e, __d, __c, __b, __a);
}
__INTRINSIC __m128i _mm_setr_epi8(char __a, char __b, char __c, char __d, char __e, char __f, char __g, char __h,
                                  char __i, char __j, char __k, char __l, char __m, char __n, char __o, char __p) {
    return _mm_set_epi8(__p, __o, __n, __m, __l, __k, __j, __i, __h, __g, __f, __e, __d, __c, __b, __a);
}
__INTRINSIC __m128i _mm_set1_epi64x(long long __a) { return _mm_shuffle_epi32(_mm_cvtsi64_si128(__a), 0x44); }
__INTRINSIC __m128i _mm_set1_epi32(int __a) { return _mm_shuffle_epi32(_mm_cvtsi32_si128(__a), 0); }
__INTRINSIC __m128i _mm_set1_epi16(short __a) { return _mm_set1_epi32((unsigned short)__a * 0x10001u); }
__INTRINSIC __m128i _mm_set1_epi8(char __a) { return _mm_set1_epi32((unsigned char)__a * 0x1010101u); }

/* Memory */
__INTRINSIC __m128i _mm_load_si128(const __m128i *__p) { return *__p; }
__INTRINSIC __m128i _mm_loadu_si128(const __m128i_u *__p) { return *__p; }
__INTRINSIC void _mm_store_si128(__m128i *__p, __m128i __a) { *__p = __a; }
__INTRINSIC void _mm_storeu_si128(__m128i_u *__p, __m128i __a) { *__p = __a; }
#define __PARTIAL(bits) \
    __INTRINSIC __m128i _mm_loadu_si##bits(const void *__p) { \
        __UINT##bits##_TYPE__ __part; __builtin_memcpy(&__part, __p, sizeof __part); return _mm_cvtsi64_si128(__part); } \
    __INTRINSIC void _mm_storeu_si##bits(void *__p, __m128i __a) { \
        __UINT##bits##_TYPE__ __part = _mm_cvtsi128_si64(__a); __builtin_memcpy(__p, &__part, sizeof __part); }
__PARTIAL(16) __PARTIAL(32) __PARTIAL(64)
#define _mm_loadl_epi64 _mm_loadu_si64
#define _mm_storel_epi64 _mm_storeu_si64
#define _mm_stream_si128 _mm_store_si128
__INTRINSIC void _mm_stream_si32(int *__p, int __a) { *__p = __a; }
__INTRINSIC void _mm_stream_si64(long long *__p, long long __a) { *__p = __a; }
__INTRINSIC void _mm_maskmoveu_si128(__m128i __a, __m128i __mask, char *__p) {
    __asm__ __volatile__("maskmovdqu %1, %0" : : "x"(__a), "x"(__mask), "D"(__p) : "memory");
}
__INTRINSIC void _mm_clflush(const void *__p) { __asm__ __volatile__("clflush (%0)" : : "r"(__p) : "memory"); }
__INTRINSIC void _mm_lfence(void) { __asm__ __volatile__("lfence" : : : "memory"); }
__INTRINSIC void _mm_mfence(void) { __asm__ __volatile__("mfence" : : : "memory"); }

#endif
