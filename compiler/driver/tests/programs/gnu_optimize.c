/* A function may ask for a looser language than the rest of its file has. */
#include "check.h"

int value;
int *as_int = &value;
float *as_float = (float *)&value;

__attribute__((optimize("O2", "-fno-strict-aliasing"))) static void clear(void) { *as_float = 0; }

#pragma GCC push_options
#pragma GCC optimize("wrapv")
static int can_grow(int n) { return n + 1 > n; }
#pragma GCC pop_options

int main(void) {
    volatile int largest = __INT_MAX__;
    *as_int = 1;
    clear();
    CHECK(*as_int == 0 && !can_grow(largest));
}
