/* lex FILE...: makes the tables of a scanner from regular expressions, one a line, of which the first to match wins. */
#include "../common.h"

enum { CHARACTERS = 128, MOST_NODES = 8192, MOST_STATES = 4096, NONE = -1 };

/* A node of the nondeterministic automaton. It reads one of `members`, or moves on freely by one or two edges. */
static struct node {
    char reads, members[CHARACTERS];
    int next, other, rule, mark;
} nodes[MOST_NODES];

/* A state of the deterministic one: a sorted set of nodes. */
static struct state {
    short *nodes, moves[CHARACTERS];
    int size, rule;
    unsigned hash;
} states[MOST_STATES];

struct fragment {
    int entry, exit;
};

static int node_count, state_count, class_count, mark;
static unsigned char class_of[CHARACTERS], example_of[CHARACTERS];
static const char *cursor;

static int new_node(int next, int other) {
    require(node_count < MOST_NODES, "there are too many nodes");
    nodes[node_count] = (struct node){.next = next, .other = other};
    return node_count++;
}

static int character(void) {
    require(*cursor > 0 && (cursor[0] != '\\' || cursor[1] > 0), "an expression ends too soon");
    int c = *cursor++;
    return c != '\\' ? c : (c = *cursor++) == 'n' ? '\n' : c == 't' ? '\t' : c;
}

static struct fragment alternatives(void);

static struct fragment atom(void) {
    if (*cursor == '(') {
        cursor++;
        struct fragment inner = alternatives();
        require(*cursor++ == ')', "a parenthesis is not closed");
        return inner;
    }
    int exit = new_node(NONE, NONE), entry = new_node(exit, NONE), is_negated = 0;
    char *members = nodes[entry].members;
    if (*cursor == '[') {
        is_negated = *++cursor == '^';
        for (cursor += is_negated; *cursor != ']';) {
            int low = character(), high = *cursor == '-' && cursor[1] != ']' ? (cursor++, character()) : low;
            while (low <= high)
                members[low++] = 1;
        }
        cursor++;
    } else {
        is_negated = *cursor == '.';
        members[is_negated ? (cursor++, '\n') : character()] = 1;
    }
    for (int c = 0; is_negated && c < CHARACTERS; c++)
        members[c] = !members[c];
    nodes[entry].reads = 1;
    return (struct fragment){entry, exit};
}

static struct fragment repetition(void) {
    struct fragment body = atom();
    for (; *cursor == '*' || *cursor == '+' || *cursor == '?'; cursor++) {
        int exit = new_node(NONE, NONE), choice = new_node(body.entry, exit);
        nodes[body.exit].next = *cursor == '?' ? exit : choice;
        body = (struct fragment){*cursor == '+' ? body.entry : choice, exit};
    }
    return body;
}

static struct fragment alternatives(void) {
    struct fragment whole = repetition();
    while (*cursor && *cursor != '|' && *cursor != ')') {
        struct fragment next = repetition();
        nodes[whole.exit].next = next.entry;
        whole.exit = next.exit;
    }
    if (*cursor != '|')
        return whole;
    cursor++;
    struct fragment rest = alternatives();
    nodes[whole.exit].next = rest.exit;
    return (struct fragment){new_node(whole.entry, rest.entry), rest.exit};
}

/* Characters that no node tells apart share a class. */
static void find_classes(void) {
    memset(class_of, 0, sizeof class_of);
    class_count = 1;
    for (const struct node *node = nodes; node < nodes + node_count; node++) {
        if (!node->reads)
            continue;
        unsigned char renamed[2 * CHARACTERS] = {0};
        class_count = 0;
        for (int c = 0; c < CHARACTERS; c++) {
            unsigned char *name = &renamed[2 * class_of[c] + node->members[c]];
            if (!*name) {
                example_of[class_count] = c;
                *name = ++class_count;
            }
            class_of[c] = *name - 1;
        }
    }
}

static short found[MOST_NODES];
static int found_count;

/* Adds to `found`, in order, the reading and accepting nodes that free moves lead to. */
static void reach(int index) {
    for (; index != NONE && nodes[index].mark != mark; index = nodes[index].next) {
        nodes[index].mark = mark;
        if (nodes[index].reads || nodes[index].rule) {
            int at = found_count++;
            for (; at > 0 && found[at - 1] > index; at--)
                found[at] = found[at - 1];
            found[at] = index;
            return;
        }
        reach(nodes[index].other);
    }
}

/* The state for the nodes in `found`, which it empties. */
static int take_state(void) {
    struct state wanted = {.size = found_count};
    for (int index = found_count - 1; index >= 0; index--) {
        wanted.hash = wanted.hash * 31 + found[index];
        if (nodes[found[index]].rule)
            wanted.rule = nodes[found[index]].rule;
    }
    size_t bytes = found_count * sizeof *found;
    found_count = 0;
    mark++;
    for (int index = 0; index < state_count; index++)
        if (states[index].hash == wanted.hash && states[index].size == wanted.size &&
            memcmp(states[index].nodes, found, bytes) == 0)
            return index;
    require(state_count < MOST_STATES, "there are too many states");
    wanted.nodes = memcpy(resize(NULL, bytes + 1), found, bytes);
    states[state_count] = wanted;
    return state_count++;
}

/* State 0 is the dead one, and state 1 the start. */
static void make_states(int start) {
    state_count = 0;
    take_state();
    reach(start);
    take_state();
    for (struct state *state = states + 1; state < states + state_count; state++)
        for (int class = 0; class < class_count; class++) {
            for (int index = 0; index < state->size; index++)
                if (nodes[state->nodes[index]].members[example_of[class]])
                    reach(nodes[state->nodes[index]].next);
            state->moves[class] = found_count ? take_state() : 0;
        }
}

/* Each state lists only the moves in which it differs from the most similar of the states just before it. */
static void print_tables(void) {
    for (int c = 0; c < CHARACTERS; c++)
        put_number(c ? " " : "classes ", class_of[c]);
    for (int index = 1; index < state_count; index++) {
        const short *moves = states[index].moves;
        int model = 0, fewest = CHARACTERS + 1;
        for (int other = max(index - 40, 0); other < index; other++) {
            int differences = 0;
            for (int class = 0; class < class_count; class++)
                differences += moves[class] != states[other].moves[class];
            if (differences < fewest)
                model = other, fewest = differences;
        }
        put_number("\nstate ", index);
        put_number(" accepts ", states[index].rule);
        put_number(" like ", model);
        for (int class = 0; class < class_count; class++)
            if (moves[class] != states[model].moves[class]) {
                put_number(" ", class);
                put_number(">", moves[class]);
            }
    }
    putchar('\n');
}

int main(int argc, char **argv) {
    for (int file = 1; file < argc; file++) {
        char *text = read_file(argv[file]), *rest = text;
        int start = NONE;
        node_count = 0;
        for (int rule = 1; (cursor = next_line(&rest)); rule++) {
            struct fragment expression = alternatives();
            require(!*cursor, "a parenthesis is not opened");
            nodes[expression.exit].rule = rule;
            start = new_node(start, expression.entry);
        }
        find_classes();
        make_states(start);
        print_tables();
        for (int index = 0; index < state_count; index++)
            free(states[index].nodes);
        free(text);
    }
    return 0;
}
