/* Blocks of memory. */
#define _GNU_SOURCE
#include <string.h>

#include "word.h"

/* Below this, aligning costs more than it saves. */
enum { SHORT_BLOCK = 12 };

/* The word that starts `bits` into `first` and runs on into `second`. */
static inline word straddling(word first, word second, unsigned bits) {
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    return first << bits | second >> (32 - bits);
#else
    return first >> bits | second << (32 - bits);
#endif
}

static inline void copy_words(word *to, const word *from, size_t count) {
    for (const word *end = from + (count & ~3); from != end; from += 4, to += 4) {
        word a = from[0], b = from[1], c = from[2], d = from[3];
        to[0] = a, to[1] = b, to[2] = c, to[3] = d;
    }
    for (const word *end = from + (count & 3); from != end;)
        *to++ = *from++;
}

static inline void copy_unaligned_words(word *to, const unsigned char *bytes, size_t count) {
    unsigned skipped = (uintptr_t)bytes % sizeof(word);
    const word *from = (const word *)(bytes - skipped);
    word previous = *from++;
    for (word *end = to + count; to != end;) {
        word next = *from++;
        *to++ = straddling(previous, next, 8 * skipped);
        previous = next;
    }
}

/* It works upward, which memmove relies on. */
void *memcpy(void *destination, const void *source, size_t size) {
    unsigned char *to = destination, *end = to + size;
    const unsigned char *from = source;
    if (size >= SHORT_BLOCK) {
        while (!is_aligned(to))
            *to++ = *from++;
        size_t words = (size_t)(end - to) / sizeof(word);
        if (is_aligned(from))
            copy_words((word *)to, (const word *)from, words);
        else
            copy_unaligned_words((word *)to, from, words);
        to += words * sizeof(word);
        from += words * sizeof(word);
    }
    while (to != end)
        *to++ = *from++;
    return destination;
}

void *memmove(void *destination, const void *source, size_t size) {
    if ((uintptr_t)destination - (uintptr_t)source >= size)
        return memcpy(destination, source, size);
    unsigned char *start = destination, *to = start + size;
    const unsigned char *from = (const unsigned char *)source + size;
    if (size >= SHORT_BLOCK && (to - from) % sizeof(word) == 0) {
        while (!is_aligned(to))
            *--to = *--from;
        while ((size_t)(to - start) >= sizeof(word))
            *(word *)(to -= sizeof(word)) = *(const word *)(from -= sizeof(word));
    }
    while (to != start)
        *--to = *--from;
    return destination;
}

void *memset(void *block, int byte, size_t size) {
    unsigned char *to = block, *end = to + size;
    if (size >= SHORT_BLOCK) {
        while (!is_aligned(to))
            *to++ = byte;
        word bytes = repeat_byte(byte), *words = (word *)to;
        size_t count = (size_t)(end - to) / sizeof(word);
        for (word *last = words + (count & ~3); words != last; words += 4)
            words[0] = words[1] = words[2] = words[3] = bytes;
        for (word *last = words + (count & 3); words != last;)
            *words++ = bytes;
        to = (unsigned char *)words;
    }
    while (to != end)
        *to++ = byte;
    return block;
}

int memcmp(const void *first, const void *second, size_t size) {
    const unsigned char *left = first, *right = second, *end = left + size;
    if (is_aligned(left) && is_aligned(right))
        for (const unsigned char *last = left + (size & ~3); left != last && *(const word *)left == *(const word *)right;)
            left += sizeof(word), right += sizeof(word);
    for (; left != end; left++, right++)
        if (*left != *right)
            return *left - *right;
    return 0;
}

void *memchr(const void *block, int byte, size_t size) {
    for (const unsigned char *next = block, *end = next + size; next != end; next++)
        if (*next == (unsigned char)byte)
            return (void *)next;
    return NULL;
}

void *mempcpy(void *to, const void *from, size_t size) { return (char *)memcpy(to, from, size) + size; }

void *memccpy(void *to, const void *from, int last, size_t size) {
    const char *found = memchr(from, last, size);
    void *end = mempcpy(to, from, found ? (size_t)(found + 1 - (const char *)from) : size);
    return found ? end : NULL;
}
