/* Opening and closing streams, and choosing their buffers. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "stream.h"

static int open_flags(const char *mode) {
    int flags = strchr(mode, '+') ? O_RDWR : *mode == 'r' ? O_RDONLY : O_WRONLY;
    switch (*mode) {
    case 'r': return flags;
    case 'w': return flags | O_CREAT | O_TRUNC | (strchr(mode, 'x') ? O_EXCL : 0);
    case 'a': return flags | O_CREAT | O_APPEND;
    default: errno = EINVAL; return -1;
    }
}

static void attach(FILE *stream, int descriptor, int flags) {
    stream->descriptor = descriptor;
    stream->orientation = 0;
    stream->read_next = stream->read_end = NULL;
    stream->flags &= OWNS_BUFFER | IS_ALLOCATED;
    stream->flags |= ((flags & O_ACCMODE) != O_WRONLY ? READABLE : 0) | ((flags & O_ACCMODE) != O_RDONLY ? WRITABLE : 0);
    stream->flags |= flags & O_APPEND ? APPENDS : 0;
    if (flags & O_APPEND && !(stream->flags & READABLE))
        lseek(descriptor, 0, SEEK_END);
}

FILE *fdopen(int descriptor, const char *mode) {
    int flags = open_flags(mode);
    FILE *stream = flags < 0 ? NULL : malloc(sizeof *stream + BUFSIZ + PUSHBACK);
    if (!stream)
        return NULL;
    *stream = (FILE){
        .buffer = (unsigned char *)(stream + 1), .size = BUFSIZ + PUSHBACK, .flags = IS_ALLOCATED, .buffering = BUFFERING_UNDECIDED,
    };
    attach(stream, descriptor, flags);
    __add_stream(stream);
    return stream;
}

FILE *fopen(const char *path, const char *mode) {
    int flags = open_flags(mode), descriptor = flags < 0 ? -1 : open(path, flags, 0666);
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, mode);
    if (!stream && descriptor >= 0)
        close(descriptor);
    return stream;
}

/* Opens a file under the number `wanted`, so that a redirected stdout is still descriptor 1. */
static int open_as(int wanted, const char *path, int flags) {
    close(wanted);
    int descriptor = open(path, flags, 0666);
    if (descriptor < 0 || wanted < 0 || descriptor == wanted || dup2(descriptor, wanted) < 0)
        return descriptor;
    close(descriptor);
    return wanted;
}

FILE *freopen(const char *path, const char *mode, FILE *stream) {
    int flags = open_flags(mode), descriptor = stream->descriptor;
    fflush(stream);
    if (path && flags >= 0)
        descriptor = open_as(descriptor, path, flags);
    attach(stream, descriptor, flags);
    return flags < 0 || descriptor < 0 ? NULL : stream;
}

static void drop_buffer(FILE *stream) {
    if (stream->flags & OWNS_BUFFER)
        free(stream->buffer);
    stream->flags &= ~OWNS_BUFFER;
    stream->buffer = stream->read_next = stream->read_end = NULL;
}

int fclose(FILE *stream) {
    int result = fflush(stream);
    result |= close(stream->descriptor);
    drop_buffer(stream);
    stream->descriptor = -1;
    if (stream->flags & IS_ALLOCATED) {
        __remove_stream(stream);
        free(stream);
    }
    return result;
}

int setvbuf(FILE *stream, char *buffer, int buffering, size_t size) {
    if (buffering < _IOFBF || buffering > _IONBF || fflush(stream) == EOF)
        return EOF;
    stream->buffering = buffering;
    if (buffering == _IONBF) {
        drop_buffer(stream);
    } else if (buffer && size > PUSHBACK) {
        drop_buffer(stream);
        stream->buffer = (unsigned char *)buffer;
        stream->size = size;
    } else if (!stream->buffer || stream->buffer == stream->spare) {
        drop_buffer(stream);
        stream->buffer = malloc(stream->size = BUFSIZ);
        stream->flags |= stream->buffer ? OWNS_BUFFER : 0;
    }
    return 0;
}

void setbuf(FILE *stream, char *buffer) { setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ); }

int fileno(FILE *stream) { return stream->descriptor; }
