/* Arguments in memory, where the stack pointer moves between calls or must be aligned for one. */
#include <stdarg.h>
#include "check.h"

#define OPAQUE __attribute__((noinline, used))

struct large { int words[200]; };
struct one { char a; };
struct two { char a, b; };
struct line { _Alignas(64) int first; int second; };

OPAQUE int ends(struct large large) { return large.words[0] + large.words[199]; }

OPAQUE int sum(int count, ...) {
    va_list list;
    va_start(list, count);
    int total = 0;
    while (count--) total += va_arg(list, int);
    va_end(list);
    return total;
}

OPAQUE void around_an_array(struct large *large, int length) {
    for (int round = 0; round < 3; round++) {
        int before = ends(*large) + sum(18, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, round);
        volatile char array[length + 64 * round];
        array[length - 1] = 5;
        large->words[199]++;
        int after = ends(*large) + sum(18, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, round);
        CHECK(after == before + 2 && array[length - 1] == 5);
    }
}

OPAQUE int small_structs(int pairs, ...) {
    va_list list;
    va_start(list, pairs);
    int total = 0;
    while (pairs--) total += va_arg(list, struct one).a, total += va_arg(list, struct two).b;
    va_end(list);
    return total;
}

OPAQUE int aligned_struct(int skipped, ...) {
    va_list list;
    va_start(list, skipped);
    while (skipped--) va_arg(list, int);
    int result = va_arg(list, struct line).second;
    result += va_arg(list, int);
    va_end(list);
    return result;
}

OPAQUE void at_depth(int depth) {
    struct line line = {1, 20};
    CHECK(aligned_struct(0, line, 3) == 23 && aligned_struct(7, 0, 0, 0, 0, 0, 0, 0, line, 4) == 24);
    volatile char padding[16 * depth + 1];
    padding[0] = 1;
    CHECK(aligned_struct(0, line, 3) == 23 && padding[0]);
}

int main(void) {
    struct large large = {{1, [199] = 2}};
    around_an_array(&large, 1000);
    struct one o = {1};
    struct two t = {9, 2};
    CHECK(small_structs(10, o, t, o, t, o, t, o, t, o, t, o, t, o, t, o, t, o, t, o, t) == 30);
    for (int depth = 0; depth < 4; depth++) at_depth(depth);
}
