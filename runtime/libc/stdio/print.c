/* printf, but for its floating-point conversions and numbered arguments. */
#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "format.h"
#include "print.h"
#include "stream.h"

void __print_text(struct printer *printer, const char *text, size_t length) {
    printer->count += length;
    if (length > 0 && !fwrite(text, length, 1, printer->stream))
        printer->has_failed = 1;
}

void __print_repeated(struct printer *printer, char c, int count) {
    char run[32];
    if (count > 0)
        memset(run, c, sizeof run);
    for (; count > 0; count -= sizeof run)
        __print_text(printer, run, count < (int)sizeof run ? (size_t)count : sizeof run);
}

void __open_field(struct printer *printer, const char *prefix, size_t length) {
    size_t prefix_length = *prefix ? strlen(prefix) : 0;
    printer->width = (size_t)printer->width > length + prefix_length ? printer->width - length - prefix_length : 0;
    if (!(printer->flags & (LEFT | ZEROS)))
        __print_repeated(printer, ' ', printer->width);
    __print_text(printer, prefix, prefix_length);
    if ((printer->flags & (LEFT | ZEROS)) == ZEROS)
        __print_repeated(printer, '0', printer->width);
}

void __close_field(struct printer *printer) {
    if (printer->flags & LEFT)
        __print_repeated(printer, ' ', printer->width);
}

static void print_string(struct printer *printer, const char *text, size_t length) {
    printer->flags &= ~ZEROS;
    __open_field(printer, "", length);
    __print_text(printer, text, length);
    __close_field(printer);
}

static void print_wide_string(struct printer *printer, const wchar_t *text) {
    size_t length = 0;
    while (length < (size_t)printer->precision && text[length])
        length++;
    __open_field(printer, "", length);
    for (char byte; length > 0; length--)
        if (wctomb(&byte, *text++) < 0)
            printer->has_failed = 1;
        else
            __print_text(printer, &byte, 1);
    __close_field(printer);
}

/* Writes digits backward from `end`, none for zero, and returns the first. */
static char *digits_of(unsigned long long value, char letter, char *end) {
    if (letter == 'd' || letter == 'i' || letter == 'u') {
        for (; value > UINT_MAX; value /= 10)
            *--end = '0' + value % 10;
        for (unsigned rest = value; rest; rest /= 10)
            *--end = '0' + rest % 10;
        return end;
    }
    const char *alphabet = letter == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    for (int bits = letter == 'o' ? 3 : letter == 'b' ? 1 : 4; value; value >>= bits)
        *--end = alphabet[value & ((1 << bits) - 1)];
    return end;
}

static void print_integer(struct printer *printer, const char *prefix, unsigned long long value) {
    char text[64], *end = text + sizeof text, *first = digits_of(value, printer->letter, end);
    int length = end - first, zeros = (printer->precision < 0 ? 1 : printer->precision) - length;
    if (zeros <= 0)
        zeros = printer->letter == 'o' && printer->flags & ALTERNATE;
    if (printer->precision >= 0)
        printer->flags &= ~ZEROS;
    __open_field(printer, prefix, (size_t)zeros + length);
    __print_repeated(printer, '0', zeros);
    __print_text(printer, first, length);
    __close_field(printer);
}

static void print_signed(struct printer *printer, enum length length, va_list *arguments) {
    long long value = length == LONG_LONG ? va_arg(*arguments, long long) : va_arg(*arguments, int);
    value = length == CHAR ? (signed char)value : length == SHORT ? (short)value : value;
    print_integer(printer, sign_of(printer, value < 0), value < 0 ? -(unsigned long long)value : (unsigned long long)value);
}

static void print_unsigned(struct printer *printer, enum length length, va_list *arguments) {
    unsigned long long value = length == LONG_LONG ? va_arg(*arguments, unsigned long long) : va_arg(*arguments, unsigned);
    value = length == CHAR ? (unsigned char)value : length == SHORT ? (unsigned short)value : value;
    char marker[] = {'0', printer->letter, '\0'};
    int is_marked = printer->flags & ALTERNATE && value && printer->letter != 'o' && printer->letter != 'u';
    print_integer(printer, is_marked ? marker : "", value);
}

static void print_character(struct printer *printer, enum length length, wint_t c) {
    char byte = c;
    if (__builtin_expect(c > UCHAR_MAX, 0) && length == LONG)
        errno = EILSEQ, printer->has_failed = 1;
    else
        print_string(printer, &byte, 1);
}

/* Returns 0 if the conversion is cut short, or if what looked like its width was the number of an argument. */
static int convert(struct printer *printer, enum length length, va_list *arguments) {
    const void *pointer;
    switch (printer->letter) {
    case 'd': case 'i':
        print_signed(printer, length, arguments);
        break;
    case 'b': case 'o': case 'u': case 'x': case 'X':
        print_unsigned(printer, length, arguments);
        break;
    case 'a': case 'A': case 'e': case 'E': case 'f': case 'F': case 'g': case 'G':
        if (length == LONG_LONG)
            __print_real(printer, unpack_long_double(va_arg(*arguments, long double)), LONG_DOUBLE_FORMAT);
        else
            __print_real(printer, unpack_double(va_arg(*arguments, double)), &__double_format);
        break;
    case 'c':
        print_character(printer, length, va_arg(*arguments, wint_t));
        break;
    case 's':
        pointer = va_arg(*arguments, void *);
        if (!pointer)
            print_string(printer, "(null)", (size_t)printer->precision >= 6 ? 6 : 0);
        else if (length == LONG)
            print_wide_string(printer, pointer);
        else
            print_string(printer, pointer, printer->precision < 0 ? strlen(pointer) : strnlen(pointer, printer->precision));
        break;
    case 'p':
        pointer = va_arg(*arguments, void *);
        if (pointer)
            print_integer(printer, "0x", (size_t)pointer);
        else
            print_string(printer, "(nil)", 5);
        break;
    case 'n':
        store_integer(va_arg(*arguments, void *), length, printer->count);
        break;
    default:
        if (!printer->letter || printer->letter == '$')
            return 0;
        __print_text(printer, "%", 1);
        __print_text(printer, &printer->letter, printer->letter != '%');
    }
    return 1;
}

static int read_number(const char **format, va_list *arguments) {
    return **format == '*' ? (++*format, va_arg(*arguments, int)) : read_decimal(format);
}

/* Reads the flags, width and precision that follow a '%'. */
static void read_options(struct printer *printer, const char **format, va_list *arguments) {
    static const char flags[] = FLAG_LETTERS;
    printer->flags = 0;
    for (const char *flag; **format && **format <= '0' && (flag = strchr(flags, **format)); ++*format)
        printer->flags |= 1 << (flag - flags);
    /* The usual conversion goes straight on to a letter. */
    printer->width = **format <= '9' ? read_number(format, arguments) : 0;
    if (printer->width < 0) {
        printer->flags |= LEFT;
        printer->width = -(unsigned)printer->width;
    }
    printer->precision = **format == '.' ? (++*format, read_number(format, arguments)) : -1;
}

static int print(FILE *stream, const char *format, va_list *arguments) {
    struct printer printer = {.stream = stream};
    for (;;) {
        const char *start = format;
        while (*format && *format != '%')
            format++;
        __print_text(&printer, start, format - start);
        if (!*format++)
            break;
        read_options(&printer, &format, arguments);
        enum length length = read_length(&format);
        printer.letter = *format++;
        if (!convert(&printer, length, arguments))
            return printer.letter ? __print_numbered(&printer, format, arguments) : -1;
    }
    return result_of(&printer);
}

int vdprintf(int descriptor, const char *format, va_list arguments) {
    FILE stream = {.descriptor = descriptor, .flags = WRITABLE, .buffering = _IONBF};
    return vfprintf(&stream, format, arguments);
}

int vfprintf(FILE *stream, const char *format, va_list arguments) {
    if (stream->buffering != _IONBF || !(stream->flags & WRITABLE))
        return print(stream, format, &arguments);
    /* One message should be one write, even on an unbuffered stream. */
    unsigned char buffer[256];
    FILE buffered = {.buffer = buffer, .size = sizeof buffer, .descriptor = stream->descriptor, .flags = WRITABLE};
    int count = print(&buffered, format, &arguments) | fflush(&buffered);
    stream->flags |= buffered.flags & FAILED;
    return count;
}

int vsnprintf(char *text, size_t size, const char *format, va_list arguments) {
    unsigned char nowhere, *start = size ? (unsigned char *)text : &nowhere;
    FILE stream = {.write_next = start, .write_end = start + (size ? size - 1 : 0), .flags = IS_STRING};
    int count = print(&stream, format, &arguments);
    *stream.write_next = '\0';
    return count;
}

int vsprintf(char *text, const char *format, va_list arguments) { return vsnprintf(text, INT_MAX, format, arguments); }
int vprintf(const char *format, va_list arguments) { return vfprintf(stdout, format, arguments); }

int vasprintf(char **text, const char *format, va_list arguments) {
    va_list copy;
    va_copy(copy, arguments);
    int count = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    *text = count < 0 ? NULL : malloc(count + 1u);
    return *text ? vsprintf(*text, format, arguments) : -1;
}

int printf(const char *format, ...) { WITH_ARGUMENTS(vfprintf(stdout, format, arguments)); }
int fprintf(FILE *stream, const char *format, ...) { WITH_ARGUMENTS(vfprintf(stream, format, arguments)); }
int dprintf(int descriptor, const char *format, ...) { WITH_ARGUMENTS(vdprintf(descriptor, format, arguments)); }
int sprintf(char *text, const char *format, ...) { WITH_ARGUMENTS(vsprintf(text, format, arguments)); }
int snprintf(char *text, size_t size, const char *format, ...) { WITH_ARGUMENTS(vsnprintf(text, size, format, arguments)); }
int asprintf(char **text, const char *format, ...) { WITH_ARGUMENTS(vasprintf(text, format, arguments)); }
