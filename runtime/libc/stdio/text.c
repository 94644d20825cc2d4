/* Characters and lines. */
#include <stdlib.h>
#include <string.h>

#include "stream.h"

static inline int next(FILE *stream) {
    return stream->read_next != stream->read_end || __fill_stream(stream) != EOF ? *stream->read_next++ : EOF;
}

__attribute__((noinline)) static int put_slowly(unsigned char byte, FILE *stream) {
    return fwrite(&byte, 1, 1, stream) ? byte : EOF;
}

static inline int put(unsigned char byte, FILE *stream) {
    if (stream->write_next == stream->write_end || stream->buffering != _IOFBF)
        return put_slowly(byte, stream);
    return *stream->write_next++ = byte;
}

int fgetc(FILE *stream) { return next(stream); }
int getc(FILE *stream) { return next(stream); }
int getchar(void) { return next(stdin); }
int fputc(int c, FILE *stream) { return put(c, stream); }
int putc(int c, FILE *stream) { return put(c, stream); }
int putchar(int c) { return put(c, stdout); }

int fputs(const char *text, FILE *stream) { return !*text || fwrite(text, strlen(text), 1, stream) ? 1 : EOF; }
int puts(const char *text) { return fputs(text, stdout) == EOF ? EOF : put('\n', stdout); }

char *fgets(char *line, int size, FILE *stream) {
    int length = 0, c = 0;
    while (length + 1 < size && c != '\n' && (c = next(stream)) != EOF)
        line[length++] = c;
    if (size <= 0 || (c == EOF && length == 0))
        return NULL;
    line[length] = '\0';
    return line;
}

char *gets(char *line) {
    int length = 0, c;
    while ((c = getchar()) != EOF && c != '\n')
        line[length++] = c;
    if (c == EOF && length == 0)
        return NULL;
    line[length] = '\0';
    return line;
}

ssize_t getdelim(char **line, size_t *size, int delimiter, FILE *stream) {
    size_t length = 0;
    for (int c = EOF; c != (unsigned char)delimiter && (c = next(stream)) != EOF;) {
        if (!*line || length + 2 > *size) {
            char *longer = realloc(*line, 2 * length + 120);
            if (!longer)
                return -1;
            *line = longer;
            *size = 2 * length + 120;
        }
        (*line)[length++] = c;
        (*line)[length] = '\0';
    }
    return length ? (ssize_t)length : -1;
}

ssize_t getline(char **line, size_t *size, FILE *stream) { return getdelim(line, size, '\n', stream); }
