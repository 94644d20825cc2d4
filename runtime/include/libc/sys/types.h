/* The types of the operating system. */
#ifndef _SYS_TYPES_H
#define _SYS_TYPES_H

#include <bits/types.h>

typedef unsigned dev_t, gid_t, nlink_t, uid_t;
typedef unsigned long long ino_t;
typedef long blkcnt_t, blksize_t, suseconds_t;

#endif
