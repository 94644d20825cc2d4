/* Common definitions. The system's headers ask for single ones with __need_ macros. */
#if !defined __need_NULL && !defined __need_ptrdiff_t && !defined __need_size_t && !defined __need_wchar_t
#define __need_NULL
#define __need_ptrdiff_t
#define __need_size_t
#define __need_wchar_t

#ifndef _ICC_STDDEF_H
#define _ICC_STDDEF_H

#define offsetof(type, member) __builtin_offsetof(type, member)

#if __STDC_VERSION__ >= 201112L
typedef struct {
    long long __integer;
    long double __floating;
} max_align_t;
#endif

#if __STDC_VERSION__ > 201710L
typedef typeof(nullptr) nullptr_t;
#define unreachable() __builtin_unreachable()
#endif

#endif
#endif

#ifdef __need_NULL
#undef __need_NULL
#undef NULL
#define NULL ((void *)0)
#endif

#ifdef __need_ptrdiff_t
#undef __need_ptrdiff_t
typedef __PTRDIFF_TYPE__ ptrdiff_t;
#endif

#ifdef __need_size_t
#undef __need_size_t
typedef __SIZE_TYPE__ size_t;
#endif

#ifdef __need_wchar_t
#undef __need_wchar_t
typedef __WCHAR_TYPE__ wchar_t;
#endif
