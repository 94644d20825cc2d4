/* Classes of characters, in the "C" locale. */
#ifndef _CTYPE_H
#define _CTYPE_H

#include <bits/features.h>

int isalnum(int), isalpha(int), iscntrl(int), isdigit(int), isgraph(int);
int islower(int), isprint(int), ispunct(int), isspace(int), isupper(int), isxdigit(int);
int tolower(int), toupper(int);

#ifdef __LIBC_C99
int isblank(int);
#endif

#ifdef __LIBC_POSIX
int isascii(int), toascii(int);
#endif

enum {
    __UPPER = 1,
    __LOWER = 2,
    __DIGIT = 4,
    __SPACE = 8,
    __PUNCTUATION = 16,
    __CONTROL = 32,
    __HEX_LETTER = 64,
    __PRINTING = 128
};

/* EOF and the other negative values land in the upper half, which is in no class. */
extern const unsigned char __character_classes[256];
#define __IS(c, classes) (__character_classes[(unsigned char)(c)] & (classes))

#define isalnum(c) __IS(c, __UPPER | __LOWER | __DIGIT)
#define isalpha(c) __IS(c, __UPPER | __LOWER)
#define iscntrl(c) __IS(c, __CONTROL)
#define isdigit(c) __IS(c, __DIGIT)
#define isgraph(c) __IS(c, __UPPER | __LOWER | __DIGIT | __PUNCTUATION)
#define islower(c) __IS(c, __LOWER)
#define isprint(c) __IS(c, __PRINTING)
#define ispunct(c) __IS(c, __PUNCTUATION)
#define isspace(c) __IS(c, __SPACE)
#define isupper(c) __IS(c, __UPPER)
#define isxdigit(c) __IS(c, __DIGIT | __HEX_LETTER)

#endif
