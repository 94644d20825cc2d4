/* Searching and splitting wide strings. */
#include <wchar.h>

wchar_t *wcschr(const wchar_t *string, wchar_t wanted) {
    for (; *string != wanted; string++)
        if (!*string)
            return NULL;
    return (wchar_t *)string;
}

wchar_t *wcsrchr(const wchar_t *string, wchar_t wanted) {
    for (size_t index = wcslen(string) + 1; index-- > 0;)
        if (string[index] == wanted)
            return (wchar_t *)string + index;
    return NULL;
}

wchar_t *wcsstr(const wchar_t *text, const wchar_t *wanted) {
    for (size_t length = wcslen(wanted); wcsncmp(text, wanted, length) != 0; text++)
        if (!*text)
            return NULL;
    return (wchar_t *)text;
}

size_t wcsspn(const wchar_t *string, const wchar_t *set) {
    size_t length = 0;
    while (string[length] && wcschr(set, string[length]))
        length++;
    return length;
}

size_t wcscspn(const wchar_t *string, const wchar_t *set) {
    size_t length = 0;
    while (!wcschr(set, string[length]))
        length++;
    return length;
}

wchar_t *wcspbrk(const wchar_t *string, const wchar_t *set) {
    string += wcscspn(string, set);
    return *string ? (wchar_t *)string : NULL;
}

wchar_t *wcstok(wchar_t *string, const wchar_t *separators, wchar_t **rest) {
    wchar_t *token = string ? string : *rest;
    if (!token)
        return NULL;
    token += wcsspn(token, separators);
    if ((*rest = wcspbrk(token, separators)))
        *(*rest)++ = 0;
    return *token ? token : NULL;
}
