/* eqntott FILE...: turns Boolean equations, such as "sum = a & !b | (c ^ d);", into a sorted table of product terms. */
#include "../common.h"

enum { MOST_INPUTS = 24, MOST_OUTPUTS = 32, ANY = 2 };

struct term {
    short inputs[MOST_INPUTS];
    unsigned outputs;
};

struct cover {
    struct term *terms;
    int count, capacity;
};

/* A function is kept with its complement, so that negation is an exchange. */
struct function {
    struct cover on, off;
};

static char *input_names[MOST_INPUTS], *output_names[MOST_OUTPUTS];
static int input_count, output_count;
static const char *cursor;

static void push(struct cover *cover, const struct term *term) {
    if (cover->count == cover->capacity)
        cover->terms = resize(cover->terms, (cover->capacity = 2 * cover->capacity + 4) * sizeof *term);
    cover->terms[cover->count++] = *term;
}

static int contains(const struct term *outer, const struct term *inner) {
    for (int index = 0; index < input_count; index++)
        if (outer->inputs[index] != ANY && outer->inputs[index] != inner->inputs[index])
            return 0;
    return 1;
}

/* Keeps the cover free of terms that another contains. */
static void add_term(struct cover *cover, const struct term *term) {
    for (int index = 0; index < cover->count; index++)
        if (contains(&cover->terms[index], term))
            return;
    for (int index = cover->count - 1; index >= 0; index--)
        if (contains(term, &cover->terms[index]))
            cover->terms[index] = cover->terms[--cover->count];
    push(cover, term);
}

static int intersect(struct term *term, const struct term *other) {
    for (int index = 0; index < input_count; index++)
        if (term->inputs[index] == ANY)
            term->inputs[index] = other->inputs[index];
        else if (other->inputs[index] != ANY && other->inputs[index] != term->inputs[index])
            return 0;
    return 1;
}

static void add_product(struct cover *result, struct cover a, struct cover b) {
    for (int i = 0; i < a.count; i++)
        for (int j = 0; j < b.count; j++) {
            struct term term = a.terms[i];
            if (intersect(&term, &b.terms[j]))
                add_term(result, &term);
        }
}

static void add_cover(struct cover *result, struct cover cover) {
    for (int index = 0; index < cover.count; index++)
        add_term(result, &cover.terms[index]);
}

static struct function negate(struct function f) { return (struct function){f.off, f.on}; }

static void discard(struct function f) {
    free(f.on.terms);
    free(f.off.terms);
}

static struct function combine(char operator, struct function a, struct function b) {
    struct function result = {0};
    if (operator == '|')
        return negate(combine('&', negate(a), negate(b)));
    if (operator == '&') {
        add_product(&result.on, a.on, b.on);
        add_cover(&result.off, a.off);
        add_cover(&result.off, b.off);
    } else {
        add_product(&result.on, a.on, b.off);
        add_product(&result.on, a.off, b.on);
        add_product(&result.off, a.on, b.on);
        add_product(&result.off, a.off, b.off);
    }
    discard(a);
    discard(b);
    return result;
}

static int accept(char symbol) {
    while (isspace((unsigned char)*cursor))
        cursor++;
    return *cursor == symbol && (cursor += symbol != '\0', 1);
}

static int read_name(char **names, int *count, int most) {
    int length = 0;
    while (isalnum((unsigned char)cursor[length]))
        length++;
    if (length == 0)
        fail("a name is missing at", cursor);
    int index = 0;
    while (index < *count && (strncmp(names[index], cursor, length) != 0 || names[index][length]))
        index++;
    require(index < most, "there are too many names");
    if (index == *count)
        names[(*count)++] = copy_text(cursor, length);
    cursor += length;
    return index;
}

/* `operators` lists those that may appear outside parentheses, the loosest first. */
static struct function expression(const char *operators) {
    struct function result = {0};
    if (*operators) {
        for (result = expression(operators + 1); accept(*operators);)
            result = combine(*operators, result, expression(operators + 1));
    } else if (accept('!')) {
        result = negate(expression(""));
    } else if (accept('(')) {
        result = expression("|^&");
        require(accept(')'), "a parenthesis is not closed");
    } else {
        struct term term = {0};
        int input = read_name(input_names, &input_count, MOST_INPUTS);
        for (int index = 0; index < MOST_INPUTS; index++)
            term.inputs[index] = index == input ? 0 : ANY;
        push(&result.off, &term);
        term.inputs[input] = 1;
        push(&result.on, &term);
    }
    return result;
}

static int compare_terms(const void *first, const void *second) {
    const struct term *a = *(struct term *const *)first, *b = *(struct term *const *)second;
    for (int index = 0; index < input_count; index++)
        if (a->inputs[index] != b->inputs[index])
            return a->inputs[index] < b->inputs[index] ? -1 : 1;
    return 0;
}

static void print_names(const char *heading, char **names, int count) {
    printf("%s", heading);
    for (int index = 0; index < count; index++)
        printf(" %s", names[index]);
    putchar('\n');
}

/* Outputs share the terms that they have in common. */
static void print_table(struct cover table) {
    struct term **sorted = resize(NULL, (table.count + 1) * sizeof *sorted);
    for (int row = 0; row < table.count; row++)
        sorted[row] = &table.terms[row];
    qsort(sorted, table.count, sizeof *sorted, compare_terms);
    printf(".i %d\n.o %d\n", input_count, output_count);
    print_names(".ilb", input_names, input_count);
    print_names(".ob", output_names, output_count);
    for (int row = 0; row < table.count; row++) {
        if (row + 1 < table.count && compare_terms(&sorted[row], &sorted[row + 1]) == 0) {
            sorted[row + 1]->outputs |= sorted[row]->outputs;
            continue;
        }
        for (int index = 0; index < input_count; index++)
            putchar("01-"[sorted[row]->inputs[index]]);
        putchar(' ');
        for (int index = 0; index < output_count; index++)
            putchar('0' + (sorted[row]->outputs >> index & 1));
        putchar('\n');
    }
    puts(".e");
    free(sorted);
}

int main(int argc, char **argv) {
    for (int file = 1; file < argc; file++) {
        char *text = read_file(argv[file]);
        struct cover table = {0};
        input_count = output_count = 0;
        for (cursor = text; !accept('\0');) {
            int output = read_name(output_names, &output_count, MOST_OUTPUTS);
            require(accept('='), "an equals sign is missing");
            struct function function = expression("|^&");
            require(accept(';'), "a semicolon is missing");
            for (int index = 0; index < function.on.count; index++) {
                function.on.terms[index].outputs = 1u << output;
                push(&table, &function.on.terms[index]);
            }
            discard(function);
        }
        print_table(table);
        free(table.terms);
        free(text);
    }
    return 0;
}
