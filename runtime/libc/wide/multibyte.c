/* Between wide characters and the bytes of the "C" locale, which are the first 256 of them. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <uchar.h>
#include <wchar.h>

wint_t btowc(int byte) { return byte == EOF ? WEOF : (unsigned char)byte; }
int wctob(wint_t wide) { return wide < 256 ? (int)wide : EOF; }

int mbtowc(wchar_t *wide, const char *bytes, size_t size) {
    if (!bytes || size == 0)
        return bytes ? -1 : 0;
    if (wide)
        *wide = (unsigned char)*bytes;
    return *bytes != '\0';
}

int wctomb(char *bytes, wchar_t wide) {
    if (!bytes)
        return 0;
    if (wctob(wide) == EOF) {
        errno = EILSEQ;
        return -1;
    }
    *bytes = wide;
    return 1;
}

int mblen(const char *bytes, size_t size) { return mbtowc(NULL, bytes, size); }

size_t mbrtowc(wchar_t *wide, const char *bytes, size_t size, mbstate_t *state) {
    (void)state;
    return bytes && size == 0 ? -2 : mbtowc(wide, bytes, size);
}

size_t wcrtomb(char *bytes, wchar_t wide, mbstate_t *state) {
    (void)state;
    return bytes ? wctomb(bytes, wide) : 1;
}

int mbsinit(const mbstate_t *state) { return (void)state, 1; }
size_t mbrlen(const char *bytes, size_t size, mbstate_t *state) { return mbrtowc(NULL, bytes, size, state); }
size_t c16rtomb(char *bytes, char16_t wide, mbstate_t *state) { return wcrtomb(bytes, wide, state); }
size_t c32rtomb(char *bytes, char32_t wide, mbstate_t *state) { return wcrtomb(bytes, wide, state); }

size_t mbrtoc32(char32_t *wide, const char *bytes, size_t size, mbstate_t *state) {
    return mbrtowc((wchar_t *)wide, bytes, size, state);
}

size_t mbrtoc16(char16_t *wide, const char *bytes, size_t size, mbstate_t *state) {
    if (wide && bytes && size > 0)
        *wide = (unsigned char)*bytes;
    return mbrlen(bytes, size, state);
}

size_t mbsrtowcs(wchar_t *to, const char **from, size_t most, mbstate_t *state) {
    size_t count = 0;
    while ((!to || count < most) && mbrtowc(to ? to + count : NULL, *from + count, 1, state))
        count++;
    if (to)
        *from = count < most ? NULL : *from + count;
    return count;
}

size_t wcsrtombs(char *to, const wchar_t **from, size_t most, mbstate_t *state) {
    size_t count = 0;
    int has_failed = 0;
    for (char unwanted; !to || count < most; count++)
        if ((has_failed = wcrtomb(to ? to + count : &unwanted, (*from)[count], state) != 1) || !(*from)[count])
            break;
    if (to)
        *from = count < most && !has_failed ? NULL : *from + count;
    return has_failed ? (size_t)-1 : count;
}

size_t mbstowcs(wchar_t *to, const char *from, size_t most) { return mbsrtowcs(to, &from, most, NULL); }
size_t wcstombs(char *to, const wchar_t *from, size_t most) { return wcsrtombs(to, &from, most, NULL); }
