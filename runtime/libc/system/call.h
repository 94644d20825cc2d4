/* The way into the operating system: Linux, icc's simulator, or on the Am29000 AMD's host interface (HIF). */
#pragma once

#include <errno.h>

/* Each machine has this in assembly. An error comes back as its number, negated. */
long __system_call(long number, long, long, long, long, long);

#if defined __mips__
#define CALL(mips, sun, hif) (4000 + (mips))
#elif defined _AM29K
/* What HIF lacks, icc's simulator offers under Sun's number plus 0x10000. A real monitor answers with an error. */
#define CALL(mips, sun, hif) ((hif) ? (hif) : 0x10000 + (sun))
#else
#define CALL(mips, sun, hif) (sun)
#endif

enum call {
    EXIT = CALL(1, 1, 0x01),
    READ = CALL(3, 3, 0x13),
    WRITE = CALL(4, 4, 0x14),
    OPEN = CALL(5, 5, 0x11),
    CLOSE = CALL(6, 6, 0x12),
    UNLINK = CALL(10, 10, 0x16),
    LSEEK = CALL(19, 19, 0x15),
    GETPID = CALL(20, 20, 0),
    ACCESS = CALL(33, 33, 0),
    KILL = CALL(37, 37, 0),
    RENAME = CALL(38, 128, 0x17),
    MKDIR = CALL(39, 136, 0),
    RMDIR = CALL(40, 137, 0),
    DUP = CALL(41, 41, 0),
    BRK = CALL(45, 17, 0),
    IOCTL = CALL(54, 54, 0),
    DUP2 = CALL(63, 90, 0),
    FTRUNCATE = CALL(93, 130, 0),
    FCHMOD = CALL(94, 124, 0),
    FCHOWN = CALL(95, 32, 0),
    SIGACTION = CALL(194, 102, 0),
    FLOCK = CALL(143, 131, 0),
    PRLIMIT64 = CALL(338, 331, 0),
    STATX = CALL(366, 360, 0),
    CLOCK_GETTIME64 = CALL(403, 403, 0),
    UTIMENSAT64 = CALL(412, 412, 0),
    HIF_TIME = 0x31,
    HIF_GETENV = 0x41,
    HIF_SYSALLOC = 0x101
};

/* Turns the result of a system call into C's: -1, with the reason in errno. */
static inline long checked(long result) {
    if ((unsigned long)result <= -4096UL)
        return result;
    errno = -result;
    return -1;
}

static inline long call(enum call number, long first, long second, long third) {
    return checked(__system_call(number, first, second, third, 0, 0));
}
