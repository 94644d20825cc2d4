/* mpla FILE...: lays out a programmable logic array from its table, and prints each mask as merged rectangles. */
#include "../common.h"

enum { PITCH = 8, MOST_TERMS = 2048, MOST_COLUMNS = 128 };
enum layer { DIFFUSION, POLYSILICON, METAL, CONTACT, LAYERS };

static const char *const LAYER_NAMES[LAYERS] = {"diffusion", "polysilicon", "metal", "contact"};

/* A tile is PITCH units square, and is a list of rectangles that one of no width ends. */
struct rectangle {
    enum layer layer;
    int x, y, width, height;
};

static const struct rectangle
    AND_CROSSING[] = {{POLYSILICON, 1, 0, 2, 8}, {METAL, 0, 2, 8, 3}, {DIFFUSION, 6, 0, 2, 8}, {0}},
    AND_TRANSISTOR[] = {{DIFFUSION, 0, 2, 6, 4}, {CONTACT, 4, 3, 2, 2}, {0}},
    OR_CROSSING[] = {{POLYSILICON, 0, 1, 8, 2}, {METAL, 2, 0, 3, 8}, {DIFFUSION, 0, 6, 8, 2}, {0}},
    OR_TRANSISTOR[] = {{DIFFUSION, 2, 0, 4, 6}, {CONTACT, 3, 4, 2, 2}, {0}},
    BRIDGE[] = {{METAL, 0, 2, 5, 3}, {CONTACT, 3, 2, 2, 2}, {POLYSILICON, 2, 1, 6, 2}, {0}},
    PULL_UP[] = {{METAL, 0, 0, 2, 8}, {DIFFUSION, 1, 3, 6, 2}, {POLYSILICON, 3, 1, 2, 6}, {METAL, 6, 2, 2, 3}, {0}},
    DRIVER[] = {{METAL, 0, 0, 8, 2}, {DIFFUSION, 2, 1, 4, 5}, {POLYSILICON, 1, 3, 2, 5}, {CONTACT, 3, 0, 2, 2}, {0}};

static const char *terms[MOST_TERMS];
static int term_count, inputs, outputs, width, height;

/* A bit for each layer at each point. */
static unsigned char *masks;

static void read_table(char *text) {
    term_count = inputs = outputs = 0;
    for (const char *line; (line = next_line(&text));) {
        if (line[0] == '.' && line[1] && line[2] == ' ')
            *(line[1] == 'i' ? &inputs : &outputs) = atoi(line + 2);
        if (line[0] == '.')
            continue;
        require(term_count < MOST_TERMS && (int)strlen(line) == inputs + 1 + outputs, "the table is malformed");
        terms[term_count++] = line;
    }
    require(2 * inputs + outputs + 2 <= MOST_COLUMNS, "the table is too wide");
}

static int distance(const char *a, const char *b) {
    int count = 0;
    for (; *a; a++, b++)
        count += *a != *b;
    return count;
}

/* Similar terms become neighbours, so that their transistors can share diffusion. */
static void order_terms(void) {
    for (int row = 1; row < term_count; row++) {
        int nearest = row, least = MOST_COLUMNS;
        for (int other = row; other < term_count; other++) {
            int apart = distance(terms[row - 1], terms[other]);
            if (apart < least)
                nearest = other, least = apart;
        }
        const char *term = terms[nearest];
        terms[nearest] = terms[row];
        terms[row] = term;
    }
}

/* Odd rows are mirrored, as neighbours share their supply lines. */
static void stamp(const struct rectangle *tile, int column, int row) {
    for (; tile->width; tile++) {
        int bottom = row * PITCH + (row % 2 ? PITCH - tile->y - tile->height : tile->y);
        for (int y = bottom; y < bottom + tile->height; y++)
            for (int x = 0; x < tile->width; x++)
                masks[y * width + column * PITCH + tile->x + x] |= 1 << tile->layer;
    }
}

static void lay_out(void) {
    int bridge = 2 * inputs + 1;
    width = (bridge + 1 + outputs) * PITCH;
    height = (term_count + 1) * PITCH;
    masks = memset(resize(masks, width * height), 0, width * height);
    for (int column = 1; column <= bridge + outputs; column++)
        if (column != bridge)
            stamp(DRIVER, column, 0);
    for (int row = 1; row <= term_count; row++) {
        const char *term = terms[row - 1];
        stamp(PULL_UP, 0, row);
        for (int line = 0; line < 2 * inputs; line++) {
            stamp(AND_CROSSING, 1 + line, row);
            if (term[line / 2] == '0' + line % 2)
                stamp(AND_TRANSISTOR, 1 + line, row);
        }
        stamp(BRIDGE, bridge, row);
        for (int output = 0; output < outputs; output++) {
            stamp(OR_CROSSING, bridge + 1 + output, row);
            if (term[inputs + 1 + output] == '1')
                stamp(OR_TRANSISTOR, bridge + 1 + output, row);
        }
    }
}

static int is_filled(const unsigned char *points, int count, int bit) {
    while (count > 0 && *points++ & bit)
        count--;
    return count == 0;
}

/* Takes the widest run at each point, grows it upward as far as it goes, and erases it. */
static void extract(enum layer layer) {
    int bit = 1 << layer;
    printf("<< %s >>", LAYER_NAMES[layer]);
    for (int y = 0; y < height; y++)
        for (int x = 0; x < width; x++) {
            unsigned char *points = masks + y * width + x;
            if (!(*points & bit))
                continue;
            int run = 1, top = y;
            while (x + run < width && points[run] & bit)
                run++;
            for (; top < height && is_filled(points, run, bit); top++, points += width)
                for (int index = 0; index < run; index++)
                    points[index] &= ~bit;
            put_number("\nrect ", x);
            put_number(" ", y);
            put_number(" ", x + run);
            put_number(" ", top);
        }
    putchar('\n');
}

int main(int argc, char **argv) {
    for (int file = 1; file < argc; file++) {
        char *text = read_file(argv[file]);
        read_table(text);
        order_terms();
        lay_out();
        for (enum layer layer = 0; layer < LAYERS; layer++)
            extract(layer);
        free(text);
    }
    return 0;
}
