/* Complex multiplication and division, with the infinities of C's Annex G. */
#define NAME(operation) __##operation##sc3
#define REAL float
#include "complex.h"

#define NAME(operation) __##operation##dc3
#define REAL double
#include "complex.h"

#if __LDBL_MANT_DIG__ > __DBL_MANT_DIG__
#define NAME(operation) __##operation##tc3
#define REAL long double
#include "complex.h"
#endif
