/* Which names the ISO headers may declare. Under -std=c89, c99 and so on, all others are the program's. */
#ifndef _BITS_FEATURES_H
#define _BITS_FEATURES_H

#if !defined __STRICT_ANSI__ || defined _GNU_SOURCE || defined _DEFAULT_SOURCE || defined _BSD_SOURCE
#define __LIBC_BSD 1
#endif

#if defined __LIBC_BSD || defined _POSIX_SOURCE || defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE || defined _REENTRANT
#define __LIBC_POSIX 1
#endif

#if defined __LIBC_BSD || _POSIX_C_SOURCE - 0 >= 200809L || _XOPEN_SOURCE - 0 >= 700
#define __LIBC_POSIX_2008 1
#endif

#if defined __LIBC_POSIX || defined _ISOC11_SOURCE || __STDC_VERSION__ >= 201112L
#define __LIBC_C11 1
#endif

#if defined __LIBC_C11 || defined _ISOC99_SOURCE || __STDC_VERSION__ >= 199901L
#define __LIBC_C99 1
#endif

#define __NORETURN __attribute__((__noreturn__))
#define __PRINTF(format, first) __attribute__((__format__(__printf__, format, first)))

#endif
