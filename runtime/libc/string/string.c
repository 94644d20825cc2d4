/* Measuring, copying and comparing strings. */
#define _GNU_SOURCE
#include <stdlib.h>
#include <string.h>

#include "word.h"

size_t strlen(const char *string) {
    const char *end = string;
    for (; !is_aligned(end); end++)
        if (!*end)
            return end - string;
    while (!has_zero_byte(*(const word *)end))
        end += sizeof(word);
    while (*end)
        end++;
    return end - string;
}

size_t strnlen(const char *string, size_t most) {
    const char *end = memchr(string, '\0', most);
    return end ? (size_t)(end - string) : most;
}

char *stpcpy(char *to, const char *from) {
    if (is_aligned(to) && is_aligned(from))
        for (; !has_zero_byte(*(const word *)from); to += sizeof(word), from += sizeof(word))
            *(word *)to = *(const word *)from;
    while ((*to = *from++))
        to++;
    return to;
}

char *strcpy(char *to, const char *from) {
    stpcpy(to, from);
    return to;
}

char *stpncpy(char *to, const char *from, size_t size) {
    size_t length = strnlen(from, size);
    return memset(mempcpy(to, from, length), '\0', size - length);
}

char *strncpy(char *to, const char *from, size_t size) {
    stpncpy(to, from, size);
    return to;
}

char *strcat(char *to, const char *from) {
    stpcpy(to + strlen(to), from);
    return to;
}

char *strncat(char *to, const char *from, size_t most) {
    *(char *)mempcpy(to + strlen(to), from, strnlen(from, most)) = '\0';
    return to;
}

char *strndup(const char *string, size_t most) {
    size_t length = strnlen(string, most);
    char *copy = malloc(length + 1);
    if (copy)
        *(char *)mempcpy(copy, string, length) = '\0';
    return copy;
}

char *strdup(const char *string) { return strndup(string, (size_t)-1); }

int strcmp(const char *left, const char *right) {
    for (;;) {
        unsigned char a = *left++, b = *right++;
        if (a != b || !a)
            return a - b;
    }
}

int strncmp(const char *left, const char *right, size_t most) {
    for (; most > 0; most--) {
        unsigned char a = *left++, b = *right++;
        if (a != b || !a)
            return a - b;
    }
    return 0;
}

int strcoll(const char *left, const char *right) { return strcmp(left, right); }

size_t strxfrm(char *to, const char *from, size_t size) {
    size_t length = strlen(from);
    if (length < size)
        strcpy(to, from);
    return length;
}
