/* eqn FILE...: replaces the formulas between .EQ and .EN, and between dollar signs, by troff's motions. */
#include "../common.h"

enum token { END, WORD, OPEN, CLOSE, SUB, SUP, FROM, TO, OVER, SQRT, BAR };

/* Boxes form a tree. Lengths are in tenths of a point, and a box's place is relative to its parent's. */
struct box {
    struct box *first, *next;
    char text[24];
    int size, width, height, depth, x, y, has_rule;
};

static const struct keyword {
    const char *name, *troff;
    enum token token;
} keywords[] = {
    {"alpha", "\\(*a", WORD}, {"bar", "", BAR},         {"beta", "\\(*b", WORD},  {"from", "", FROM},
    {"inf", "\\(if", WORD},   {"int", "\\(is", WORD},   {"omega", "\\(*w", WORD}, {"over", "", OVER},
    {"pi", "\\(*p", WORD},    {"sqrt", "", SQRT},       {"sub", "", SUB},         {"sum", "\\(*S", WORD},
    {"sup", "", SUP},         {"times", "\\(mu", WORD}, {"to", "", TO},
};

static struct box boxes[4096];
static int box_count;
static const char *cursor;
static enum token token;
static char word[24];

static void advance(void) {
    while (isspace((unsigned char)*cursor) || *cursor == '~')
        cursor++;
    if (!*cursor || *cursor == '{' || *cursor == '}') {
        token = !*cursor ? END : *cursor++ == '{' ? OPEN : CLOSE;
        return;
    }
    int length = 0;
    for (; *cursor > ' ' && *cursor != '{' && *cursor != '}' && *cursor != '~'; word[length++] = *cursor++)
        require(length < LENGTH(word) - 1, "a word is too long");
    word[length] = '\0';
    token = WORD;
    for (int low = 0, high = LENGTH(keywords); low < high;) {
        int middle = (low + high) / 2, order = word[0] - keywords[middle].name[0];
        if (order == 0 && (order = strcmp(word, keywords[middle].name)) == 0) {
            token = keywords[middle].token;
            strcpy(word, keywords[middle].troff);
            return;
        }
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
}

static int accept(enum token wanted) { return token == wanted && (advance(), 1); }

static struct box *new_box(int size) {
    require(box_count < LENGTH(boxes), "a formula is too long");
    boxes[box_count] = (struct box){.size = size};
    return &boxes[box_count++];
}

static struct box *place(struct box *parent, struct box *child, int x, int y) {
    struct box **link = &parent->first;
    while (*link)
        link = &(*link)->next;
    *link = child;
    child->x = x;
    child->y = y;
    parent->width = max(parent->width, x + child->width);
    parent->height = max(parent->height, child->height + y);
    parent->depth = max(parent->depth, child->depth - y);
    return parent;
}

static struct box *text_box(const char *text, int size) {
    struct box *box = new_box(size);
    for (int index = 0; (box->text[index] = text[index]); index++) {
        char c = text[index];
        if (*text != '\\' || index == 0)
            box->width += size * (c == 'i' || c == 'l' ? 3 : c == 'm' || isupper(c) ? 8 : isalnum(c) ? 5 : 7);
        box->height = max(box->height, size * (islower(c) ? 5 : 7));
        box->depth = max(box->depth, c == 'g' || c == 'p' || c == 'y' ? 2 * size : 0);
    }
    return box;
}

static struct box *add_rule(struct box *box, int x, int y) {
    struct box *rule = new_box(box->size);
    rule->width = box->width - x;
    rule->has_rule = 1;
    return place(box, rule, x, y);
}

static struct box *sequence(int size);

static struct box *primary(int size) {
    struct box *box;
    if (accept(OPEN)) {
        box = sequence(size);
        require(accept(CLOSE), "a brace is not closed");
    } else if (accept(SQRT)) {
        struct box *sign = text_box("\\(sr", size), *inner = primary(size);
        box = place(place(new_box(size), sign, 0, 0), inner, sign->width, 0);
        add_rule(box, sign->width, box->height + size);
    } else {
        require(token == WORD, "an operand is missing");
        box = text_box(word, size);
        advance();
    }
    while (accept(BAR))
        box = add_rule(place(new_box(size), box, 0, 0), 0, box->height + size);
    return box;
}

/* Centres one box over or under another. */
static struct box *stack(struct box *base, int base_y, struct box *other, int other_y) {
    int width = max(base->width, other->width);
    struct box *box = place(new_box(base->size), base, (width - base->width) / 2, base_y);
    return place(box, other, (width - other->width) / 2, other_y);
}

static struct box *decorated(int size) {
    struct box *base = primary(size);
    for (int small = max(size - 3, 5), right = base->width; token >= SUB && token <= TO;) {
        enum token kind = token;
        advance();
        struct box *script = primary(small);
        if (kind == FROM)
            base = stack(base, 0, script, -base->depth - script->height - size);
        else if (kind == TO)
            base = stack(base, 0, script, base->height + script->depth + size);
        else
            base = place(place(new_box(size), base, 0, 0), script, right, kind == SUB ? -3 * size : base->height - size);
    }
    return base;
}

static struct box *fraction(int size) {
    struct box *top = decorated(size);
    while (accept(OVER)) {
        struct box *bottom = decorated(size);
        top = add_rule(stack(top, 4 * size + top->depth, bottom, 2 * size - bottom->height), 0, 3 * size);
    }
    return top;
}

static struct box *sequence(int size) {
    struct box *row = new_box(size);
    while (token != END && token != CLOSE)
        place(row, fraction(size), row->first ? row->width + size : 0, 0);
    return row;
}

static struct {
    int x, y, size;
} pen;

static void request(const char *name, int amount) {
    if (amount != 0) {
        put_number(name, amount);
        put_text("u'");
    }
}

static void move_to(int x, int y) {
    request("\\h'", x - pen.x);
    request("\\v'", pen.y - y);
    pen.x = x;
    pen.y = y;
}

static void draw(const struct box *box, int x, int y) {
    if (box->text[0] || box->has_rule) {
        move_to(x, y);
        if (pen.size != box->size)
            put_number("\\s", pen.size = box->size);
        request("\\l'", box->has_rule ? box->width : 0);
        put_text(box->text);
        pen.x += box->width;
    }
    for (const struct box *child = box->first; child; child = child->next)
        draw(child, x + child->x, y + child->y);
}

/* Typesets the formula that runs up to `closer`, and gives what follows that. */
static char *typeset(char *formula, const char *closer) {
    char *end = strstr(formula, closer);
    require(end != NULL, "a formula does not end");
    *end = '\0';
    cursor = formula;
    box_count = pen.x = pen.y = pen.size = 0;
    advance();
    struct box *box = sequence(10);
    require(token == END, "a brace is not opened");
    draw(box, 0, 0);
    move_to(box->width, 0);
    request("\\x'", -box->height);
    request("\\x'", box->depth);
    return end + strlen(closer);
}

int main(int argc, char **argv) {
    for (int index = 1; index < argc; index++) {
        char *text = read_file(argv[index]), *copied = text;
        for (char *at = text;; at++) {
            if (*at && *at != '$' && !(at[0] == '.' && at[1] == 'E' && at[2] == 'Q'))
                continue;
            fwrite(copied, 1, at - copied, stdout);
            if (!*at)
                break;
            copied = *at == '$' ? typeset(at + 1, "$") : typeset(at + 3, "\n.EN");
            at = copied - 1;
        }
        free(text);
    }
    return 0;
}
