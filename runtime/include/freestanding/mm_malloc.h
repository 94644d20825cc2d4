/* Aligned memory, for vectors. */
#ifndef _ICC_MM_MALLOC_H
#define _ICC_MM_MALLOC_H

#include <stdlib.h>

extern int posix_memalign(void **, size_t, size_t);
static __inline void *_mm_malloc(size_t __size, size_t __align) {
    void *__block;
    return posix_memalign(&__block, __align < sizeof __block ? sizeof __block : __align, __size) ? NULL : __block;
}
static __inline void _mm_free(void *__block) { free(__block); }

#endif
