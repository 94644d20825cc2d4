/* GNU's reader of long options, which also finds the options that follow other arguments. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

/* The option that has this name, or the only one whose name starts so. */
static const struct option *find(const struct option *options, const char *name, size_t length) {
    const struct option *found = NULL;
    int count = 0;
    for (; options->name; options++)
        if (strncmp(options->name, name, length) == 0) {
            if (!options->name[length])
                return options;
            found = options;
            count++;
        }
    return count == 1 ? found : NULL;
}

static int read_long(int argc, char *const argv[], int is_quiet, const struct option *options, int *index) {
    char *name = argv[optind++] + 2;
    size_t length = strcspn(name, "=");
    const struct option *option = find(options, name, length);
    optarg = name[length] ? name + length + 1 : NULL;
    optopt = option ? option->val : 0;
    int needs_value = option && option->has_arg == required_argument && !optarg;
    const char *problem = !option                                     ? "is unknown or ambiguous"
                          : option->has_arg == no_argument && optarg ? "takes no argument"
                          : needs_value && optind >= argc             ? "requires an argument"
                                                                      : NULL;
    if (problem) {
        if (opterr && !is_quiet)
            fprintf(stderr, "%s: option '--%.*s' %s\n", argv[0], (int)length, name, problem);
        return needs_value && is_quiet ? ':' : '?';
    }
    if (needs_value)
        optarg = argv[optind++];
    if (index)
        *index = option - options;
    if (option->flag)
        *option->flag = option->val;
    return option->flag ? 0 : option->val;
}

int getopt_long(int argc, char *const argv[], const char *letters, const struct option *options, int *index) {
    if (optind == 0)
        getopt(0, argv, "");
    int keeps_order = *letters == '+', first_operand = optind, start = optind;
    letters += keeps_order;
    while (!keeps_order && start < argc && (argv[start][0] != '-' || !argv[start][1]))
        start++;
    if (start >= argc)
        return -1;
    optind = start;
    int is_long = strncmp(argv[start], "--", 2) == 0 && argv[start][2];
    int result = is_long ? read_long(argc, argv, *letters == ':', options, index) : getopt(argc, argv, letters);
    /* The words that have been read move in front of the operands that were passed over. */
    for (char **words = (char **)argv; start < optind; start++, first_operand++) {
        char *word = words[start];
        memmove(words + first_operand + 1, words + first_operand, (start - first_operand) * sizeof *words);
        words[first_operand] = word;
    }
    optind = first_operand;
    return result;
}
