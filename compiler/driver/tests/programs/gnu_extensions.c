/* The GNU forms that real code uses. */
#include "check.h"
#include <alloca.h>

#define MAX(a, b) ({ __auto_type x = (a); __typeof__(b) y = (b); x > y ? x : y; })
#define FIND(limit) ({ __label__ found; int i; for (i = 0;; i++) if (i * i > limit) goto found; found: i; })

static int started, cleaned;
enum __attribute__((packed)) tiny { ONE = 1 };
typedef int wide __attribute__((mode(DI)));

__attribute__((constructor(200))) static void second(void) { started = started * 10 + 2; }
__attribute__((constructor(101))) static void first(void) { started = 1; }
static void release(int *value) { cleaned = cleaned * 10 + *value; }
int original(void) { return 5; }
int other_name(void) __attribute__((alias("original")));
extern int renamed(void) __asm__("original");
extern int absent(void) __attribute__((weak));

__attribute__((noinline, malloc(free))) int *share(int *object) { return object; }

__attribute__((noinline, used)) int through_both(int *object) {
    int *shared = share(object);
    *shared = 1, *object = 2;
    return *shared;
}

static struct pair { int a, b; } latest;
static int sum_of_firsts(struct pair x, struct pair y) { return x.a + y.a; }
#define PAIR(n) ({ latest.a = n; latest; })

extern inline __attribute__((gnu_inline)) int replaced(void) { return 0; }
inline __attribute__((gnu_inline)) int replaced(void) { return 1; }

__attribute__((noinline, used)) int run_tagged(const unsigned long *code) {
    static void *const steps[] = {&&one, &&ten, &&stop};
    int sum = 0;
#define NEXT goto *steps[*code++ & ~0UL / sizeof(void *)]
    NEXT;
one: sum += 1; NEXT;
ten: sum += 10; NEXT;
stop: return sum;
}

static int interpret(const char *program) {
    static void *const steps[] = {&&stop, &&add, &&twice};
    int value = 0;
    goto *steps[*program++];
add: __attribute__((unused));
    value++;
    goto *steps[*program++];
twice:
    value *= 2;
    goto *steps[*program++];
stop:
    return value;
}

static int scoped(void) {
    for (int outer __attribute__((cleanup(release))) = 1;;) {
        int inner __attribute__((cleanup(release))) = 2;
        if (cleaned)
            return cleaned;
        continue;
    }
}

static int alloca_outlives_array(int n) {
    char *kept;
    {
        char array[n];
        *(kept = alloca(8)) = *array = 1;
    }
    memset(alloca(64 + n), 0, 64 + n);
    return *kept;
}

int main(void) {
    volatile int n = 6;
    CHECK(MAX(n, 4) == 6 && FIND(10) + FIND(50) == 12 && (n++ ?: 9) == 6 && (n - 7 ?: 9) == 9);
    CHECK(started == 12 && scoped() == 2 && cleaned == 221 && interpret("\1\2\1\2") == 6);
    CHECK(other_name() == 5 && renamed() == 5 && !absent && sizeof(enum tiny) == 1 && sizeof(wide) == 8);
    switch (n) {
    case 0 ... 5: CHECK(0);
    case 6 ... 9: __attribute__((fallthrough));
    default: break;
    }
    CHECK(!strcmp(strcpy(alloca(n), "stack"), "stack") && __builtin_types_compatible_p(wide, const __INT64_TYPE__));
    CHECK(__builtin_popcount(n) == 3 && __builtin_clzll(n) == 61 && __builtin_ctz(8 * n) == 3 && __builtin_ffs(n - 7) == 0);
    CHECK(__builtin_bswap16(n) == 0x700 && __builtin_bswap64(n) == 7ULL << 56 && __builtin_expect(n, 0) == 7);
    CHECK(__builtin_constant_p(3 * 4) && !__builtin_constant_p(n) && __builtin_choose_expr(0, 1.0, 2) == 2);

    signed char small;
    unsigned long long large;
    CHECK(__builtin_add_overflow(n, 121, &small) && small == -128 && !__builtin_sub_overflow(-121, n, &small));
    CHECK(__builtin_mul_overflow(-1, n, &large) && !__builtin_mul_overflow(1ULL << 61, n, &large));
    CHECK(alloca_outlives_array(n));
    CHECK(through_both(&(int){0}) == 2 && sum_of_firsts(PAIR(1), PAIR(10)) == 11);
    CHECK(replaced());
    CHECK(run_tagged((unsigned long[]){0, 1 | ~(~0UL >> 1), ~(~0UL >> 1), 1, 2, 2}) == 22);
    int through = 3;
    __asm__ volatile("" : "+r"(through) : : "memory");
    CHECK(through == 3);
    unsigned shared = 5;
    CHECK(__sync_fetch_and_add_4(&shared, 2) == 5 && __atomic_exchange_4(&shared, 1, __ATOMIC_SEQ_CST) == 7);
    CHECK(__atomic_load_4((void *)&shared, __ATOMIC_SEQ_CST) == 1);
}
