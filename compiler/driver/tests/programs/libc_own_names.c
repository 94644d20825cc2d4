/* A program may use every name that ISO C leaves free. Neither the library nor the profile monitor may call these. */
#include <stddef.h>

/* C89 allows a program to declare these itself, and then no header can be in the way. */
void free(void *), *malloc(size_t), srand(unsigned);
int printf(const char *, ...), sprintf(char *, const char *, ...), strcmp(const char *, const char *), rand(void);
int remove(const char *), fputs(const char *, void *), fclose(void *), fscanf(void *, const char *, ...);
void *tmpfile(void), rewind(void *);
char *getenv(const char *);
double pow(double, double), strtod(const char *, char **);
long long clock(void);

static int calls;
#define OWN(name) int name(void) { return ++calls; }

OWN(read) OWN(write) OWN(open) OWN(close) OWN(lseek) OWN(isatty) OWN(sbrk) OWN(stat) OWN(unlink) OWN(rmdir)
OWN(getcwd) OWN(realpath) OWN(flock) OWN(mkdir) OWN(syscall) OWN(pthread_atfork) OWN(getpid) OWN(clock_gettime)
OWN(fdopen) OWN(mkstemp) OWN(random) OWN(srandom) OWN(stpcpy) OWN(mempcpy) OWN(strnlen) OWN(strncasecmp)
OWN(trunc) OWN(scalbn) OWN(vsnprintf)

int environ = 7;

int main(void) {
    char text[32] = "";
    volatile double half = 0.5;
    int number = 0;
    void *file = tmpfile(), *volatile block = malloc(1 << 20);
    if (!file || !block || fputs("42", file) < 0)
        return 1;
    rewind(file);
    if (fscanf(file, "%d", &number) != 1 || fclose(file) != 0 || remove("no such file") == 0)
        return 2;
    sprintf(text, "%d %.3s %g", number, "abcd", pow(16, half) + 1 / strtod("inf", NULL));
    if (strcmp(text, "42 abc 4") != 0 || getenv("NO_SUCH_VARIABLE"))
        return 3;
    srand(1);
    if (rand() != 1804289383)
        return 4;
    clock();
    free(block);
    printf("%s\n", text);
    return calls != 0 || environ != 7 || write() != 1 ? 5 : 0;
}
