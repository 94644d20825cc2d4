/* Layout, bit-fields, packing, and structs as values. */
#include "check.h"
#include <stdarg.h>
#include <stddef.h>

struct bits { char before; int low : 3; unsigned middle : 17; int : 0; long long wide : 45; _Bool set : 1; char after; };
struct __attribute__((packed)) tight { char first; int number; long long crossing : 61; short last : 9; double real; };
#pragma pack(push, 2)
struct pairs { char first; int second; };
#pragma pack(pop)
struct roomy { char first; _Alignas(16) char second; };
struct triple { float x, y; short z; };

static struct triple scaled(struct triple t, int factor) {
    t.x *= factor;
    return t;
}

static double sum(int count, ...) {
    va_list list, copy;
    va_start(list, count);
    va_copy(copy, list);
    double total = va_arg(copy, struct triple).z;
    while (count--)
        total += va_arg(list, struct triple).x + va_arg(list, long long) * 0;
    va_end(copy);
    va_end(list);
    return total;
}

int main(void) {
    struct bits b = {'a', -4, 100000, -(1LL << 44), 2, 'z'};
    CHECK(b.low == -4 && b.middle == 100000 && b.wide == -(1LL << 44) && b.set == 1);
    CHECK((b.low = 5) == -3 && (b.middle += 40000) == 8928 && b.wide-- < 0 && b.wide > 0 && b.middle - 9000 < 0);
    CHECK(b.before == 'a' && b.after == 'z');

    static struct tight fixed = {1, 2, -3, -4, 5};
    struct tight copies[2] = {fixed, {1, 2, -3, -4, 5}};
    copies[1].crossing *= 1LL << 50;
    CHECK(sizeof fixed == 22 && copies[0].last == -4 && copies[1].crossing == -(3LL << 50) && copies[1].real == 5);
    CHECK(sizeof(struct pairs) == 6 && offsetof(struct roomy, second) == 16 && _Alignof(struct roomy) == 16);

    struct triple one = {1, 2, 3}, two;
    two = one = scaled(one, 4);
    CHECK(two.x == 4 && scaled(two, 2).x == 8 && two.x == 4 && (one.z ? one : two).y == 2);
    CHECK(sum(1, one, 9LL) == 7);
}
