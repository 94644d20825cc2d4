/* Jumps out of functions. */
#ifndef _SETJMP_H
#define _SETJMP_H

#include <bits/features.h>

typedef long long jmp_buf[12];

int setjmp(jmp_buf) __attribute__((__returns_twice__));
void longjmp(jmp_buf, int) __attribute__((__noreturn__));

#ifdef __LIBC_POSIX
typedef jmp_buf sigjmp_buf;

int _setjmp(jmp_buf) __attribute__((__returns_twice__));
void _longjmp(jmp_buf, int) __attribute__((__noreturn__));

/* No signal is ever blocked, so there is no mask to save. */
#define sigsetjmp(buffer, saves_mask) setjmp(buffer)
#define siglongjmp longjmp
#endif

#endif
