/*
 * POSIX's numbered arguments, as in "%2$*1$s". Each conversion is spelled again without its numbers and printed alone.
 *
 * An argument is reached by stepping over those before it, whose types only the format tells. That is slow, but needs
 * no table and costs the usual formats nothing.
 */
#include <errno.h>
#include <string.h>

#include "format.h"
#include "print.h"

/* Every program with a printf carries this file, so size counts for more than speed. */
#define RARE __attribute__((cold, noinline))

/* A width or a precision. If `argument` is not zero, that one has the value. */
struct amount {
    int value, argument;
};

struct conversion {
    int argument, flag_count;
    const char *flags, *ending, *end;
    struct amount width, precision;
    enum length length;
    char letter;
};

RARE static struct amount read_amount(const char **format) {
    if (**format != '*')
        return (struct amount){.value = read_decimal(format)};
    ++*format;
    return (struct amount){.argument = read_position(format)};
}

/* Reads the next conversion, if there is a whole one. */
RARE static int find_conversion(const char *format, struct conversion *found) {
    if (!(format = strchr(format, '%')))
        return 0;
    format++;
    found->argument = read_position(&format);
    found->flags = format;
    format += found->flag_count = strspn(format, FLAG_LETTERS);
    found->width = read_amount(&format);
    found->precision = *format == '.' ? (format++, read_amount(&format)) : (struct amount){.value = -1};
    found->ending = format;
    found->length = read_length(&format);
    found->letter = *format;
    found->end = format + 1;
    return found->letter != '\0';
}

static void skip_argument(const char *format, int position, va_list *arguments) {
    struct conversion user;
    int is_used;
    while ((is_used = find_conversion(format, &user)) && user.argument != position)
        format = user.end;
    int is_wide = is_used && user.length == LONG_LONG;
    if (is_used && strchr("aefg", user.letter | 32))
        is_wide ? (void)va_arg(*arguments, long double) : (void)va_arg(*arguments, double);
    else
        is_wide ? (void)va_arg(*arguments, long long) : (void)va_arg(*arguments, int);
}

RARE static void seek(const char *format, va_list *first, int position, va_list *found) {
    va_copy(*found, *first);
    for (int earlier = 1; earlier < position; earlier++)
        skip_argument(format, earlier, found);
}

RARE static int value_of(struct amount amount, const char *format, va_list *first) {
    va_list argument;
    seek(format, first, amount.argument, &argument);
    int value = amount.argument ? va_arg(argument, int) : amount.value;
    va_end(argument);
    return value;
}

static void print_conversion(struct printer *printer, const struct conversion *conversion, const char *format, va_list *first) {
    char plain[64], *next = plain;
    int width = value_of(conversion->width, format, first), precision = value_of(conversion->precision, format, first);
    *next++ = '%';
    for (const char *flag = FLAG_LETTERS; *flag; flag++)
        if (memchr(conversion->flags, *flag, conversion->flag_count))
            *next++ = *flag;
    /* A negative width reads as the flag '-', which is what it means. */
    next += sprintf(next, precision < 0 ? "%.0d" : "%.0d.%d", width, precision);
    sprintf(next, "%.*s", (int)(conversion->end - conversion->ending), conversion->ending);

    va_list argument;
    seek(format, first, conversion->argument, &argument);
    int count = 0;
    if (conversion->letter == 'n')
        store_integer(va_arg(argument, void *), conversion->length, printer->count);
    else
        count = vfprintf(printer->stream, plain, argument);
    va_end(argument);
    printer->has_failed |= count < 0;
    printer->count += count < 0 ? 0 : count;
}

int __print_numbered(struct printer *printer, const char *format, va_list *arguments) {
    while (*--format != '%') {}
    const char *rest = format;
    for (struct conversion conversion; find_conversion(rest, &conversion); rest = conversion.end) {
        if (!conversion.argument && conversion.letter != '%') {
            errno = EINVAL;
            return -1;
        }
        __print_text(printer, rest, strcspn(rest, "%"));
        print_conversion(printer, &conversion, format, arguments);
    }
    __print_text(printer, rest, strlen(rest));
    return result_of(printer);
}
