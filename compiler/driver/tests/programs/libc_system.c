/* Streams, the heap, sorting, dates, signals and long jumps. */
#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#define CHECK(condition) ((condition) ? (void)0 : (printf("line %d\n", __LINE__), abort()))

static void streams(void) {
    char line[16];
    struct stat status;
    FILE *file = tmpfile();
    for (int number = 0; number < 2000; number++)
        fprintf(file, "%04d\n", number);
    CHECK(ftell(file) == 10000 && fseek(file, 5 * 1234, SEEK_SET) == 0);
    CHECK(fgets(line, sizeof line, file) && !strcmp(line, "1234\n"));
    CHECK(getc(file) == '1' && ungetc('x', file) == 'x' && ftell(file) == 5 * 1235 && getc(file) == 'x');
    CHECK(fseek(file, -3, SEEK_END) == 0 && fread(line, 1, sizeof line, file) == 3 && feof(file));
    CHECK(fstat(fileno(file), &status) == 0 && status.st_size == 10000 && S_ISREG(status.st_mode));
    CHECK(fclose(file) == 0 && !fopen("no/such/file", "r") && errno == ENOENT);
}

static void heap(void) {
    static unsigned char *blocks[64];
    static size_t sizes[64];
    for (int round = 0; round < 2000; round++) {
        int which = rand() % 64;
        size_t size = 1 + rand() % (4 << rand() % 11), kept = size < sizes[which] ? size : sizes[which];
        blocks[which] = realloc(blocks[which], size);
        CHECK(kept == 0 || (blocks[which][0] == which && blocks[which][kept - 1] == which));
        memset(blocks[which], which, sizes[which] = size);
    }
}

static void blocks_at_every_alignment(void) {
    char text[64];
    for (int from = 0; from < 8; from++)
        for (int to = 0; to < 8; to++) {
            for (int index = 0; index < 64; index++)
                text[index] = index;
            memmove(text + to, text + from, 41);
            for (int index = 0; index < 64; index++)
                CHECK(text[index] == (index >= to && index < to + 41 ? index - to + from : index));
        }
}

static int ascending(const void *left, const void *right) { return *(const int *)left - *(const int *)right; }

static void sorting(void) {
    int numbers[300], wanted = 123;
    for (int index = 0; index < 300; index++)
        numbers[index] = index * 7 % 300;
    qsort(numbers, 300, sizeof *numbers, ascending);
    for (int index = 0; index < 300; index++)
        CHECK(numbers[index] == index);
    CHECK(bsearch(&wanted, numbers, 300, sizeof *numbers, ascending) == numbers + 123);
}

static void dates(void) {
    char text[64];
    time_t leap_day = 951827696;
    strftime(text, sizeof text, "%a %F %T %j %V", gmtime(&leap_day));
    CHECK(!strcmp(text, "Tue 2000-02-29 12:34:56 060 09"));
}

static jmp_buf escape;
static volatile sig_atomic_t caught;

static void note(int number) { caught = number; }

/* Deep enough to overflow every machine's register windows. */
static int descend(int depth) {
    if (depth == 0)
        longjmp(escape, 7);
    int (*volatile again)(int) = descend;
    return again(depth - 1) + depth;
}

static int catch_from(int depth) {
    switch (setjmp(escape)) {
    case 0: return descend(depth);
    case 7: return depth;
    default: return -1;
    }
}

static sigjmp_buf recovery;

static void recover(int number) { siglongjmp(recovery, number); }

static void faults(void) {
    static int *volatile nowhere;
    signal(SIGSEGV, recover);
    if (sigsetjmp(recovery, 1) == 0)
        *(volatile int *)nowhere = 1, abort();
}

int main(void) {
    faults();
    streams();
    heap();
    blocks_at_every_alignment();
    sorting();
    dates();
    signal(SIGTERM, note);
    CHECK(raise(SIGTERM) == 0 && caught == SIGTERM);
    for (int depth = 0; depth < 90; depth++)
        CHECK(catch_from(depth) == depth);
    return 0;
}
