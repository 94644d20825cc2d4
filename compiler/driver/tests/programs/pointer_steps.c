/* Loops that step pointers through floating-point arrays, which the i860 does with auto-increment. */
#include <stdlib.h>

__attribute__((noinline)) static const double *scale(double *to, const double *from, int count) {
    while (count-- > 0)
        *to++ = *from++ * 2;
    return from;
}

__attribute__((noinline)) static float sum_of_every_third(const float *next, int count) {
    float sum = 0;
    for (; count > 0; count--, next += 3)
        sum += next[0] - next[1];
    return sum;
}

int main(void) {
    double from[20], to[21] = {0};
    float mixed[60];
    for (int index = 0; index < 60; index++)
        mixed[index] = index * index, from[index / 3] = index / 3;
    for (volatile int count = 0; count <= 20; count++) {
        if (scale(to, from, count) != from + count || to[count] != 0 || (count && to[count - 1] != 2 * (count - 1)))
            abort();
        if (sum_of_every_third(mixed, count) != 2 * count - 3 * count * count)
            abort();
    }
    return 0;
}
