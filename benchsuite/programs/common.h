/* What several of the suite's own programs need. */
#pragma once

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

static inline _Noreturn void fail(const char *message, const char *subject) {
    fprintf(stderr, "%s: %.40s\n", message, subject);
    exit(2);
}

static inline void require(int condition, const char *message) {
    if (!condition)
        fail("cannot go on", message);
}

static inline void *resize(void *block, size_t size) {
    block = realloc(block, size);
    require(block != NULL, "out of memory");
    return block;
}

static inline char *copy_text(const char *text, size_t length) {
    char *copy = resize(NULL, length + 1);
    copy[length] = '\0';
    return memcpy(copy, text, length);
}

static inline FILE *open_file(const char *name) {
    FILE *file = fopen(name, "rb");
    if (!file)
        fail("cannot read", name);
    return file;
}

/* The whole file, as a string that the caller frees. */
static inline char *read_file(const char *name) {
    FILE *file = open_file(name);
    char *text = NULL;
    size_t length = 0, capacity = 0;
    while (length == capacity) {
        capacity = 4 * capacity + 65536;
        text = resize(text, capacity);
        length += fread(text + length, 1, capacity - length, file);
    }
    fclose(file);
    text[length] = '\0';
    return text;
}

/* Cuts the next line off a text, or gives NULL at its end. */
static inline char *next_line(char **text) {
    char *line = *text, *end = line;
    while (*end && *end != '\n')
        end++;
    if (!*line)
        return NULL;
    *text = *end ? end + 1 : end;
    *end = '\0';
    return line;
}

static inline int max(int a, int b) { return a > b ? a : b; }

static inline void put_text(const char *text) {
    while (*text)
        putchar(*text++);
}

/* Much cheaper than printf, whose time would hide the program's own. */
static inline void put_number(const char *prefix, int number) {
    char digits[12], *first = digits + sizeof digits;
    unsigned rest = number < 0 ? -number : number;
    *--first = '\0';
    do
        *--first = '0' + rest % 10;
    while (rest /= 10);
    if (number < 0)
        *--first = '-';
    put_text(prefix);
    put_text(first);
}
