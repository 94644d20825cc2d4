/* Old-style definitions, scopes that hide typedefs, and declarators that are hard to read. */
#include "check.h"

typedef int T;
struct node;
static count;

mean(a, b, weight) float a; char b; { return (a + b) * weight / 2; }
static int hide(int T) { return sizeof(T) + (T) * 2; }
static char letter(void) { return 'q'; }
static char (*(*table(void))[1])(void) {
    static char (*entries[])(void) = {letter};
    return &entries;
}
inline int twice(int x) { return 2 * x; }
extern int twice(int);
static int first(int rows[static const 1][2]) { return rows[0][1]; }

int apply_to_two(int (*)());
int apply_to_two(int (*function)(int)) { return function(2); }
static int successor(int x) { return x + 1; }
static void (__attribute__((noreturn)) *way_out(void))(void) { return abort; }
enum wide_flags { BIT_31 = 1ULL << 31, BIT_32 = BIT_31 << 1, NEXT, TOP_BITS = ~NEXT >> 60 };

main() {
    register i = 3;
    void (*any)(void) = (void (*)(void))successor;
    CHECK(apply_to_two(successor) == 3 && ((int (*)())any)(2) == 3 && HAS_TYPE(successor, int (*)()) && way_out() == abort);
    CHECK(BIT_32 == 1ULL << 32 && TOP_BITS == 15);
    CHECK(mean(1.0, 5, 2) == 6 && later(4) == 5 && hide(3) == sizeof(int) + 6 && count == 0);
    CHECK((*table())[0]() == 'q' && twice(i) == 6 && first((int[][2]){{1, 2}}) == 2);
    {
        T T = 1;
        struct node { int value; } local;
        local.value = T;
        CHECK(local.value == 1);
    }
    {
        enum { T = 4, U };
        CHECK(T * U == 20);
    }
    for (T T = 0; T < 1; T++) {}
    T año = 2, $price = 3;
    CHECK(a\u00f1o + $price == 5 && !strcmp(__func__, "main"));
    return 0;
}

later(x) { return x + 1; }
