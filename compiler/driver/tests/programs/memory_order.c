/* Memory that changes its type, is read after a longjmp, or is reached by the distance between two pointers. */
#include <setjmp.h>
#include "check.h"

#define OPAQUE __attribute__((noinline, used))

static jmp_buf landing;

OPAQUE void leave_at(int round) { if (round == 3) longjmp(landing, 1); }

OPAQUE int allocated_before_setjmp(void) {
    int *cell = malloc(sizeof *cell);
    *cell = 1;
    if (setjmp(landing)) return *cell;
    *cell = 2;
    leave_at(3);
    return 0;
}

OPAQUE void count_until_leaving(int *restrict latest, int rounds) {
    int round = 0;
    do {
        *latest = round;
        leave_at(round);
    } while (++round < rounds);
}

OPAQUE void float_last(int *integer, float *real, int rounds) {
    int round = 0;
    do {
        *integer = round;
        real[round & 1] = 1.5f;
    } while (++round < rounds);
}

OPAQUE int borrow(int *integer, float *real) {
    int saved = *integer;
    *real = 2;
    *integer = saved;
    return saved;
}

OPAQUE float integer_last(int *integer, float *real, float a, float b) {
    *real = a / b;
    *integer = 7;
    return a;
}

OPAQUE void from_colon(char *out, const char *text) {
    char copy[16];
    char *colon = strchr(strcpy(copy, text), ':');
    size_t length = copy + strlen(copy) - colon;
    memcpy(out, colon, length);
    out[length] = 0;
}

struct live { char *pointer; };
struct saved { long number; };

OPAQUE long retyped_in_place(struct live *live, void *memory, struct saved *saved, char **value) {
    live->pointer = *value;
    ((struct saved *)memory)->number = (long)((struct live *)memory)->pointer;
    return saved->number;
}

static char hidden[16];

__attribute__((noinline)) static void change_hidden(void) { hidden[0]++; }

__attribute__((noinline)) static int store_behind(long position, long back) {
    (hidden + 8)[position - back] = 3;
    hidden[0] = 1;
    change_hidden();
    return hidden[0];
}

int main(void) {
    static volatile long two = 2;
    CHECK(store_behind(0, two) == 2);
    char out[] = "XXXXXXXX";
    from_colon(out, "ab:cd");
    CHECK(!strcmp(out, ":cd"));

    CHECK(allocated_before_setjmp() == 2);
    static int latest;
    if (!setjmp(landing)) count_until_leaving(&latest, 10);
    CHECK(latest == 3);

    void *volatile memory = calloc(2, sizeof(float));
    float_last(memory, memory, 9);
    CHECK(*(float *)memory == 1.5f);
    *(int *)memory = 5;
    CHECK(borrow(memory, memory) == 5 && *(int *)memory == 5);
    CHECK(retyped_in_place(memory, memory, memory, &(char *){out}) == (long)out);
    integer_last(memory, memory, 1, 3);
    CHECK(*(int *)memory == 7);
}
