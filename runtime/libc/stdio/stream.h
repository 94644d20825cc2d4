/* The inside of a FILE. */
#pragma once

#include <stdio.h>

enum stream_flags {
    READABLE = 1,
    WRITABLE = 2,
    APPENDS = 4,
    AT_END = 8,
    FAILED = 16,
    OWNS_BUFFER = 32,
    IS_ALLOCATED = 64,
    /* The buffer is all there is: sprintf and sscanf. */
    IS_STRING = 128
};

/* Line buffered if it turns out to be a terminal. */
enum { BUFFERING_UNDECIDED = -1 };

/* How many characters ungetc can always take. */
enum { PUSHBACK = 8 };

/* A stream is reading, writing or idle, so at most one pair of pointers is not null. */
struct __stream {
    unsigned char *read_next, *read_end;
    unsigned char *write_next, *write_end;
    unsigned char *buffer;
    size_t size;
    int descriptor, flags, buffering;
    FILE *next;
    /* As fwide gives it. */
    int orientation;
    /* The buffer of an unbuffered stream. */
    unsigned char spare[PUSHBACK + 1];
};

/* Reads more into an empty buffer. Returns EOF if there is no more. */
int __fill_stream(FILE *);

void __add_stream(FILE *);
void __remove_stream(FILE *);
