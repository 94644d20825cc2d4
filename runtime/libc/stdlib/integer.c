/* Integers from text. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

#include "digit.h"

/* `most` is the largest value of the result's type. A value beyond the type gives its nearest limit. */
static uint64_t parse(const char *text, char **end, int base, uint64_t most, int is_signed) {
    if (end)
        *end = (char *)text;
    if (base < 0 || base == 1 || base > 36) {
        errno = EINVAL;
        return 0;
    }
    while (isspace(*text))
        text++;
    int is_negative = *text == '-', overflows = 0;
    text += is_negative || *text == '+';
    if ((base == 0 || base == 16) && text[0] == '0' && (text[1] | 32) == 'x' && isxdigit(text[2]))
        text += 2, base = 16;
    if (base == 0)
        base = *text == '0' ? 8 : 10;

    uint64_t value = 0;
    for (int digit; (digit = digit_value(*text)) < base;) {
        overflows |= value >> 58 && value > (UINT64_MAX - digit) / base;
        value = value * base + digit;
        text++;
        if (end)
            *end = (char *)text;
    }
    most += is_signed && is_negative;
    if (overflows || value > most) {
        errno = ERANGE;
        return most;
    }
    return is_negative ? -value : value;
}

long strtol(const char *text, char **end, int base) { return parse(text, end, base, LONG_MAX, 1); }
long long strtoll(const char *text, char **end, int base) { return parse(text, end, base, LLONG_MAX, 1); }
unsigned long strtoul(const char *text, char **end, int base) { return parse(text, end, base, ULONG_MAX, 0); }
unsigned long long strtoull(const char *text, char **end, int base) { return parse(text, end, base, ULLONG_MAX, 0); }
intmax_t strtoimax(const char *text, char **end, int base) { return strtoll(text, end, base); }
uintmax_t strtoumax(const char *text, char **end, int base) { return strtoull(text, end, base); }
int atoi(const char *text) { return strtol(text, NULL, 10); }
long atol(const char *text) { return strtol(text, NULL, 10); }
long long atoll(const char *text) { return strtoll(text, NULL, 10); }
