/* Wide strings. */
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
int wcscoll(const wchar_t *left, const wchar_t *right) { return wcscmp(left, right); }

size_t wcsxfrm(wchar_t *to, const wchar_t *from, size_t size) {
    size_t length = wcslen(from);
    if (length < size)
        wcscpy(to, from);
    return length;
}

size_t wcsnlen(const wchar_t *string, size_t most) {
    const wchar_t *end = wmemchr(string, 0, most);
    return end ? (size_t)(end - string) : most;
}

wchar_t *wcsncat(wchar_t *to, const wchar_t *from, size_t most) {
    size_t length = wcsnlen(from, most);
    wmemcpy(to + wcslen(to), from, length)[length] = 0;
    return to;
}

wchar_t *wcsdup(const wchar_t *string) {
    wchar_t *copy = malloc((wcslen(string) + 1) * sizeof *copy);
    return copy ? wcscpy(copy, string) : NULL;
}
