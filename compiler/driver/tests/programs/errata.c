/* One check for each rule that the papers print in a form that C does not allow. */
#include <limits.h>
#include <stdlib.h>

#define OPAQUE __attribute__((noinline, used))
#define CHECK(condition) ((condition) ? (void)0 : exit(__LINE__))

static volatile double zero = 0.0;

OPAQUE double plus_zero(double x) { return x + 0; }
OPAQUE double times_zero(double x) { return 0 * x; }
OPAQUE int eighth(int x) { return x / 8; }
OPAQUE int modulo_eight(int x) { return x % 8; }
OPAQUE int sum_is_less(int a) { return a + 3 < 10; }
OPAQUE int wrapping_sum_is_less(unsigned a) { return a + 3 < 10; }
OPAQUE int not_less(double a, double b) { return !(a < b); }
OPAQUE int branch_not_less(double a, double b) { if (!(a < b)) return 7; return 9; }
OPAQUE int minus_sum(int a, int b) { return b - (a + b); }
OPAQUE int sum_minus(int a, int b) { return (a + b) - b; }

OPAQUE int live_round_the_loop(int n) {
    int previous = 0, sum = 0;
    for (int i = 0; i < n; i++) {
        sum += previous;
        previous = i;
    }
    return sum;
}

OPAQUE void add_if_odd(int *total, const int *values, int n) {
    for (int i = 0; i < n; i++)
        if (values[i] & 1) *total += values[i];
}

OPAQUE int count_down(int from, int to) {
    int count = 0;
    for (int i = from; i >= to; i--) count += i & 1 ? 1 : 2;
    return count;
}

OPAQUE int sum_backward(const int *last, int n) {
    int sum = 0;
    for (int i = 0; i < n; i++) sum += *last--;
    return sum;
}

OPAQUE int guarded_load(const int *p, int n) {
    int sum = 0;
    for (int i = 0; i < n; i++) {
        if (!p) break;
        sum += *p;
    }
    return sum;
}

/* n * 4 wraps to 4. */
OPAQUE int find_zero(const int *p, int n) {
    for (int i = 0; i < n; i++, p++)
        if (!*p) return 1;
    return 0;
}

static int *hidden;
OPAQUE int *launder(void) { return hidden; }

OPAQUE int through_escaped_pointer(void) {
    int local = 1;
    hidden = &local;
    int *p = launder();
    local = 2;
    *p = 3;
    return local;
}

static int private_count;
static void bump(void) { private_count++; }
static void (*volatile callback)(void) = bump;
static int compare(const void *a, const void *b) { private_count++; return *(const int *)a - *(const int *)b; }

OPAQUE int changed_by_unknown_callees(void) {
    int pair[2] = {2, 1};
    private_count = 0;
    callback();
    int after_pointer = private_count;
    qsort(pair, 2, sizeof *pair, compare);
    return after_pointer == 1 && private_count > 1;
}

int main(void) {
    static const int values[] = {2, 4, 6, 0};
    double not_a_number = zero / zero;
    CHECK(1 / plus_zero(-zero) > 0);
    CHECK(times_zero(1 / zero) != 0 && 1 / times_zero(-1) < 0);
    CHECK(eighth(-9) == -1 && modulo_eight(-9) == -1);
    CHECK(sum_is_less(6) && !sum_is_less(7) && wrapping_sum_is_less(UINT_MAX));
    CHECK(not_less(not_a_number, 1) && branch_not_less(not_a_number, 1) == 7);
    CHECK(minus_sum(5, 3) == -5 && sum_minus(5, 3) == 5);
    CHECK(live_round_the_loop(5) == 6);
    add_if_odd(NULL, values, 4);
    CHECK(count_down(5, 2) == 6 && count_down(INT_MIN + 2, INT_MIN + 1) == 3);
    CHECK(sum_backward(values + 2, 3) == 12 && sum_backward(values + 2, 1) == 6);
    CHECK(guarded_load(NULL, 100) == 0 && guarded_load(values, 3) == 6);
    CHECK(find_zero(values, (1 << 30) + 1));
    CHECK(through_escaped_pointer() == 3);
    CHECK(changed_by_unknown_callees());
    return 0;
}
