/* POSIX's reader of command-line options. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

char *optarg;
int optind = 1, opterr = 1, optopt;

static int complain(const char *program, const char *options, const char *problem) {
    if (opterr && *options != ':')
        fprintf(stderr, "%s: %s -- '%c'\n", program, problem, optopt);
    return '?';
}

int getopt(int argc, char *const argv[], const char *options) {
    /* The letters of argv[optind] that are still to be read. */
    static char *letters;
    optarg = NULL;
    if (optind == 0)
        optind = 1, letters = NULL;
    if (!letters) {
        if (optind >= argc || argv[optind][0] != '-' || !argv[optind][1])
            return -1;
        if (strcmp(argv[optind], "--") == 0) {
            optind++;
            return -1;
        }
        letters = argv[optind] + 1;
    }
    optopt = *letters++;
    const char *known = optopt == ':' ? NULL : strchr(options, optopt);
    int takes_value = known && known[1] == ':';
    if (takes_value && *letters)
        optarg = letters;
    if (takes_value || !*letters)
        optind++, letters = NULL;
    if (!known)
        return complain(argv[0], options, "invalid option");
    if (takes_value && !optarg && known[2] != ':') {
        if (optind >= argc)
            return *options == ':' ? ':' : complain(argv[0], options, "option requires an argument");
        optarg = argv[optind++];
    }
    return optopt;
}
