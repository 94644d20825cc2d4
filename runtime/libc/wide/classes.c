/* Classes of wide characters, and the mappings between cases. A descriptor is the address of the function to call. */
#include <ctype.h>
#include <string.h>
#include <wctype.h>

#define EACH_CLASS(DO) \
    DO(alnum) DO(alpha) DO(blank) DO(cntrl) DO(digit) DO(graph) DO(lower) DO(print) DO(punct) DO(space) DO(upper) DO(xdigit)

#define DEFINE(name) int isw##name(wint_t c) { return c < 128 && is##name(c); }
EACH_CLASS(DEFINE)

wint_t towlower(wint_t c) { return tolower(c); }
wint_t towupper(wint_t c) { return toupper(c); }

wctype_t wctype(const char *name) {
#define ENTRY(name) {#name, isw##name},
    static const struct {
        const char *name;
        int (*test)(wint_t);
    } classes[] = {EACH_CLASS(ENTRY)};
    for (size_t index = 0; index < sizeof classes / sizeof *classes; index++)
        if (strcmp(classes[index].name, name) == 0)
            return (wctype_t)classes[index].test;
    return 0;
}

wctrans_t wctrans(const char *name) {
    return strcmp(name, "tolower") == 0 ? (wctrans_t)towlower : strcmp(name, "toupper") == 0 ? (wctrans_t)towupper : 0;
}

int iswctype(wint_t c, wctype_t class) { return class && ((int (*)(wint_t))class)(c); }
wint_t towctrans(wint_t c, wctrans_t mapping) { return mapping ? ((wint_t (*)(wint_t))mapping)(c) : c; }
