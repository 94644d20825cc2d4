/* Wide strings, and their conversion to and from the "C" locale's bytes. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

wchar_t *wmemcpy(wchar_t *to, const wchar_t *from, size_t count) { return memcpy(to, from, count * sizeof *to); }
wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t count) { return memmove(to, from, count * sizeof *to); }

wchar_t *wmemset(wchar_t *to, wchar_t value, size_t count) {
    while (count > 0)
        to[--count] = value;
    return to;
}

wchar_t *wmemchr(const wchar_t *block, wchar_t wanted, size_t count) {
    for (; count > 0; count--, block++)
        if (*block == wanted)
            return (wchar_t *)block;
    return NULL;
}

int wmemcmp(const wchar_t *left, const wchar_t *right, size_t count) {
    for (; count > 0; count--, left++, right++)
        if (*left != *right)
            return *left < *right ? -1 : 1;
    return 0;
}

size_t wcslen(const wchar_t *string) { return wmemchr(string, 0, (size_t)-1) - string; }
wchar_t *wcscpy(wchar_t *to, const wchar_t *from) { return wmemcpy(to, from, wcslen(from) + 1); }
wchar_t *wcschr(const wchar_t *string, wchar_t wanted) { return wmemchr(string, wanted, wcslen(string) + 1); }

wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t count) {
    for (size_t index = 0; index < count; index++)
        to[index] = *from ? *from++ : 0;
    return to;
}

wchar_t *wcscat(wchar_t *to, const wchar_t *from) {
    wcscpy(to + wcslen(to), from);
    return to;
}

int wcsncmp(const wchar_t *left, const wchar_t *right, size_t most) {
    const wchar_t *end = wmemchr(left, 0, most);
    return wmemcmp(left, right, end ? (size_t)(end + 1 - left) : most);
}

int wcscmp(const wchar_t *left, const wchar_t *right) { return wcsncmp(left, right, (size_t)-1); }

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

size_t mbstowcs(wchar_t *to, const char *from, size_t most) {
    size_t count = 0;
    while ((!to || count < most) && mbtowc(to ? to + count : NULL, from + count, 1))
        count++;
    return count;
}

size_t wcstombs(char *to, const wchar_t *from, size_t most) {
    size_t count = 0;
    for (char unwanted; !to || count < most; count++) {
        if (wctomb(to ? to + count : &unwanted, from[count]) < 0)
            return -1;
        if (!from[count])
            break;
    }
    return count;
}
