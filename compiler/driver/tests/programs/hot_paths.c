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

static short shorts[200], copies[200];
__attribute__((noinline)) static char *fill(char *at, int count, char byte) {
    while (count-- > 0)
        *at++ = byte;
    return at;
}

static void check_block_moves(int count) {
    char text[120] = "";
    CHECK(fill(text + 1, count, 'x') == text + 101 && fill(text, -count, 'y') == text && strlen(text + 1) == 100 && !*text);
    for (int index = 2; index <= count; index++)
        shorts[index] = -1;
    for (int index = 0; index < count; index++)
        copies[index + 1] = shorts[index];
    CHECK(!shorts[1] && shorts[100] == -1 && !shorts[101] && !copies[2] && copies[3] == -1 && copies[100] && !copies[101]);
}

/* Training never takes the long way, so that moves to the section of cold code. The second run does. */
static void check_unreached_code(void) {
    FILE *profile = fopen("prof.dat", "rb");
    for (int round = 0; profile && round < 6; round++) {
        char text[20];
        switch (round) {
        case 0: CHECK(sprintf(text, "%d", many) == 4); break;
        case 1: CHECK(strtol("12", 0, 8) == 10); break;
        case 2: CHECK(fgetc(profile) == 'I'); break;
        case 3: CHECK(strtod("0.5", 0) == 0.5); break;
        case 4: CHECK(ftell(profile) == 1); break;
        }
    }
}

int main(void) {
    check_block_moves(many / 30);
    check_unreached_code();
    static const unsigned char code[] = {2, 7, 2, 1, 0};
    CHECK(interpret(code) == 13);
    CHECK(factorial(many / 300) == 3628800 && fibonacci(many / 150) == 6765);
    CHECK(mixed(many / 500) == 13 && wrapping(many / 1000) == 44 && deepest(many / 1000) == 12);
    CHECK(sum(many, 0) == 6003 && sum(many / 100, 1) == 90);
    return 0;
}
