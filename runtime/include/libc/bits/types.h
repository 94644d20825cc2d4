/* What several headers need. */
#ifndef _BITS_TYPES_H
#define _BITS_TYPES_H

#include <stddef.h>

#define __NORETURN __attribute__((__noreturn__))
#define __PRINTF(format, first) __attribute__((__format__(__printf__, format, first)))

typedef int ssize_t;
typedef long off_t;
typedef long long time_t;
typedef long long clock_t;
typedef unsigned mode_t;
typedef int pid_t;

#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

#endif
