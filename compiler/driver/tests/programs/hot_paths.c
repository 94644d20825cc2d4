/* Shapes that the passes for hot code and for recursion rewrite. Each also takes its rare way. */
#include "check.h"

static volatile int many = 3000;

static int interpret(const unsigned char *code) {
    static void *const handlers[] = {&&stop, &&add, &&triple, &&add};
    int total = 0;
    goto *handlers[1];
add:
    total++;
    goto *handlers[*code++];
triple:
    total *= 3;
    goto *handlers[*code++ & 3];
stop:
    return total;
}

static unsigned factorial(unsigned n) { return n < 2 ? 1 : n * factorial(n - 1); }
static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
static int mixed(int n) { return n == 0 ? 1 : n % 3 == 0 ? mixed(n - 1) : n % 3 == 1 ? 2 * mixed(n - 1) : n + mixed(n - 1); }
static unsigned char wrapping(int n) { return n ? 100 + wrapping(n - 1) : 0; }

static int depth;
static int deepest(int n) {
    depth++;
    if (n == 0)
        return 0;
    int below = deepest(n - 1);
    return below + depth;
}

static int scale = 1;
__attribute__((noinline)) static void rescale(void) { scale++; }

__attribute__((noinline)) static int sum(int count, int mode) {
    int total = 0;
    for (int index = 1; index <= count; index++) {
        if (mode == 1)
            total--;
        if (index % 1000 == 0)
            rescale();
        total += scale;
    }
    return total;
}

int main(void) {
    static const unsigned char code[] = {2, 7, 2, 1, 0};
    CHECK(interpret(code) == 13);
    CHECK(factorial(many / 300) == 3628800 && fibonacci(many / 150) == 6765);
    CHECK(mixed(many / 500) == 13 && wrapping(many / 1000) == 44 && deepest(many / 1000) == 12);
    CHECK(sum(many, 0) == 6003 && sum(many / 100, 1) == 90);
    return 0;
}
