/* scanf. A number's characters are gathered first, and strtoull or strtod then reads them. */
#include <ctype.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "../stdlib/digit.h"
#include "format.h"
#include "stream.h"

enum { LONGEST_NUMBER = 1100 };

struct scanner {
    FILE *stream;
    int consumed;
    /* How many more characters the field in hand may take. */
    int width;
    int length;
    char text[LONGEST_NUMBER + 1];
};

static int peek(struct scanner *scanner) {
    FILE *stream = scanner->stream;
    return scanner->width > 0 && (stream->read_next != stream->read_end || __fill_stream(stream) != EOF) ? *stream->read_next : EOF;
}

static int take(struct scanner *scanner) {
    scanner->consumed++;
    scanner->width--;
    return *scanner->stream->read_next++;
}

static void skip_space(struct scanner *scanner) {
    for (scanner->width = INT_MAX; isspace(peek(scanner));)
        take(scanner);
}

static int gather_if(struct scanner *scanner, int is_wanted) {
    if (!is_wanted || scanner->length == LONGEST_NUMBER)
        return 0;
    scanner->text[scanner->length++] = take(scanner);
    scanner->text[scanner->length] = '\0';
    return 1;
}

/* Takes one of `choices`, in either case. */
static int gather(struct scanner *scanner, const char *choices) {
    int c = peek(scanner);
    return gather_if(scanner, c > 0 && strchr(choices, tolower(c)));
}

static int gather_word(struct scanner *scanner, const char *word) {
    while (*word && gather_if(scanner, tolower(peek(scanner)) == *word))
        word++;
    return !*word;
}

static int gather_digits(struct scanner *scanner, int base) {
    int count = 0;
    while (gather_if(scanner, digit_value(peek(scanner)) < base))
        count++;
    return count;
}

static int scan_integer(struct scanner *scanner, char letter, enum length length, void *to) {
    int base = letter == 'i' ? 0 : letter == 'o' ? 8 : letter == 'd' || letter == 'u' ? 10 : 16;
    gather(scanner, "+-");
    int has_zero = gather(scanner, "0");
    if (has_zero && (base == 0 || base == 16) && gather(scanner, "x"))
        base = 16;
    if (base == 0)
        base = has_zero ? 8 : 10;
    if (!gather_digits(scanner, base) && !has_zero)
        return 0;
    int is_signed = letter == 'd' || letter == 'i';
    if (to)
        store_integer(to, length, is_signed ? strtoll(scanner->text, NULL, base) : (long long)strtoull(scanner->text, NULL, base));
    return 1;
}

static int gather_real(struct scanner *scanner) {
    gather(scanner, "+-");
    if (gather(scanner, "n"))
        return gather_word(scanner, "an");
    if (gather(scanner, "i"))
        return gather_word(scanner, "nf") && (!gather(scanner, "i") || gather_word(scanner, "nity"));
    int digits = gather(scanner, "0"), base = digits && gather(scanner, "x") ? 16 : 10;
    digits += gather_digits(scanner, base);
    if (gather(scanner, "."))
        digits += gather_digits(scanner, base);
    if (digits && gather(scanner, base == 16 ? "p" : "e")) {
        gather(scanner, "+-");
        gather_digits(scanner, 10);
    }
    return digits > 0;
}

static int scan_real(struct scanner *scanner, enum length length, void *to) {
    if (!gather_real(scanner))
        return 0;
    if (to && length == LONG_LONG)
        *(long double *)to = strtold(scanner->text, NULL);
    else if (to && length == LONG)
        *(double *)to = strtod(scanner->text, NULL);
    else if (to)
        *(float *)to = strtof(scanner->text, NULL);
    return 1;
}

/* Reads the inside of "[...]" and its closing bracket. */
static void read_set(const char **format, char members[256]) {
    const unsigned char *next = (const unsigned char *)*format;
    int is_negated = *next == '^';
    memset(members, is_negated, 256);
    next += is_negated;
    for (int is_first = 1; *next && (is_first || *next != ']'); is_first = 0) {
        int is_range = next[1] == '-' && next[2] != ']' && next[2] >= next[0];
        memset(members + *next, !is_negated, is_range ? next[2] - next[0] + 1 : 1);
        next += is_range ? 3 : 1;
    }
    *format = (const char *)next + (*next == ']');
}

static void store_character(void *to, enum length length, int index, int c) {
    if (to && length == LONG)
        ((wchar_t *)to)[index] = c;
    else if (to)
        ((char *)to)[index] = c;
}

static int scan_characters(struct scanner *scanner, char letter, const char **format, enum length length, void *to) {
    char *members = scanner->text;
    int count = 0;
    if (letter == '[')
        read_set(format, members);
    for (int c; (c = peek(scanner)) != EOF && (letter == '[' ? members[c] : letter == 'c' || !isspace(c));)
        store_character(to, length, count++, take(scanner));
    if (count > 0 && letter != 'c')
        store_character(to, length, count, '\0');
    return count > 0;
}

/* Whether the input matches. */
static int convert(struct scanner *scanner, char letter, const char **format, enum length length, void *to) {
    scanner->length = 0;
    if (strchr("cs[", letter))
        return scan_characters(scanner, letter, format, length, to);
    if (strchr("diopuxX", letter))
        return scan_integer(scanner, letter, length, to);
    return strchr("aefg", tolower(letter)) && scan_real(scanner, length, to);
}

static void *pointer_at(int position, va_list first) {
    va_list arguments;
    va_copy(arguments, first);
    void *pointer = NULL;
    for (; position > 0; position--)
        pointer = va_arg(arguments, void *);
    va_end(arguments);
    return pointer;
}

int vfscanf(FILE *stream, const char *format, va_list arguments) {
    struct scanner scanner;
    scanner.stream = stream;
    scanner.consumed = 0;
    int assigned = 0;
    while (*format) {
        unsigned char c = *format++;
        if (isspace(c) || (c == '%' && *format == '%'))
            skip_space(&scanner);
        if (isspace(c))
            continue;
        if (c != '%' || *format == '%') {
            format += c == '%';
            scanner.width = 1;
            if (peek(&scanner) != c)
                return peek(&scanner) == EOF && assigned == 0 ? EOF : assigned;
            take(&scanner);
            continue;
        }
        int position = read_position(&format);
        void *to = *format == '*' ? (format++, NULL) : position ? pointer_at(position, arguments) : va_arg(arguments, void *);
        int width = read_decimal(&format);
        enum length length = read_length(&format);
        char letter = *format++;
        if (letter == 'n') {
            if (to)
                store_integer(to, length, scanner.consumed);
            continue;
        }
        if (letter != 'c' && letter != '[')
            skip_space(&scanner);
        scanner.width = width ? width : letter == 'c' ? 1 : INT_MAX;
        if (peek(&scanner) == EOF)
            return assigned ? assigned : EOF;
        if (!letter || !convert(&scanner, letter, &format, length, to))
            break;
        assigned += to != NULL;
    }
    return assigned;
}

int vsscanf(const char *text, const char *format, va_list arguments) {
    unsigned char *start = (unsigned char *)text;
    FILE stream = {.read_next = start, .read_end = start + strlen(text), .flags = IS_STRING};
    return vfscanf(&stream, format, arguments);
}

int vscanf(const char *format, va_list arguments) { return vfscanf(stdin, format, arguments); }

int scanf(const char *format, ...) { WITH_ARGUMENTS(vfscanf(stdin, format, arguments)); }
int fscanf(FILE *stream, const char *format, ...) { WITH_ARGUMENTS(vfscanf(stream, format, arguments)); }
int sscanf(const char *text, const char *format, ...) { WITH_ARGUMENTS(vsscanf(text, format, arguments)); }
