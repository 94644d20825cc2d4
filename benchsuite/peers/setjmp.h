/* For a cross GCC's training runs: glibc's setjmp needs a larger buffer than icc's. */
#pragma once

#define jmp_buf icc_jmp_buf
#define sigjmp_buf icc_sigjmp_buf
#include_next <setjmp.h>
#undef jmp_buf
#undef sigjmp_buf

typedef long long jmp_buf[64], sigjmp_buf[64];
