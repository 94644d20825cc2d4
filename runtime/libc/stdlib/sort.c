/* Sorting and searching arrays. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef int comparison(const void *, const void *);

void *bsearch(const void *key, const void *array, size_t count, size_t size, comparison *compare) {
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = low + (high - low) / 2;
        const char *element = (const char *)array + middle * size;
        int order = compare(key, element);
        if (order == 0)
            return (void *)element;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}

static void merge_sort(char *array, size_t count, size_t size, comparison *compare, char *spare) {
    if (count < 2)
        return;
    char *left = array, *middle = array + count / 2 * size, *right = middle, *end = array + count * size, *to = spare;
    merge_sort(left, count / 2, size, compare, spare);
    merge_sort(right, count - count / 2, size, compare, spare);
    int is_word = size == sizeof(int) && (uintptr_t)array % sizeof(int) == 0;
    for (; left != middle && right != end; to += size) {
        char *from = compare(left, right) <= 0 ? (left += size) : (right += size);
        if (is_word)
            *(int *)to = ((int *)from)[-1];
        else
            memcpy(to, from - size, size);
    }
    /* What remains of the right half is already in its place. */
    memcpy(to, left, middle - left);
    memcpy(array, spare, right - array);
}

static void swap(char *left, char *right, size_t size) {
    for (; size > 0; size--) {
        char kept = *left;
        *left++ = *right;
        *right++ = kept;
    }
}

static void sift_down(char *heap, size_t parent, size_t count, size_t size, comparison *compare) {
    for (size_t child; (child = 2 * parent + 1) < count; parent = child) {
        child += child + 1 < count && compare(heap + child * size, heap + (child + 1) * size) < 0;
        if (compare(heap + parent * size, heap + child * size) >= 0)
            return;
        swap(heap + parent * size, heap + child * size, size);
    }
}

static void heap_sort(char *array, size_t count, size_t size, comparison *compare) {
    for (size_t parent = count / 2; parent-- > 0;)
        sift_down(array, parent, count, size, compare);
    while (count-- > 1) {
        swap(array, array + count * size, size);
        sift_down(array, 0, count, size, compare);
    }
}

/* Stable while there is memory, like glibc's, so that programs order equal elements alike on every target. */
void qsort(void *array, size_t count, size_t size, comparison *compare) {
    int small[128];
    char *spare = count * size <= sizeof small ? (char *)small : malloc(count * size);
    if (spare)
        merge_sort(array, count, size, compare, spare);
    else
        heap_sort(array, count, size, compare);
    if (spare != (char *)small)
        free(spare);
}
