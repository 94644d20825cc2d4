/* The vector intrinsics, and the time-stamp counter. */
#ifndef _ICC_X86INTRIN_H
#define _ICC_X86INTRIN_H

#include <immintrin.h>

__INTRINSIC unsigned long long __rdtsc(void) {
    unsigned __low, __high;
    __asm__ __volatile__("rdtsc" : "=a"(__low), "=d"(__high));
    return (unsigned long long)__high << 32 | __low;
}
#define _rdtsc __rdtsc

#endif
