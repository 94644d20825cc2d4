/* 128-bit types, inline assembly, and the system headers that lean hardest on GCC. */
#define _GNU_SOURCE
#include "check.h"
#include <cpuid.h>
#include <error.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <tgmath.h>

__asm__(".text\n.globl forty\nforty: movl $40, %eax; ret");
int forty(void);

static __int128 factorial(int n) { return n ? n * factorial(n - 1) : 1; }

int main(void) {
    volatile unsigned long big = -1;
    CHECK(factorial(big + 26) >> 64 == 0xcd4a0);
    unsigned __int128 square = (unsigned __int128)big * big, product;
    CHECK(square >> 64 == big - 1 && square / big == big && (__int128)square < 0 && (double)square > 3e38);
    CHECK(__builtin_mul_overflow(square, 2, &product) && !__builtin_mul_overflow(square >> 1, 2, &product));
    __int128 total = 0;
    for (int step = (int)big; step < 100; step++)
        total += step;
    CHECK(total == 4949 && __builtin_bswap128(total) == (unsigned __int128)0x5513 << 112);
    volatile _Float128 third = 1 / 3.0f128;
    CHECK(third > 1 / 3.0 && third * 3 == 1);

    int sum = 2, memory = 1;
    __asm__("addl %[more], %0; incl %1" : "+r"(sum), "+m"(memory) : [more] "ri"(forty()) : "cc");
    register long fixed __asm__("r10") = 7;
    long copied;
    __asm__("movq %%r10, %0" : "=a"(copied) : "r"(fixed));
    CHECK(sum == 42 && memory == 2 && copied == 7);
    unsigned long high, low;
    __asm__("mulq %3" : "=a,a"(low), "=d,d"(high) : "%0,0"(big), "r,m"(big));
    CHECK(high == big - 1 && low == 1);
    unsigned a, b, c, d;
    CHECK(__get_cpuid(1, &a, &b, &c, &d) && d & bit_SSE2);

    CHECK(HAS_TYPE(sqrt(4.0f), float) && HAS_TYPE(pow(2, 3.0f), double) && cimag(sqrt(-4.0 + 0 * I)) == 2);
    struct sockaddr_in address = {.sin_port = htons(80)};
    CHECK(bind(-1, &address, sizeof address) == -1 && ntohs(address.sin_port) == 80);
}
