/* Moving bytes between streams' buffers and their files. */
#define _GNU_SOURCE
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "stream.h"

extern void (*__flush_streams)(void);

static unsigned char input_buffer[BUFSIZ], output_buffer[BUFSIZ];

static FILE error = {.descriptor = 2, .flags = WRITABLE, .buffering = _IONBF};
static FILE output = {
    .buffer = output_buffer, .size = BUFSIZ, .descriptor = 1, .flags = WRITABLE, .buffering = BUFFERING_UNDECIDED, .next = &error,
};
static FILE input = {.buffer = input_buffer, .size = BUFSIZ, .flags = READABLE, .next = &output};
static FILE *streams = &input;

FILE *stdin = &input, *stdout = &output, *stderr = &error;

void __add_stream(FILE *stream) {
    stream->next = streams;
    streams = stream;
}

void __remove_stream(FILE *stream) {
    for (FILE **link = &streams; *link; link = &(*link)->next)
        if (*link == stream) {
            *link = stream->next;
            return;
        }
}

static int fail(FILE *stream) {
    stream->flags |= FAILED;
    return EOF;
}

static size_t write_all(FILE *stream, const unsigned char *bytes, size_t size) {
    size_t done = 0;
    while (done < size) {
        ssize_t count = write(stream->descriptor, bytes + done, size - done);
        if (count <= 0) {
            fail(stream);
            break;
        }
        done += count;
    }
    return done;
}

int fflush(FILE *stream) {
    int result = 0;
    if (!stream) {
        for (stream = streams; stream; stream = stream->next)
            result |= stream->write_next ? fflush(stream) : 0;
    } else if (stream->write_next) {
        size_t size = stream->write_next - stream->buffer;
        stream->write_next = stream->write_end = NULL;
        result = write_all(stream, stream->buffer, size) == size ? 0 : EOF;
    } else if (stream->read_next == stream->read_end || lseek(stream->descriptor, stream->read_next - stream->read_end, SEEK_CUR) >= 0) {
        stream->read_next = stream->read_end = NULL;
    }
    return result;
}

static void flush_all(void) { fflush(NULL); }

/* Makes the stream idle and gives it a buffer, if it allows `use`. */
static int prepare(FILE *stream, enum stream_flags use) {
    if (!(stream->flags & use)) {
        errno = EBADF;
        return fail(stream);
    }
    __flush_streams = flush_all;
    if (!stream->buffer) {
        stream->buffer = stream->spare;
        stream->size = sizeof stream->spare;
    }
    if (stream->buffering == BUFFERING_UNDECIDED) {
        int kept = errno;
        stream->buffering = isatty(stream->descriptor) ? _IOLBF : _IOFBF;
        errno = kept;
    }
    return fflush(stream);
}

int __fill_stream(FILE *stream) {
    if (stream->flags & (IS_STRING | AT_END) || prepare(stream, READABLE) == EOF)
        return EOF;
    /* A prompt must appear before the program waits for its answer. */
    if (output.buffering == _IOLBF)
        fflush(&output);
    stream->read_next = stream->read_end = stream->buffer + PUSHBACK;
    ssize_t count = read(stream->descriptor, stream->read_next, stream->size - PUSHBACK);
    if (count <= 0) {
        stream->flags |= count == 0 ? AT_END : FAILED;
        return EOF;
    }
    stream->read_end += count;
    return 0;
}

static int start_writing(FILE *stream) {
    if (prepare(stream, WRITABLE) == EOF)
        return EOF;
    stream->read_next = stream->read_end = NULL;
    stream->write_next = stream->buffer;
    stream->write_end = stream->buffer + stream->size;
    return 0;
}

int ungetc(int c, FILE *stream) {
    if (c == EOF)
        return EOF;
    if (!stream->read_next) {
        if (prepare(stream, READABLE) == EOF)
            return EOF;
        stream->read_next = stream->read_end = stream->buffer + PUSHBACK;
    }
    if (stream->read_next == stream->buffer)
        return EOF;
    stream->flags &= ~AT_END;
    return *--stream->read_next = c;
}

size_t fread(void *block, size_t size, size_t count, FILE *stream) {
    size_t wanted = size * count, done = 0;
    while (done < wanted && (stream->read_next != stream->read_end || __fill_stream(stream) != EOF)) {
        size_t ready = stream->read_end - stream->read_next, step = ready < wanted - done ? ready : wanted - done;
        memcpy((char *)block + done, stream->read_next, step);
        stream->read_next += step;
        done += step;
    }
    return done == 0 ? 0 : done == wanted ? count : done / size;
}

size_t fwrite(const void *block, size_t size, size_t count, FILE *stream) {
    size_t total = size * count, room = stream->write_end - stream->write_next;
    if (total == 0)
        return 0;
    if (total > room) {
        if (stream->flags & IS_STRING)
            total = room;
        else if (start_writing(stream) == EOF)
            return 0;
        else if (total > stream->size)
            return write_all(stream, block, total) / size;
    }
    stream->write_next = mempcpy(stream->write_next, block, total);
    int is_due = stream->buffering == _IONBF || (stream->buffering == _IOLBF && memchr(block, '\n', total));
    return is_due && fflush(stream) == EOF ? 0 : count;
}
