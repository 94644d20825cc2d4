/* What printf and scanf share. */
#pragma once

#include <ctype.h>
#include <limits.h>
#include <stdarg.h>

/* The body of a function that hands on the arguments after its `format`. */
#define WITH_ARGUMENTS(call)     \
    va_list arguments;           \
    va_start(arguments, format); \
    int count = call;            \
    va_end(arguments);           \
    return count

/* `long` differs from `int` only in what it means for characters and floating point. */
enum length { CHAR, SHORT, INT, LONG, LONG_LONG };

static inline enum length read_length(const char **format) {
    switch (*(*format)++) {
    case 'h': return **format == 'h' ? (++*format, CHAR) : SHORT;
    case 'l': return **format == 'l' ? (++*format, LONG_LONG) : LONG;
    case 'j':
    case 'q':
    case 'L': return LONG_LONG;
    case 't':
    case 'z': return INT;
    default: --*format; return INT;
    }
}

static inline int read_decimal(const char **format) {
    unsigned value = 0;
    for (; isdigit(**format); ++*format)
        value = value < INT_MAX / 10 ? 10 * value + **format - '0' : INT_MAX;
    return value;
}

/* The "3$" at `format` that numbers an argument, or zero if there is none. */
static inline int read_position(const char **format) {
    const char *next = *format;
    int position = read_decimal(&next);
    if (*next != '$')
        return 0;
    *format = next + 1;
    return position;
}

static inline void store_integer(void *to, enum length length, long long value) {
    switch (length) {
    case CHAR: *(char *)to = value; break;
    case SHORT: *(short *)to = value; break;
    case LONG_LONG: *(long long *)to = value; break;
    default: *(int *)to = value;
    }
}
