/* Wide characters on streams. Each is one byte, so a stream's orientation is only recorded. */
#include <stdlib.h>
#include <wchar.h>

#include "../stdio/stream.h"

int fwide(FILE *stream, int wanted) {
    if (!stream->orientation)
        stream->orientation = stream->read_next || stream->write_next ? -1 : wanted;
    return stream->orientation;
}

wint_t fgetwc(FILE *stream) {
    fwide(stream, 1);
    return btowc(fgetc(stream));
}

wint_t fputwc(wchar_t wide, FILE *stream) {
    char byte;
    fwide(stream, 1);
    return wctomb(&byte, wide) < 0 ? WEOF : btowc(fputc(byte, stream));
}

wint_t ungetwc(wint_t wide, FILE *stream) {
    fwide(stream, 1);
    return btowc(ungetc(wctob(wide), stream));
}

wint_t getwc(FILE *stream) { return fgetwc(stream); }
wint_t getwchar(void) { return fgetwc(stdin); }
wint_t putwc(wchar_t wide, FILE *stream) { return fputwc(wide, stream); }
wint_t putwchar(wchar_t wide) { return fputwc(wide, stdout); }

wchar_t *fgetws(wchar_t *line, int size, FILE *stream) {
    int length = 0;
    wint_t c = 0;
    while (length + 1 < size && c != '\n' && (c = fgetwc(stream)) != WEOF)
        line[length++] = c;
    if (size <= 0 || (c == WEOF && length == 0))
        return NULL;
    line[length] = 0;
    return line;
}

int fputws(const wchar_t *text, FILE *stream) {
    for (; *text; text++)
        if (fputwc(*text, stream) == WEOF)
            return EOF;
    return 1;
}
