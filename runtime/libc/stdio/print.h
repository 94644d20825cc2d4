/* What the parts of printf share. */
#pragma once

#include <stdio.h>

#include "../../helpers/real.h"

enum print_flags { LEFT = 1, PLUS = 2, SPACE = 4, ALTERNATE = 8, ZEROS = 16 };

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

static inline const char *sign_of(const struct printer *printer, int is_negative) {
    return is_negative ? "-" : printer->flags & PLUS ? "+" : printer->flags & SPACE ? " " : "";
}
