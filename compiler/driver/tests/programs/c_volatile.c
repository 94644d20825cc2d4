/* Volatile aggregates are read and written whole, every time. */
#include "check.h"
#include <setjmp.h>

struct pair { int a, b; };
struct mixed { char tag[3]; volatile short count; };
struct __attribute__((packed)) odd { char first; struct pair pair; };

static jmp_buf back;

static int sum(struct pair pair) { return pair.a + pair.b; }
static struct pair fetch(volatile struct pair *pair) { return *pair; }
__attribute__((noinline)) static void leave(void) { longjmp(back, 1); }

int main(void) {
    volatile struct pair whole = {1, 2};
    volatile struct pair zeroed = {0};
    struct mixed part = {"ab", 3};
    volatile double _Complex number = 1;
    volatile union { unsigned all; unsigned char bytes[4]; } either = {0};
    if (!setjmp(back)) {
        whole = (struct pair){3, 4};
        part = (struct mixed){"cd", 5};
        number += 2;
        either = (__typeof__(either)){7};
        leave();
    }
    CHECK(sum(whole) == 7 && fetch(&whole).b == 4 && sum(zeroed) == 0);
    CHECK(part.count == 5 && number == 3 && either.all == 7);

    volatile struct odd odd = {1, {2, 3}};
    whole = odd.pair;
    odd.pair = zeroed = whole;
    CHECK(sum(odd.pair) == 5 && zeroed.a == 2 && odd.first == 1);

    volatile struct { struct pair pairs[100]; } large = {{[0 ... 98] = {8, 9}}}, other;
    other = large;
    CHECK(other.pairs[98].b == 9 && other.pairs[99].a == 0);
}
