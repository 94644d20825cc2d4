/* Classes of wide characters. In the "C" locale only those of ASCII belong to any. */
#ifndef _WCTYPE_H
#define _WCTYPE_H

#include <ctype.h>
#include <wchar.h>

#define __WIDE_CLASS(name) static __inline int isw##name(wint_t __c) { return __c < 128 && is##name(__c); }

__WIDE_CLASS(alnum) __WIDE_CLASS(alpha) __WIDE_CLASS(blank) __WIDE_CLASS(cntrl)
__WIDE_CLASS(digit) __WIDE_CLASS(graph) __WIDE_CLASS(lower) __WIDE_CLASS(print)
__WIDE_CLASS(punct) __WIDE_CLASS(space) __WIDE_CLASS(upper) __WIDE_CLASS(xdigit)

static __inline wint_t towlower(wint_t __c) { return __c < 128 ? (wint_t)tolower(__c) : __c; }
static __inline wint_t towupper(wint_t __c) { return __c < 128 ? (wint_t)toupper(__c) : __c; }

#endif
