/* Jumps out of more scopes than get their own copy of the cleanups. */
#include "check.h"

static char trace[64];

static void note(char *letter) { strncat(trace, letter, 1); }

#define GUARD(name) char name __attribute__((cleanup(note))) = *#name
#define NINE GUARD(a); GUARD(b); GUARD(c); GUARD(d); GUARD(e); GUARD(f); GUARD(g); GUARD(h); GUARD(i)

static double leave(int way) {
    trace[0] = 0;
    GUARD(x);
    for (int round = 0; round < 2; round++) {
        GUARD(y);
        {
            char room[way + 1];
            NINE;
            room[way] = way;
            if (room[way] == 0)
                return 0.5;
            GUARD(j);
            if (way == 1)
                return j;
            if (way == 2)
                break;
            if (way == 3)
                continue;
            if (way == 4)
                goto inside;
        }
        return 5;
    inside:
        return 4;
    }
    return -1;
}

static int within_expression(int way) {
    trace[0] = 0;
    return way * 10 + ({
        int result = 1;
        {
            NINE;
            if (way == 1)
                goto done;
            if (way == 2)
                return -2;
            result = 2;
        }
    done:
        result;
    });
}

int main(void) {
    CHECK(leave(0) == 0.5 && !strcmp(trace, "ihgfedcbayx"));
    CHECK(leave(1) == 'j' && !strcmp(trace, "jihgfedcbayx"));
    CHECK(leave(2) == -1 && !strcmp(trace, "jihgfedcbayx"));
    CHECK(leave(3) == -1 && !strcmp(trace, "jihgfedcbayjihgfedcbayx"));
    CHECK(leave(4) == 4 && !strcmp(trace, "jihgfedcbayx"));
    CHECK(leave(5) == 5 && !strcmp(trace, "jihgfedcbayx"));
    CHECK(within_expression(1) == 11 && !strcmp(trace, "ihgfedcba"));
    CHECK(within_expression(2) == -2 && within_expression(3) == 32 && !strcmp(trace, "ihgfedcba"));
}
