/* xlisp FILE...: a Lisp with lexical scope, tail calls and a mark-and-sweep collector. */
#include "../common.h"

enum type { FREE, PAIR, NUMBER, SYMBOL, CLOSURE, PRIMITIVE };

/* Special forms come first. */
enum primitive { QUOTE, IF, COND, AND, OR, PROGN, LET, LAMBDA, DEFUN, SETQ, WHILE,
                 CONS, CAR, CDR, LIST, ATOM, IS_NULL, EQ, PLUS, MINUS, TIMES, REMAINDER, LESS, PRINT, PRIMITIVES };

static const char *const NAMES[PRIMITIVES] = {
    "quote", "if",  "cond", "and",  "or",   "progn", "let", "lambda", "defun", "setq", "while", "cons",
    "car",   "cdr", "list", "atom", "null", "eq",    "+",   "-",      "*",     "rem",  "<",     "print"};

/* Nil is the null pointer. A symbol's car is its value; a closure's is its code, and its cdr its environment. */
typedef struct cell {
    unsigned char type, is_marked;
    struct cell *car;
    union {
        struct cell *cdr;
        int number;
        const char *name;
    };
} *value;

static struct cell heap[20000];
static value free_cells, symbols, truth, roots[10000];
static int root_count;
static const char *cursor;

/* Keeps a value from the collector, until `root_count` is set back. */
static value *protect(value it) {
    require(root_count < LENGTH(roots), "the recursion is too deep");
    roots[root_count] = it;
    return &roots[root_count++];
}

static void mark(value it) {
    for (; it && !it->is_marked; it = it->type == PAIR || it->type == CLOSURE ? it->cdr : NULL) {
        it->is_marked = 1;
        mark(it->car);
    }
}

static void collect(void) {
    mark(symbols);
    for (int index = 0; index < root_count; index++)
        mark(roots[index]);
    for (value cell = heap; cell < heap + LENGTH(heap); cell++)
        if (cell->is_marked) {
            cell->is_marked = 0;
        } else {
            cell->type = FREE;
            cell->cdr = free_cells;
            free_cells = cell;
        }
    require(free_cells != NULL, "the heap is full");
}

static value make(enum type type, value car, value cdr) {
    if (!free_cells) {
        protect(car);
        protect(cdr);
        collect();
        root_count -= 2;
    }
    value cell = free_cells;
    free_cells = cell->cdr;
    cell->type = type;
    cell->car = car;
    cell->cdr = cdr;
    return cell;
}

static value numbered(enum type type, int number) {
    value cell = make(type, NULL, NULL);
    cell->number = number;
    return cell;
}

static value checked(value it, enum type type) {
    require(it && it->type == type, "an operand has the wrong type");
    return it;
}

static value car(value it) { return it ? checked(it, PAIR)->car : NULL; }
static value cdr(value it) { return it ? checked(it, PAIR)->cdr : NULL; }
static int number(value it) { return checked(it, NUMBER)->number; }

static value intern(const char *name, int length) {
    for (value list = symbols; list; list = list->cdr)
        if (strncmp(list->car->name, name, length) == 0 && !list->car->name[length])
            return list->car;
    value symbol = make(SYMBOL, NULL, NULL);
    symbol->name = copy_text(name, length);
    symbols = make(PAIR, symbol, symbols);
    return symbol;
}

static char peek(void) {
    while (isspace((unsigned char)*cursor) || *cursor == ';')
        cursor += *cursor == ';' ? strcspn(cursor, "\n") : 1;
    return *cursor;
}

static value read_value(void) {
    char first = peek();
    require(first && first != ')', "the parentheses do not match");
    const char *start = cursor++;
    if (first == '\'') {
        value quote = intern("quote", 5);
        return make(PAIR, quote, make(PAIR, read_value(), NULL));
    }
    if (first == '(') {
        for (value *end = protect(NULL); peek() != ')'; end = &(*end)->cdr)
            *end = make(PAIR, read_value(), NULL);
        cursor++;
        return roots[--root_count];
    }
    cursor += strcspn(cursor, "() \t\n");
    if (isdigit((unsigned char)first))
        return numbered(NUMBER, atoi(start));
    return cursor - start == 3 && strncmp(start, "nil", 3) == 0 ? NULL : intern(start, cursor - start);
}

static void print(value it) {
    if (it && it->type == NUMBER) {
        put_number("", it->number);
    } else if (!it || it->type != PAIR) {
        put_text(!it ? "nil" : it->type == SYMBOL ? it->name : "#function");
    } else {
        for (char before = '('; it; it = it->type == PAIR ? it->cdr : NULL, before = ' ') {
            putchar(before);
            put_text(it->type == PAIR ? "" : ". ");
            print(it->type == PAIR ? it->car : it);
        }
        putchar(')');
    }
}

/* An environment is a list of (symbol . value). */
static value *variable(value symbol, value environment) {
    for (; environment; environment = environment->cdr)
        if (environment->car->car == symbol)
            return &environment->car->cdr;
    return &symbol->car;
}

static value apply(enum primitive primitive, value *arguments, int count) {
    value a = count > 0 ? arguments[0] : NULL, b = count > 1 ? arguments[1] : NULL, list = NULL;
    switch (primitive) {
    case CONS: return make(PAIR, a, b);
    case CAR: return car(a);
    case CDR: return cdr(a);
    case ATOM: return !a || a->type != PAIR ? truth : NULL;
    case IS_NULL: return a ? NULL : truth;
    case EQ: return a == b || (a && b && a->type == NUMBER && b->type == NUMBER && a->number == b->number) ? truth : NULL;
    case PLUS: return numbered(NUMBER, (unsigned)number(a) + number(b));
    case MINUS: return numbered(NUMBER, (unsigned)number(a) - number(b));
    case TIMES: return numbered(NUMBER, (unsigned)number(a) * number(b));
    case LESS: return number(a) < number(b) ? truth : NULL;
    case REMAINDER:
        require(number(b) > 0, "a divisor is not positive");
        return numbered(NUMBER, number(a) % number(b));
    case PRINT:
        print(a);
        putchar('\n');
        return a;
    default:
        while (count > 0)
            list = make(PAIR, arguments[--count], list);
        return list;
    }
}

static value eval(value form, value environment);

/* Evaluates all of a body but its last form, which it gives. */
static value lead_up(value body, value environment) {
    for (; cdr(body); body = body->cdr)
        eval(body->car, environment);
    return car(body);
}

/* Takes one step: either gives a result, or replaces the form and its environment and sets `goes_on`. */
static value step(value *form, value *environment, int *goes_on) {
    value function = *protect(eval((*form)->car, *environment)), rest = (*form)->cdr, result = NULL;
    require(function && function->type >= CLOSURE, "what is called is no function");
    if (function->type == CLOSURE || function->number >= CONS) {
        value *arguments = roots + root_count;
        int count = 0;
        for (; rest; rest = cdr(rest), count++)
            protect(eval(car(rest), *environment));
        if (function->type == PRIMITIVE)
            return apply(function->number, arguments, count);
        *environment = function->cdr;
        for (value names = car(function->car); names; names = cdr(names)) {
            require(count-- > 0, "an argument is missing");
            value binding = make(PAIR, car(names), *arguments++);
            *environment = make(PAIR, binding, *environment);
        }
        rest = cdr(function->car);
    } else switch (function->number) {
    case QUOTE: return car(rest);
    case LAMBDA: return make(CLOSURE, rest, *environment);
    case DEFUN: return checked(car(rest), SYMBOL)->car = make(CLOSURE, cdr(rest), *environment);
    case SETQ:
        result = eval(car(cdr(rest)), *environment);
        return *variable(checked(car(rest), SYMBOL), *environment) = result;
    case WHILE:
        while (eval(car(rest), *environment))
            eval(lead_up(cdr(rest), *environment), *environment);
        return NULL;
    case AND:
    case OR:
        for (; cdr(rest); rest = rest->cdr)
            if (!(result = eval(rest->car, *environment)) == (function->number == AND))
                return result;
        break;
    case IF:
        *form = car(eval(car(rest), *environment) ? cdr(rest) : cdr(cdr(rest)));
        *goes_on = 1;
        return NULL;
    case COND:
        while (rest && !eval(car(car(rest)), *environment))
            rest = rest->cdr;
        rest = cdr(car(rest));
        break;
    case LET:
        for (value list = car(rest); list; list = list->cdr) {
            value binding = make(PAIR, car(car(list)), eval(car(cdr(car(list))), *environment));
            *environment = make(PAIR, binding, *environment);
        }
        rest = cdr(rest);
        break;
    }
    *form = lead_up(rest, *environment);
    *goes_on = 1;
    return NULL;
}

static value eval(value form, value environment) {
    for (int outer_count = root_count; form && form->type == PAIR;) {
        value *held_form = protect(form), *held_environment = protect(environment);
        int goes_on = 0;
        value result = step(held_form, held_environment, &goes_on);
        root_count = outer_count;
        if (!goes_on)
            return result;
        form = *held_form;
        environment = *held_environment;
    }
    return form && form->type == SYMBOL ? *variable(form, environment) : form;
}

int main(int argc, char **argv) {
    truth = intern("t", 1);
    truth->car = truth;
    for (int index = 0; index < PRIMITIVES; index++) {
        value symbol = intern(NAMES[index], strlen(NAMES[index]));
        symbol->car = numbered(PRIMITIVE, index);
    }
    for (int file = 1; file < argc; file++) {
        char *text = read_file(argv[file]);
        for (cursor = text; peek();)
            eval(read_value(), NULL);
        free(text);
    }
    return 0;
}
