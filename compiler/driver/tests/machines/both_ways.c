/* Compiled twice, by two compilers, with SELF and OTHER exchanged: each side calls the other in every way. */
#include <stdarg.h>

#define JOIN(side, name) side##_##name
#define NAMED(side, name) JOIN(side, name)
#define BOTH(result, name, ...) result NAMED(OTHER, name)(__VA_ARGS__), NAMED(SELF, name)(__VA_ARGS__); result NAMED(SELF, name)(__VA_ARGS__)
#define CALL(name) NAMED(OTHER, name)

struct tiny { char a, b, c; };
struct mixed { short a; double b; int c[3]; };

BOTH(int, narrow, signed char a, unsigned short b, int c, int d, int e, int f, short g, unsigned char h) {
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h;
}

BOTH(double, floats, float a, double b, int c, double d, float e, double f) { return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f; }
BOTH(long long, wide, int a, long long b, long long c, long long d) { return a + b / c - d; }
BOTH(long double, longest, int a, long double b, long double c) { return a + b * c; }
BOTH(_Complex double, turned, _Complex double z) { return ~z; }

BOTH(struct mixed, structs, struct tiny a, struct mixed b, struct tiny c) {
    b.a += a.c, b.b += c.a, b.c[2] += c.c;
    return b;
}

BOTH(double, variadic, int count, ...) {
    va_list list;
    double sum = 0;
    va_start(list, count);
    while (count-- > 0) {
        sum += va_arg(list, int);
        sum += va_arg(list, double);
        sum += va_arg(list, struct tiny).b;
        sum += va_arg(list, long long);
    }
    va_end(list);
    return sum;
}

/* Returns the number of the first call that goes wrong. */
BOTH(int, check, void) {
    struct tiny tiny = {1, 2, 3};
    struct mixed given = {10, 0.5, {4, 5, 6}}, got = CALL(structs)(tiny, given, tiny);
    int passed[] = {
        CALL(narrow)(-1, 65535, 3, 4, 5, 6, -7, 200) == 132706,
        CALL(floats)(0.5f, 1.25, 3, 4.5, 5.5f, 6.5) == 96.5,
        CALL(wide)(1, 1LL << 40, -4, 5) == -(1LL << 38) - 4,
        CALL(longest)(1, 1.5L, 3) == 5.5L,
        __imag__ CALL(turned)(1 + 2i) == -2,
        got.a == 13 && got.b == 1.5 && got.c[2] == 9 && given.a == 10,
        CALL(variadic)(2, 1, 0.5, tiny, 1LL << 33, 2, 0.25, tiny, 4LL) == 0x1p33 + 11.75,
    };
    for (unsigned index = 0; index < sizeof passed / sizeof *passed; index++)
        if (!passed[index])
            return index + 1;
    return 0;
}

#ifdef MAIN
int main(void) { return NAMED(SELF, check)() + 10 * CALL(check)(); }
#endif
