/* grep [-cinv] PATTERN FILE...: prints the lines that match. A pattern has . [] [^] * + ? ^ $ and \, and backtracks. */
#include "../common.h"

enum kind { LITERAL, SET, LINE_END, DONE };

struct step {
    enum kind kind;
    char repeat;
    unsigned char literal, members[256];
};

static struct step steps[64];
static int is_anchored, only_counts, ignores_case, numbers_lines, inverts;

static const char *compile_set(const char *pattern, unsigned char *members) {
    int is_negated = *pattern == '^';
    for (pattern += is_negated; *pattern != ']'; pattern++) {
        require(*pattern, "a [ is not closed");
        unsigned char low = *pattern, high = pattern[1] == '-' && pattern[2] && pattern[2] != ']' ? *(pattern += 2) : low;
        memset(members + low, 1, max(high - low + 1, 0));
    }
    for (int c = 1; is_negated && c < 256; c++)
        members[c] = !members[c];
    return pattern + 1;
}

static void compile(const char *pattern) {
    struct step *step = steps;
    is_anchored = *pattern == '^';
    for (pattern += is_anchored; *pattern; step++) {
        require(step < steps + LENGTH(steps) - 1, "the pattern is too long");
        char c = *pattern++;
        step->kind = c == '$' && !*pattern ? LINE_END : SET;
        if (c == '.') {
            memset(step->members + 1, 1, 255);
        } else if (c == '[') {
            pattern = compile_set(pattern, step->members);
        } else if (step->kind != LINE_END) {
            step->literal = c == '\\' && *pattern ? *pattern++ : c;
            step->members[step->literal] = 1;
            step->kind = ignores_case ? SET : LITERAL;
        }
        for (int letter = 'a'; ignores_case && letter <= 'z'; letter++)
            step->members[letter] = step->members[toupper(letter)] |= step->members[letter];
        if (*pattern && strchr("*+?", *pattern))
            step->repeat = *pattern++;
    }
    step->kind = DONE;
}

static int matches_here(const struct step *step, const unsigned char *text) {
    for (; !step->repeat; step++, text++)
        switch (step->kind) {
        case LITERAL:
            if (*text != step->literal)
                return 0;
            break;
        case SET:
            if (!step->members[*text])
                return 0;
            break;
        case LINE_END:
            return !*text;
        case DONE:
            return 1;
        }
    int count = 0;
    while (step->members[text[count]] && (step->repeat != '?' || count == 0))
        count++;
    for (; count >= (step->repeat == '+'); count--)
        if (matches_here(step + 1, text + count))
            return 1;
    return 0;
}

static int matches(const unsigned char *line) {
    do
        if (matches_here(steps, line))
            return 1;
    while (!is_anchored && *line++);
    return 0;
}

static void search(const char *name) {
    char *text = read_file(name), *rest = text;
    int number = 0, found = 0;
    for (char *line; (line = next_line(&rest));) {
        number++;
        if (matches((unsigned char *)line) == inverts)
            continue;
        found++;
        if (only_counts)
            continue;
        if (numbers_lines)
            printf("%s:%d:", name, number);
        puts(line);
    }
    if (only_counts)
        printf("%s:%d\n", name, found);
    free(text);
}

int main(int argc, char **argv) {
    const char *options = argc > 1 && argv[1][0] == '-' ? *++argv : "";
    only_counts = !!strchr(options, 'c');
    ignores_case = !!strchr(options, 'i');
    numbers_lines = !!strchr(options, 'n');
    inverts = !!strchr(options, 'v');
    require(*++argv != NULL, "there is no pattern");
    compile(*argv);
    while (*++argv)
        search(*argv);
    return 0;
}
