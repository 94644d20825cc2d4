/*
 * malloc and free.
 *
 * The heap is a row of chunks, each starting with its size. A free chunk is merged with its free neighbours and
 * waits in a bin for its size. Small chunks first wait unmerged on quick lists, which makes the usual malloc and free
 * a few instructions each; those lists are emptied before the heap may grow.
 */
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct chunk {
    /* The last word of the chunk before, and valid only if that one is free. */
    size_t previous_size;
    size_t size_and_flags;
    /* In a chunk that is in use, the caller's data starts here. */
    struct chunk *next, **link_to_here;
};

enum { IN_USE = 1, PREVIOUS_IN_USE = 2, FLAGS = 7 };
enum { ALIGNMENT = 8, DATA_OFFSET = 8, SMALLEST = sizeof(struct chunk), LARGEST_QUICK = 256 };
enum { BIN_COUNT = 128, EXACT_BINS = 32, GROWTH = 128 << 10, LARGEST_REQUEST = 0x7f000000 };

static struct chunk *quick_lists[LARGEST_QUICK / ALIGNMENT + 1];
static struct chunk *bins[BIN_COUNT];
/* A clear bit means that the bin is empty. */
static uint32_t bins_in_use[BIN_COUNT / 32];
/* The free chunk that the last request was cut from. It is in no bin, and counts as in use. */
static struct chunk *reserve;
/* The empty chunk, always in use, that ends the heap. */
static struct chunk *fence;

static size_t size_of(const struct chunk *chunk) { return chunk->size_and_flags & ~FLAGS; }
static struct chunk *beyond(void *start, ptrdiff_t bytes) { return (struct chunk *)((char *)start + bytes); }
static struct chunk *following(struct chunk *chunk) { return beyond(chunk, size_of(chunk)); }

static size_t size_for(size_t request) {
    size_t size = (request + sizeof(size_t) + ALIGNMENT - 1) & -ALIGNMENT;
    return size < SMALLEST ? SMALLEST : size;
}

/* A bin for each small size, and then four for each power of two. */
static unsigned bin_for(size_t size) {
    unsigned bin = 0;
    for (size /= ALIGNMENT; size >= 2 * EXACT_BINS; size /= 2)
        bin += 4;
    return size < EXACT_BINS ? size : bin + EXACT_BINS + (size - EXACT_BINS) / (EXACT_BINS / 4);
}

static void take_from_bin(struct chunk *chunk) {
    *chunk->link_to_here = chunk->next;
    if (chunk->next)
        chunk->next->link_to_here = chunk->link_to_here;
}

static void put_in_bin(struct chunk *chunk) {
    unsigned bin = bin_for(size_of(chunk));
    chunk->next = bins[bin];
    chunk->link_to_here = &bins[bin];
    if (chunk->next)
        chunk->next->link_to_here = &chunk->next;
    bins[bin] = chunk;
    bins_in_use[bin / 32] |= 1u << bin % 32;
}

static void absorb_following_if_free(struct chunk *chunk) {
    struct chunk *next = following(chunk);
    if (next->size_and_flags & IN_USE)
        return;
    take_from_bin(next);
    chunk->size_and_flags += size_of(next);
    following(chunk)->size_and_flags |= PREVIOUS_IN_USE;
}

static void release(struct chunk *chunk) {
    absorb_following_if_free(chunk);
    size_t size = size_of(chunk);
    if (!(chunk->size_and_flags & PREVIOUS_IN_USE)) {
        size += chunk->previous_size;
        chunk = beyond(chunk, -chunk->previous_size);
        take_from_bin(chunk);
    }
    chunk->size_and_flags = size | PREVIOUS_IN_USE;
    following(chunk)->previous_size = size;
    following(chunk)->size_and_flags &= ~PREVIOUS_IN_USE;
    put_in_bin(chunk);
}

/* Cuts a chunk in use down to `size`. Returns the rest, also in use, or null if that would be too small. */
static struct chunk *split(struct chunk *chunk, size_t size) {
    size_t spare = size_of(chunk) - size;
    if (spare < SMALLEST)
        return NULL;
    chunk->size_and_flags -= spare;
    struct chunk *rest = beyond(chunk, size);
    rest->size_and_flags = spare | IN_USE | PREVIOUS_IN_USE;
    return rest;
}

static void trim(struct chunk *chunk, size_t size) {
    struct chunk *rest = split(chunk, size);
    if (rest)
        release(rest);
}

static struct chunk *take_fitting(size_t size) {
    for (unsigned bin = bin_for(size); bin < BIN_COUNT; bin++) {
        uint32_t ahead = bins_in_use[bin / 32] >> bin % 32;
        if (!(ahead & 1)) {
            bin |= ahead ? 0 : 31;
            continue;
        }
        if (!bins[bin])
            bins_in_use[bin / 32] &= ~(1u << bin % 32);
        for (struct chunk *chunk = bins[bin]; chunk; chunk = chunk->next)
            if (size_of(chunk) >= size) {
                take_from_bin(chunk);
                chunk->size_and_flags |= IN_USE;
                following(chunk)->size_and_flags |= PREVIOUS_IN_USE;
                return chunk;
            }
    }
    return NULL;
}

static void empty_quick_lists(void) {
    for (struct chunk **list = quick_lists; list <= &quick_lists[LARGEST_QUICK / ALIGNMENT]; list++)
        while (*list) {
            struct chunk *chunk = *list;
            *list = chunk->next;
            release(chunk);
        }
}

static int grow(size_t size) {
    size = (size + GROWTH) & -4096;
    char *start = sbrk(size + SMALLEST);
    if (start == (char *)-1)
        return 0;
    /* The program may have moved the break itself, in which case a new row of chunks starts. */
    if (!fence || start != (char *)fence + DATA_OFFSET) {
        fence = beyond(start, -(uintptr_t)start % ALIGNMENT);
        fence->size_and_flags = IN_USE | PREVIOUS_IN_USE;
    }
    struct chunk *chunk = fence;
    chunk->size_and_flags += (start + size + SMALLEST - DATA_OFFSET - (char *)chunk) & -ALIGNMENT;
    fence = following(chunk);
    fence->size_and_flags = IN_USE | PREVIOUS_IN_USE;
    release(chunk);
    return 1;
}

__attribute__((noinline)) static void *allocate(size_t request) {
    size_t size = size_for(request);
    struct chunk *chunk = reserve;
    if (request > LARGEST_REQUEST) {
        errno = ENOMEM;
        return NULL;
    }
    if (!chunk || size > LARGEST_QUICK || size > size_of(chunk)) {
        if (reserve)
            release(reserve);
        reserve = NULL;
        if (!(chunk = take_fitting(size)))
            empty_quick_lists();
        while (!chunk && !(chunk = take_fitting(size)))
            if (!grow(size))
                return NULL;
    }
    reserve = split(chunk, size);
    return beyond(chunk, DATA_OFFSET);
}

void *malloc(size_t request) {
    if (request <= LARGEST_QUICK - sizeof(size_t)) {
        struct chunk **list = &quick_lists[size_for(request) / ALIGNMENT], *chunk = *list;
        if (chunk) {
            *list = chunk->next;
            return beyond(chunk, DATA_OFFSET);
        }
    }
    return allocate(request);
}

void free(void *data) {
    if (!data)
        return;
    struct chunk *chunk = beyond(data, -DATA_OFFSET);
    if (size_of(chunk) > LARGEST_QUICK) {
        release(chunk);
        return;
    }
    struct chunk **list = &quick_lists[size_of(chunk) / ALIGNMENT];
    chunk->next = *list;
    *list = chunk;
}

__attribute__((noinline)) static void *resize(void *data, size_t request) {
    struct chunk *chunk = beyond(data, -DATA_OFFSET);
    size_t kept = size_of(chunk) - sizeof(size_t);
    if (request <= LARGEST_REQUEST) {
        size_t size = size_for(request);
        if (size > size_of(chunk) && size > LARGEST_QUICK) {
            if (following(chunk) == reserve) {
                release(reserve);
                reserve = NULL;
            }
            absorb_following_if_free(chunk);
        }
        if (size <= size_of(chunk)) {
            trim(chunk, size);
            return data;
        }
    }
    void *moved = malloc(request);
    if (moved) {
        memcpy(moved, data, kept);
        free(data);
    }
    return moved;
}

void *realloc(void *data, size_t request) {
    if (!data)
        return malloc(request);
    if (request > 0)
        return resize(data, request);
    free(data);
    return NULL;
}

void *calloc(size_t count, size_t size) {
    int overflows = (count | size) >> 16 && size && count > SIZE_MAX / size;
    void *data = malloc(overflows ? SIZE_MAX : count * size);
    return data ? memset(data, 0, count * size) : NULL;
}

int posix_memalign(void **result, size_t alignment, size_t request) {
    if (alignment == 0 || alignment & (alignment - 1))
        return EINVAL;
    char *data = (request | alignment) > LARGEST_REQUEST ? NULL : malloc(request + alignment + 2 * SMALLEST);
    if (!data)
        return ENOMEM;
    size_t skipped = SMALLEST + -((uintptr_t)data + SMALLEST) % alignment;
    struct chunk *front = beyond(data, -DATA_OFFSET), *chunk = split(front, skipped);
    release(front);
    trim(chunk, size_for(request));
    *result = data + skipped;
    return 0;
}

void *aligned_alloc(size_t alignment, size_t request) {
    void *data = NULL;
    int error = posix_memalign(&data, alignment, request);
    if (error)
        errno = error;
    return data;
}
