/* Division by a constant, which each machine does in its own way, agrees with division by a variable. */
#include <limits.h>

#include "check.h"

#define COMPARE(T, divisor)                                                               \
    for (int index = 0; index < 200; index++) {                                           \
        static volatile T variable = divisor;                                             \
        T sample = index < 2 ? INT_MAX : index < 4 ? -1 : index * 2654435761u;            \
        T multiple = sample / variable * variable;                                        \
        T dividends[] = {sample + (index & 1u), multiple, multiple - 1u, multiple + 1u};  \
        for (T *x = dividends; x < dividends + 4; x++)                                    \
            CHECK(*x / divisor == *x / variable && *x % divisor == *x % variable);        \
    }

int main(void) {
    COMPARE(int, 3)
    COMPARE(int, -7)
    COMPARE(int, 49)
    COMPARE(int, 65521)
    COMPARE(int, INT_MAX)
    COMPARE(int, INT_MIN)
    COMPARE(unsigned, 2u)
    COMPARE(unsigned, 3u)
    COMPARE(unsigned, 10u)
    COMPARE(unsigned, 0x80000001u)
    COMPARE(unsigned, UINT_MAX)
}
