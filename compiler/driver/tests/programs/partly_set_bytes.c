/* A struct of three bytes travels in pieces, whose unused bits must not leak into each other. */
#include <stdarg.h>

struct triple { char first, second, third; };

__attribute__((noinline)) static int sum(int count, ...) {
    va_list arguments;
    int total = 0;
    va_start(arguments, count);
    while (count--) {
        struct triple next = va_arg(arguments, struct triple);
        total += next.first + 10 * next.second + 100 * next.third;
    }
    va_end(arguments);
    return total;
}

int main(void) {
    struct triple all[2];
    all[0].first = 1, all[0].second = 2, all[0].third = 3;
    all[1].first = 4, all[1].second = 5, all[1].third = 6;
    return sum(2, all[0], all[1]) != 975;
}
