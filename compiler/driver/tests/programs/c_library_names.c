/* A program that includes no header may have functions of its own with the library's names. */
static int calls;
static char pool[8];

static void exit(int status);
static int early(void) { exit(1); return 1; }
static void exit(int status) { calls += status; }
static void abort(void) { calls++; }
static void longjmp(void *buffer, int value) { calls++; }
static unsigned long strlen(const char *text) { return ++calls; }
static void *malloc(__SIZE_TYPE__ size) { return pool; }
static int abs(int value) { return 7; }
static int memcpy(int value) { return ++calls; }
static int memset = 3;
static inline int strcmp(const char *a, const char *b) {
    return __builtin_strcmp(a, b) == 0;
}

struct large { int numbers[1000]; };
__attribute__((noinline)) static void copy(struct large *to, struct large *from) { *to = *from; }

int main(void) {
    if (!early())
        return 1;
    abort();
    longjmp(pool, 1);
    strlen("a"), strlen("a");
    char *a = malloc(1), *b = malloc(1);
    *a = 1, *b = 2;
    struct large first = {{1, [998] = 2}}, second;
    copy(&second, &first);
    return !(calls == 5 && *a == 2 && abs(-1) == 7 && second.numbers[998] == 2 && !second.numbers[999] &&
             memcpy(0) == 6 && memset++ == 3 && strcmp(a, b) == 1);
}
