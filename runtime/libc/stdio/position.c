/* Where a stream is in its file, and whether it has met the end or an error. */
#include <unistd.h>

#include "stream.h"

int fseek(FILE *stream, long offset, int whence) {
    if (stream->write_next && fflush(stream) == EOF)
        return -1;
    if (lseek(stream->descriptor, offset - (whence == SEEK_CUR ? stream->read_end - stream->read_next : 0), whence) < 0)
        return -1;
    stream->read_next = stream->read_end = NULL;
    stream->flags &= ~AT_END;
    return 0;
}

long ftell(FILE *stream) {
    long position = lseek(stream->descriptor, 0, stream->write_next && stream->flags & APPENDS ? SEEK_END : SEEK_CUR);
    if (position < 0)
        return -1;
    return position + (stream->write_next ? stream->write_next - stream->buffer : stream->read_next - stream->read_end);
}

int fseeko(FILE *stream, off_t offset, int whence) { return fseek(stream, offset, whence); }
off_t ftello(FILE *stream) { return ftell(stream); }
int fgetpos(FILE *stream, fpos_t *position) { return (*position = ftell(stream)) < 0 ? -1 : 0; }
int fsetpos(FILE *stream, const fpos_t *position) { return fseek(stream, *position, SEEK_SET); }

void rewind(FILE *stream) {
    fseek(stream, 0, SEEK_SET);
    clearerr(stream);
}

void clearerr(FILE *stream) { stream->flags &= ~(AT_END | FAILED); }
int feof(FILE *stream) { return (stream->flags & AT_END) != 0; }
int ferror(FILE *stream) { return (stream->flags & FAILED) != 0; }
