/* Characters of 16 and 32 bits. */
#ifndef _UCHAR_H
#define _UCHAR_H

#include <bits/size.h>
#include <bits/wide.h>

typedef __mbstate_t mbstate_t;
typedef unsigned short char16_t;
typedef unsigned char32_t;

size_t mbrtoc16(char16_t *, const char *, size_t, mbstate_t *);
size_t mbrtoc32(char32_t *, const char *, size_t, mbstate_t *);
size_t c16rtomb(char *, char16_t, mbstate_t *);
size_t c32rtomb(char *, char32_t, mbstate_t *);

#endif
