/* What several headers need of POSIX. */
#ifndef _BITS_TYPES_H
#define _BITS_TYPES_H

#include <bits/features.h>
#include <bits/time.h>
#include <stddef.h>

typedef int ssize_t;
typedef long off_t;
typedef unsigned mode_t;
typedef int pid_t;

#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2

#endif
