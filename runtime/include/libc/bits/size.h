/* size_t and NULL, without the rest of <stddef.h> where ISO C forbids that. */
#ifndef _BITS_SIZE_H
#define _BITS_SIZE_H

#include <bits/features.h>

#ifndef __LIBC_POSIX
#define __need_NULL
#define __need_size_t
#endif
#include <stddef.h>

#endif
