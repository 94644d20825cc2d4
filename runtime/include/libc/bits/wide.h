/* What the headers of wide characters share. */
#ifndef _BITS_WIDE_H
#define _BITS_WIDE_H

typedef unsigned __wint_t;
/* Every character is one byte, so there is no state to keep. */
typedef struct { int __nothing; } __mbstate_t;

#endif
