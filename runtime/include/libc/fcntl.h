/* Opening files. */
#ifndef _FCNTL_H
#define _FCNTL_H

#include <sys/stat.h>

#define O_RDONLY 0
#define O_WRONLY 1
#define O_RDWR 2
#define O_ACCMODE 3
#define O_APPEND 0x8
/* No program is ever started, so nothing needs closing first. */
#define O_CLOEXEC 0

#ifdef __mips__
#define O_CREAT 0x100
#define O_TRUNC 0x200
#define O_EXCL 0x400
#else
#define O_CREAT 0x200
#define O_TRUNC 0x400
#define O_EXCL 0x800
#endif

int open(const char *, int, ...);
int creat(const char *, mode_t);

#endif
