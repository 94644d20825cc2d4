/* Jumps of every kind, and arrays of variable size, which jumps must free. */
#include "check.h"
#include <setjmp.h>

static jmp_buf escape;
void never_defined(void);

static void copy(char *to, const char *from, int count) {
    int rounds = (count + 3) / 4;
    switch (count % 4) {
    case 0: do { *to++ = *from++;
    case 3:      *to++ = *from++;
    case 2:      *to++ = *from++;
    case 1:      *to++ = *from++;
            } while (--rounds);
    }
}

static int trace(int size, int matrix[size][size]) {
    int total = 0;
    for (int (*row)[size] = matrix; row < matrix + size; row++)
        total += (*row)[row - matrix];
    return total;
}

static void descend(int depth) {
    if (depth == 0)
        longjmp(escape, 7);
    descend(depth - 1);
    CHECK(0);
}

static void finish(int depth) {
    if (depth == 0)
        exit(0);
    finish(depth - 1);
    CHECK(0);
}

int main(void) {
    char text[8] = "";
    copy(text, "abcdefg", 7);
    CHECK(!strcmp(text, "abcdefg"));

    int size = 3, matrix[size][size];
    typedef char row[size++];
    for (int i = 0; i < 9; i++)
        matrix[i / 3][i % 3] = i;
    CHECK(trace(3, matrix) == 12 && sizeof matrix == 9 * sizeof(int) && sizeof(row) == 3 && size == 4);

    int rounds = 0;
again: {
        volatile char large[100000 + rounds];
        large[rounds] = 1;
        if (++rounds < 2000)
            goto again;
    }
    if (sizeof(int) == 1)
        never_defined();
    switch (4000000000u + rounds) {
    case 4000002000u: break;
    default: CHECK(0);
    }

    volatile int attempts = 0;
    if (setjmp(escape) != 7 || attempts < 3) {
        attempts++;
        descend(attempts);
    }
    finish(attempts);
}
