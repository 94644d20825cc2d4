/* What the parts of printf share. */
#pragma once

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>

#include "../../helpers/real.h"

enum print_flags { LEFT = 1, PLUS = 2, SPACE = 4, ALTERNATE = 8, ZEROS = 16 };

/* In the order of enum print_flags. The last asks for grouping, which this locale lacks. */
#define FLAG_LETTERS "-+ #0'"

/* The stream being printed on, and the conversion in hand. */
struct printer {
    FILE *stream;
    size_t count;
    int has_failed;
    int flags, width;
    /* Negative if none is given. */
    int precision;
    char letter;
};

void __print_text(struct printer *, const char *text, size_t length);
void __print_repeated(struct printer *, char c, int count);

/* These go round a body of `length` characters, and pad the field to its width. `prefix` is a sign or "0x". */
void __open_field(struct printer *, const char *prefix, size_t length);
void __close_field(struct printer *);

void __print_real(struct printer *, struct real, const struct format *);

/* Finishes a printf that has just read the '$' of its first numbered conversion. */
int __print_numbered(struct printer *, const char *format, va_list *arguments);

static inline int result_of(const struct printer *printer) {
    if (printer->count > INT_MAX)
        errno = EOVERFLOW;
    return printer->has_failed || printer->count > INT_MAX ? -1 : (int)printer->count;
}

static inline const char *sign_of(const struct printer *printer, int is_negative) {
    return is_negative ? "-" : printer->flags & PLUS ? "+" : printer->flags & SPACE ? " " : "";
}
