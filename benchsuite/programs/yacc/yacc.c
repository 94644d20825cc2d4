/* yacc FILE...: makes LALR(1) parsing tables from grammars with one rule a line: "list : list COMMA item".
 *
 * What stands on no left side is a terminal, and the first rule's left side is the goal. In a conflict a shift wins,
 * and otherwise the earlier rule. */
#include "../common.h"

enum { MOST_SYMBOLS = 512, MOST_RULES = 1024, MOST_ITEMS = 8192, MOST_STATES = 2048, SET_WORDS = MOST_SYMBOLS / 32 };
enum { END_OF_INPUT, GOAL };

typedef unsigned set[SET_WORDS];

static struct symbol {
    const char *name;
    int first_rule, is_nullable;
    set first;
} symbols[MOST_SYMBOLS];

/* Rules count from 1, and those of one symbol are linked. */
static struct rule {
    int left, start, next;
} rules[MOST_RULES];

/* All right sides, each followed by its rule's number, negated. An item is an index here. */
static short right_sides[MOST_ITEMS];

struct item {
    int place;
    set lookahead;
};

static struct state {
    struct item *kernel;
    int size, is_stale;
    short successors[MOST_SYMBOLS];
} states[MOST_STATES];

static struct item closure[MOST_ITEMS];
static int symbol_count, rule_count, state_count, closure_size, words;

/* Tells whether `into` grew. */
static int unite(unsigned *into, const unsigned *from) {
    unsigned added = 0;
    for (int word = 0; word < words; word++) {
        added |= from[word] & ~into[word];
        into[word] |= from[word];
    }
    return added != 0;
}

static int intern(const char *name) {
    for (int index = 0; index < symbol_count; index++)
        if (symbols[index].name[0] == name[0] && strcmp(symbols[index].name, name) == 0)
            return index;
    require(symbol_count < MOST_SYMBOLS, "there are too many symbols");
    symbols[symbol_count] = (struct symbol){.name = name};
    return symbol_count++;
}

static void read_grammar(char *text) {
    symbol_count = 0;
    intern("$end");
    intern("$goal");
    symbols[GOAL].first_rule = rule_count = 1;
    rules[1] = (struct rule){GOAL};
    right_sides[0] = symbol_count;
    right_sides[1] = -1;
    int length = 2;
    for (char *line; (line = next_line(&text));) {
        const char *name = strtok(line, " "), *colon = strtok(NULL, " ");
        require(colon && *colon == ':' && ++rule_count < MOST_RULES, "a rule is malformed");
        int left = intern(name);
        rules[rule_count] = (struct rule){left, length, symbols[left].first_rule};
        symbols[left].first_rule = rule_count;
        do {
            require(length < MOST_ITEMS, "the grammar is too long");
            name = strtok(NULL, " ");
            right_sides[length++] = name ? intern(name) : -rule_count;
        } while (name);
    }
    require(rule_count > 1, "the grammar is empty");
    words = (symbol_count + 31) / 32;
}

/* Adds the terminals that can start the rest of a right side, and tells whether that can be empty. */
static int add_first(unsigned *into, int place, int *has_grown) {
    for (int symbol; (symbol = right_sides[place]) >= 0; place++) {
        *has_grown |= unite(into, symbols[symbol].first);
        if (!symbols[symbol].is_nullable)
            return 0;
    }
    return 1;
}

static void find_first_sets(void) {
    for (int index = 0; index < symbol_count; index++)
        if (!symbols[index].first_rule)
            symbols[index].first[index / 32] = 1u << index % 32;
    for (int has_grown = 1; has_grown;) {
        has_grown = 0;
        for (int rule = 1; rule <= rule_count; rule++) {
            struct symbol *left = &symbols[rules[rule].left];
            if (add_first(left->first, rules[rule].start, &has_grown) && !left->is_nullable)
                left->is_nullable = has_grown = 1;
        }
    }
}

static void close_over(const struct state *state) {
    /* Where the items for each symbol's rules start, or 0. */
    short entered[MOST_SYMBOLS] = {0};
    closure_size = state->size;
    memcpy(closure, state->kernel, closure_size * sizeof *closure);
    for (int index = 0, again = MOST_ITEMS, unused = 0; index < closure_size;) {
        int symbol = right_sides[closure[index].place];
        if (symbol >= 0 && symbols[symbol].first_rule) {
            set follow = {0};
            if (add_first(follow, closure[index].place + 1, &unused))
                unite(follow, closure[index].lookahead);
            if (!entered[symbol]) {
                entered[symbol] = closure_size;
                for (int rule = symbols[symbol].first_rule; rule; rule = rules[rule].next)
                    closure[closure_size++] = (struct item){rules[rule].start};
            }
            int at = entered[symbol];
            for (int rule = symbols[symbol].first_rule; rule && unite(closure[at].lookahead, follow); at++) {
                again = at <= index && at < again ? at : again;
                rule = rules[rule].next;
            }
        }
        if (++index == closure_size) {
            index = again;
            again = MOST_ITEMS;
        }
    }
}

/* Finds or makes the state with these sorted items, and adds their lookaheads to its own. */
static int enter_state(const struct item *kernel, int size, int known) {
    struct state *state = states + known;
    for (; state < states + state_count; state++) {
        int same = 0;
        while (state->size == size && same < size && state->kernel[same].place == kernel[same].place)
            same++;
        if (same == size)
            break;
    }
    if (state == states + state_count) {
        require(++state_count <= MOST_STATES, "there are too many states");
        *state = (struct state){memcpy(resize(NULL, size * sizeof *kernel), kernel, size * sizeof *kernel), size, 1};
    }
    for (int index = 0; index < size; index++)
        state->is_stale |= unite(state->kernel[index].lookahead, kernel[index].lookahead);
    return state - states;
}

static void find_successors(struct state *state) {
    static struct item kernel[MOST_ITEMS];
    char is_done[MOST_SYMBOLS] = {0};
    close_over(state);
    for (int first = 0; first < closure_size; first++) {
        int symbol = right_sides[closure[first].place], size = 0;
        if (symbol < 0 || is_done[symbol])
            continue;
        is_done[symbol] = 1;
        for (int index = first; index < closure_size; index++)
            if (right_sides[closure[index].place] == symbol) {
                int at = size++;
                for (; at > 0 && kernel[at - 1].place > closure[index].place; at--)
                    kernel[at] = kernel[at - 1];
                kernel[at] = closure[index];
                kernel[at].place++;
            }
        state->successors[symbol] = enter_state(kernel, size, state->successors[symbol]);
    }
}

static void make_states(void) {
    state_count = 0;
    enter_state(&(struct item){0, {1u << END_OF_INPUT}}, 1, 0);
    for (int has_changed = 1; has_changed;) {
        has_changed = 0;
        for (struct state *state = states; state < states + state_count; state++)
            if (state->is_stale) {
                state->is_stale = 0;
                find_successors(state);
                has_changed = 1;
            }
    }
}

/* An action is a state to go to, or a rule's number negated. A state's last reduction is its default. */
static int print_actions(struct state *state) {
    short *actions = state->successors;
    int conflicts = 0, usual = 0;
    close_over(state);
    for (const struct item *item = closure; item < closure + closure_size; item++) {
        int reduction = right_sides[item->place];
        for (int symbol = 0; reduction < 0 && symbol < symbol_count; symbol++)
            if (item->lookahead[symbol / 32] >> symbol % 32 & 1) {
                conflicts += actions[symbol] != 0;
                if (actions[symbol] == 0 || actions[symbol] < reduction)
                    actions[symbol] = usual = reduction;
            }
    }
    put_number("state ", state - states);
    for (int symbol = 0; symbol < symbol_count; symbol++)
        if (actions[symbol] != 0 && actions[symbol] != usual) {
            put_number(" ", symbol);
            put_number(":", actions[symbol]);
        }
    put_number(" else ", usual);
    putchar('\n');
    return conflicts;
}

int main(int argc, char **argv) {
    for (int file = 1; file < argc; file++) {
        char *text = read_file(argv[file]);
        read_grammar(text);
        find_first_sets();
        make_states();
        int conflicts = 0;
        for (int index = 0; index < state_count; index++) {
            conflicts += print_actions(&states[index]);
            free(states[index].kernel);
        }
        printf("%d symbols, %d rules, %d states, %d conflicts\n", symbol_count, rule_count, state_count, conflicts);
        free(text);
    }
    return 0;
}
