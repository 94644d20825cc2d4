/* Looking at four bytes at a time. */
#pragma once

#include <stdint.h>

typedef uint32_t word;

static inline int is_aligned(const void *pointer) { return (uintptr_t)pointer % sizeof(word) == 0; }

static inline word repeat_byte(unsigned char byte) {
    word pair = (word)byte << 8 | byte;
    return pair << 16 | pair;
}

/* Subtracting one sets the top bit of a byte that was clear only if a zero byte borrows. */
static inline word has_zero_byte(word bytes) { return (bytes - 0x01010101) & ~bytes & 0x80808080; }
