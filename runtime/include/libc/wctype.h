/* Classes of wide characters. In the "C" locale only those of ASCII belong to any. */
#ifndef _WCTYPE_H
#define _WCTYPE_H

#include <bits/features.h>
#include <bits/wide.h>

typedef __wint_t wint_t;
typedef unsigned long wctype_t;
typedef unsigned long wctrans_t;

#define WEOF ((wint_t)-1)

int iswalnum(wint_t), iswalpha(wint_t), iswcntrl(wint_t), iswdigit(wint_t), iswgraph(wint_t), iswlower(wint_t);
int iswprint(wint_t), iswpunct(wint_t), iswspace(wint_t), iswupper(wint_t), iswxdigit(wint_t);
wint_t towlower(wint_t), towupper(wint_t);

wctype_t wctype(const char *);
int iswctype(wint_t, wctype_t);
wctrans_t wctrans(const char *);
wint_t towctrans(wint_t, wctrans_t);

#ifdef __LIBC_C99
int iswblank(wint_t);
#endif

#endif
