/* Numbers from wide text. The characters that could be part of one are copied as bytes, for strtol or strtod to read. */
#include <inttypes.h>
#include <stdlib.h>
#include <wchar.h>
#include <wctype.h>

/* The size of that copy, with its terminator. */
static size_t room_for(const wchar_t *text) {
    const wchar_t *end = text;
    while (iswspace(*end))
        end++;
    while (iswalnum(*end) || (*end && wcschr(L"+-._()", *end)))
        end++;
    return end - text + 1;
}

static char *narrow(char *bytes, const wchar_t *text, size_t size) {
    bytes[wcstombs(bytes, text, size - 1)] = '\0';
    return bytes;
}

/* The body of a function that reads `text` and sets `end`. The arguments that follow are those after `read`'s own two. */
#define READ_WITH(read, ...)                                                                 \
    char bytes[room_for(text)], *stop;                                                       \
    __auto_type value = read(narrow(bytes, text, sizeof bytes), &stop, ##__VA_ARGS__);       \
    if (end)                                                                                 \
        *end = (wchar_t *)text + (stop - bytes);                                             \
    return value

float wcstof(const wchar_t *text, wchar_t **end) { READ_WITH(strtof); }
double wcstod(const wchar_t *text, wchar_t **end) { READ_WITH(strtod); }
long double wcstold(const wchar_t *text, wchar_t **end) { READ_WITH(strtold); }
long wcstol(const wchar_t *text, wchar_t **end, int base) { READ_WITH(strtol, base); }
long long wcstoll(const wchar_t *text, wchar_t **end, int base) { READ_WITH(strtoll, base); }
unsigned long wcstoul(const wchar_t *text, wchar_t **end, int base) { READ_WITH(strtoul, base); }
unsigned long long wcstoull(const wchar_t *text, wchar_t **end, int base) { READ_WITH(strtoull, base); }
intmax_t wcstoimax(const wchar_t *text, wchar_t **end, int base) { return wcstoll(text, end, base); }
uintmax_t wcstoumax(const wchar_t *text, wchar_t **end, int base) { return wcstoull(text, end, base); }
