/* Of all the intrinsics, icc has those of the first x86-64 processors. */
#include <emmintrin.h>
