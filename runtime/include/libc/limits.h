/* The limits of POSIX. The compiler's own <limits.h> includes this. */
#ifndef _LIMITS_H
#define _LIMITS_H

#include <bits/features.h>

#ifdef __LIBC_POSIX
#define NAME_MAX 255
#define PATH_MAX 4096
#define SSIZE_MAX __INT_MAX__
#endif

#endif
