/* Temporary files. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define PATTERN P_tmpdir "/fileXXXXXX"

enum { VARIABLE_LETTERS = 6 };

static void vary(char *name) {
    static unsigned state;
    struct timespec now = {0, 0};
    clock_gettime(CLOCK_REALTIME, &now);
    state = state * 69069 + now.tv_nsec + ((unsigned)getpid() << 12) + 1;
    char *letter = name + strlen(name) - VARIABLE_LETTERS;
    for (unsigned bits = state; *letter; bits >>= 5)
        *letter++ = "abcdefghijklmnopqrstuvwxyz012345"[bits % 32];
}

int mkstemp(char *name) {
    size_t length = strlen(name);
    if (length < VARIABLE_LETTERS || strcmp(name + length - VARIABLE_LETTERS, "XXXXXX") != 0) {
        errno = EINVAL;
        return -1;
    }
    for (int attempt = 0; attempt < TMP_MAX; attempt++) {
        vary(name);
        int descriptor = open(name, O_RDWR | O_CREAT | O_EXCL, 0600);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
    return -1;
}

FILE *tmpfile(void) {
    char name[] = PATTERN;
    int descriptor = mkstemp(name);
    if (descriptor < 0)
        return NULL;
    unlink(name);
    FILE *stream = fdopen(descriptor, "w+");
    if (!stream)
        close(descriptor);
    return stream;
}

char *tmpnam(char *name) {
    static char own[L_tmpnam];
    name = strcpy(name ? name : own, PATTERN);
    for (int attempt = 0; attempt < TMP_MAX; attempt++) {
        vary(name);
        if (access(name, F_OK) < 0)
            return name;
    }
    return NULL;
}
