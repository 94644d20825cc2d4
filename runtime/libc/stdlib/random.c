/* An additive lagged Fibonacci generator with glibc's parameters, so that a seed gives the same numbers natively. */
#include <stdint.h>
#include <stdlib.h>

enum { LONG_LAG = 31, SHORT_LAG = 3, WARM_UP = 10 * LONG_LAG };

static uint32_t history[LONG_LAG];
static int oldest, is_seeded;

long random(void) {
    if (!is_seeded)
        srandom(1);
    int newest = oldest + SHORT_LAG - (oldest >= LONG_LAG - SHORT_LAG ? LONG_LAG : 0);
    history[newest] += history[oldest];
    oldest = oldest == LONG_LAG - 1 ? 0 : oldest + 1;
    return history[newest] >> 1;
}

void srandom(unsigned seed) {
    history[0] = seed ? seed : 1;
    for (int index = 1; index < LONG_LAG; index++) {
        int32_t next = 16807LL * (int32_t)history[index - 1] % INT32_MAX;
        history[index] = next < 0 ? next + INT32_MAX : next;
    }
    oldest = 0;
    is_seeded = 1;
    for (int round = 0; round < WARM_UP; round++)
        random();
}

int rand(void) { return random(); }
void srand(unsigned seed) { srandom(seed); }
