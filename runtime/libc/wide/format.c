/* wprintf, wscanf and wcsftime, which turn their text into bytes and call the narrow functions. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <wchar.h>

#include "../stdio/format.h"

/* A copy to free, or null with the reason in errno. */
static char *as_bytes(const wchar_t *text) {
    size_t length = wcstombs(NULL, text, 0);
    char *bytes = length == (size_t)-1 ? NULL : malloc(length + 1);
    if (bytes)
        wcstombs(bytes, text, length + 1);
    return bytes;
}

/* `text` starts with `count` bytes. Going backward, no character lands on a byte that is still to be read. */
static void widen_in_place(wchar_t *text, size_t count) {
    while (count-- > 0)
        text[count] = ((unsigned char *)text)[count];
}

static int on_stream(int (*narrow)(FILE *, const char *, va_list), FILE *stream, const wchar_t *format, va_list arguments) {
    fwide(stream, 1);
    char *bytes = as_bytes(format);
    int count = bytes ? narrow(stream, bytes, arguments) : EOF;
    free(bytes);
    return count;
}

int vfwprintf(FILE *stream, const wchar_t *format, va_list arguments) { return on_stream(vfprintf, stream, format, arguments); }
int vfwscanf(FILE *stream, const wchar_t *format, va_list arguments) { return on_stream(vfscanf, stream, format, arguments); }
int vwprintf(const wchar_t *format, va_list arguments) { return vfwprintf(stdout, format, arguments); }
int vwscanf(const wchar_t *format, va_list arguments) { return vfwscanf(stdin, format, arguments); }

int vswprintf(wchar_t *text, size_t size, const wchar_t *format, va_list arguments) {
    char *bytes = as_bytes(format);
    int count = bytes ? vsnprintf((char *)text, size, bytes, arguments) : -1;
    free(bytes);
    if (count < 0 && size > 0)
        *text = 0;
    else
        widen_in_place(text, (size_t)count < size ? count + 1u : size);
    return (size_t)count < size ? count : -1;
}

int vswscanf(const wchar_t *text, const wchar_t *format, va_list arguments) {
    char *input = as_bytes(text), *bytes = as_bytes(format);
    int count = input && bytes ? vsscanf(input, bytes, arguments) : EOF;
    free(input);
    free(bytes);
    return count;
}

int wprintf(const wchar_t *format, ...) { WITH_ARGUMENTS(vwprintf(format, arguments)); }
int fwprintf(FILE *stream, const wchar_t *format, ...) { WITH_ARGUMENTS(vfwprintf(stream, format, arguments)); }
int swprintf(wchar_t *text, size_t size, const wchar_t *format, ...) { WITH_ARGUMENTS(vswprintf(text, size, format, arguments)); }
int wscanf(const wchar_t *format, ...) { WITH_ARGUMENTS(vwscanf(format, arguments)); }
int fwscanf(FILE *stream, const wchar_t *format, ...) { WITH_ARGUMENTS(vfwscanf(stream, format, arguments)); }
int swscanf(const wchar_t *text, const wchar_t *format, ...) { WITH_ARGUMENTS(vswscanf(text, format, arguments)); }

size_t wcsftime(wchar_t *text, size_t size, const wchar_t *format, const struct tm *date) {
    char *bytes = as_bytes(format);
    size_t length = bytes ? strftime((char *)text, size, bytes, date) : 0;
    free(bytes);
    widen_in_place(text, length);
    if (size > 0)
        text[length] = 0;
    return length;
}
