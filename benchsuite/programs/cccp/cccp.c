/* cccp FILE...: a C preprocessor, with #include, #define (with # and ##), #undef and the conditionals. */
#include "../common.h"

enum { MOST_PARAMETERS = 8, OBJECT_LIKE = -1 };

struct macro {
    struct macro *next;
    char *name, *body, *parameters[MOST_PARAMETERS];
    int parameter_count, is_expanding;
};

struct text {
    char *start;
    int length, capacity;
};

/* Of a conditional: its lines are kept, it has yet to find a true branch, or it is done with. */
enum branch { KEEPING, SEEKING, DONE };

static struct macro *macros[509];
static enum branch branches[64];
static int depth;

static void append(struct text *text, const char *piece, int length) {
    if (text->length + length >= text->capacity)
        text->start = resize(text->start, text->capacity = 2 * (text->length + length) + 64);
    char *end = text->start + text->length;
    for (text->length += length; length > 0; length--)
        *end++ = *piece++;
    *end = '\0';
}

static int is_name_part(char c) { return isalnum((unsigned char)c) || c == '_'; }

static const char *skip_blanks(const char *at) {
    while (*at == ' ' || *at == '\t')
        at++;
    return at;
}

static const char *skip_token(const char *at) {
    char first = *at;
    if (first == '"' || first == '\'') {
        for (at++; *at && *at != first; at++)
            at += *at == '\\' && at[1];
    } else if (is_name_part(first)) {
        while (is_name_part(at[1]))
            at++;
    }
    return *at ? at + 1 : at;
}

static int spells(const char *start, const char *end, const char *word) {
    while (start < end && *start == *word)
        start++, word++;
    return start == end && !*word;
}

static struct macro **find_macro(const char *start, const char *end) {
    unsigned hash = 0;
    for (const char *at = start; at < end; at++)
        hash = hash * 5 + *at;
    struct macro **link = &macros[hash % LENGTH(macros)];
    while (*link && !spells(start, end, (*link)->name))
        link = &(*link)->next;
    return link;
}

static void expand(const char *at, struct text *out);

/* Splits a call's arguments at their commas, and gives what follows the closing parenthesis. */
static const char *gather_arguments(const char *at, struct text *arguments, int wanted) {
    int nesting = 0, count = 0;
    for (const char *end; *at != ')' || nesting > 0; at = end) {
        end = skip_token(at);
        require(*at && count < MOST_PARAMETERS - 1, "a call of a macro does not end");
        nesting += (*at == '(') - (*at == ')');
        if (*at == ',' && nesting == 0)
            count++;
        else if (arguments[count].length > 0 || *at != ' ')
            append(&arguments[count], at, end - at);
    }
    require(count + 1 == max(wanted, 1), "a macro has the wrong number of arguments");
    return at + 1;
}

static void substitute(const struct macro *macro, const struct text *arguments, struct text *out) {
    int hashes = 0;
    for (const char *at = macro->body, *end; *at; at = end) {
        end = skip_token(at);
        if (*at == '#') {
            hashes++;
            continue;
        }
        int index = macro->parameter_count - 1;
        while (index >= 0 && !spells(at, end, macro->parameters[index]))
            index--;
        if (index < 0) {
            append(out, at, end - at);
        } else if (hashes > 0 || *end == '#') {
            append(out, "\"", hashes == 1);
            append(out, arguments[index].start, arguments[index].length);
            append(out, "\"", hashes == 1);
        } else if (arguments[index].start) {
            expand(arguments[index].start, out);
        }
        hashes = 0;
    }
}

/* `at` follows the macro's name. Gives what follows its arguments. */
static const char *invoke(struct macro *macro, const char *at, struct text *out) {
    struct text arguments[MOST_PARAMETERS], body = {0};
    if (macro->parameter_count != OBJECT_LIKE) {
        memset(arguments, 0, sizeof arguments);
        at = gather_arguments(skip_blanks(at) + 1, arguments, macro->parameter_count);
        append(&body, "", 0);
        substitute(macro, arguments, &body);
        for (int index = 0; index < max(macro->parameter_count, 1); index++)
            free(arguments[index].start);
    }
    macro->is_expanding = 1;
    expand(body.start ? body.start : macro->body, out);
    macro->is_expanding = 0;
    free(body.start);
    return at;
}

static void expand(const char *at, struct text *out) {
    for (const char *end; *at; at = end) {
        end = skip_token(at);
        struct macro *macro = is_name_part(*at) ? *find_macro(at, end) : NULL;
        if (macro && !macro->is_expanding && (macro->parameter_count == OBJECT_LIKE || *skip_blanks(end) == '('))
            end = invoke(macro, end, out);
        else
            append(out, at, end - at);
    }
}

static void undefine(const char *name) {
    struct macro **link = find_macro(name, skip_token(name)), *macro = *link;
    if (!macro)
        return;
    *link = macro->next;
    while (macro->parameter_count > 0)
        free(macro->parameters[--macro->parameter_count]);
    free(macro->name);
    free(macro->body);
    free(macro);
}

static void define(const char *name) {
    const char *at = skip_token(name);
    undefine(name);
    struct macro *macro = *find_macro(name, at) = resize(NULL, sizeof *macro);
    *macro = (struct macro){.name = copy_text(name, at - name), .parameter_count = *at == '(' ? 0 : OBJECT_LIKE};
    if (*at == '(') {
        for (; *at != ')'; at = skip_token(at)) {
            require(*at && macro->parameter_count < MOST_PARAMETERS, "a list of parameters does not end");
            if (is_name_part(*at))
                macro->parameters[macro->parameter_count++] = copy_text(at, skip_token(at) - at);
        }
        at++;
    }
    at = skip_blanks(at);
    macro->body = copy_text(at, strlen(at));
}

/* Evaluates the operators that bind at least as tightly as `least`. */
static int evaluate(const char **at, int least) {
    static const struct {
        char spelling[3], precedence;
    } operators[] = {{"||", 1}, {"&&", 2}, {"==", 3}, {"!=", 3}, {"<", 4}, {">", 4}, {"+", 5}, {"-", 5}, {"*", 6}};
    const char *token = skip_blanks(*at);
    *at = skip_token(token);
    int value = *token == '(' ? evaluate(at, 1) : *token == '!' ? !evaluate(at, 7) : atoi(token);
    *at += *token == '(' && **at == ')';
    for (int index = 0; index < LENGTH(operators); index++) {
        const char *spelling = operators[index].spelling;
        *at = skip_blanks(*at);
        if (operators[index].precedence < least || strncmp(*at, spelling, strlen(spelling)) != 0)
            continue;
        *at += strlen(spelling);
        int right = evaluate(at, operators[index].precedence + 1);
        switch (*spelling) {
        case '|': value = value || right; break;
        case '&': value = value && right; break;
        case '=': value = value == right; break;
        case '!': value = value != right; break;
        case '<': value = value < right; break;
        case '>': value = value > right; break;
        case '+': value += right; break;
        case '-': value -= right; break;
        case '*': value *= right; break;
        }
        index = -1;
    }
    return value;
}

static int holds(const char *condition) {
    struct text expanded = {0};
    append(&expanded, " ", 1);
    expand(condition, &expanded);
    const char *at = expanded.start;
    int value = evaluate(&at, 1);
    free(expanded.start);
    return value;
}

static void preprocess(const char *name);

static void obey(const char *word) {
    const char *end = skip_token(word), *rest = skip_blanks(end);
    int is_kept = branches[depth] == KEEPING, is_if = spells(word, end, "if"), is_else = spells(word, end, "else");
    if (is_if || spells(word, end, "ifdef") || spells(word, end, "ifndef")) {
        require(++depth < LENGTH(branches), "conditionals are nested too deeply");
        int is_true = is_kept && (is_if ? holds(rest) : !*find_macro(rest, skip_token(rest)) == (word[2] == 'n'));
        branches[depth] = is_true ? KEEPING : is_kept ? SEEKING : DONE;
    } else if (is_else || spells(word, end, "elif")) {
        branches[depth] = branches[depth] != SEEKING ? DONE : is_else || holds(rest) ? KEEPING : SEEKING;
    } else if (spells(word, end, "endif")) {
        require(--depth >= 0, "an #endif has no #if");
    } else if (is_kept && spells(word, end, "define")) {
        define(rest);
    } else if (is_kept && spells(word, end, "undef")) {
        undefine(rest);
    } else if (is_kept && spells(word, end, "include") && *rest == '"') {
        char *name = copy_text(rest + 1, strcspn(rest + 1, "\""));
        preprocess(name);
        free(name);
    } else if (is_kept) {
        fail("unknown directive", word);
    }
}

/* Joins continued lines, and turns each comment into a blank. */
static void clean(char *text) {
    char quote = 0, *out = text;
    for (const char *at = text; *at;) {
        if (at[0] == '\\' && at[1] == '\n') {
            at += 2;
        } else if (!quote && at[0] == '/' && at[1] == '*') {
            for (at += 2; at[0] != '*' || at[1] != '/'; at++)
                require(*at, "a comment does not end");
            at += 2;
            *out++ = ' ';
        } else {
            if (quote && *at == '\\' && at[1])
                *out++ = *at++;
            else if (*at == '"' || *at == '\'')
                quote = !quote ? *at : quote == *at ? 0 : quote;
            *out++ = *at++;
        }
    }
    *out = '\0';
}

static void preprocess(const char *name) {
    char *source = read_file(name), *rest = source;
    struct text out = {0};
    clean(source);
    for (const char *line; (line = next_line(&rest));) {
        if (*skip_blanks(line) == '#') {
            obey(skip_blanks(skip_blanks(line) + 1));
        } else if (branches[depth] == KEEPING) {
            out.length = 0;
            expand(line, &out);
            append(&out, "\n", 1);
            fwrite(out.start, 1, out.length, stdout);
        }
    }
    free(out.start);
    free(source);
}

int main(int argc, char **argv) {
    for (int index = 1; index < argc; index++)
        preprocess(argv[index]);
    require(depth == 0, "an #if has no #endif");
    return 0;
}
