/* tbl FILE...: sets the tables between .TS and .TE as text.
 *
 * A table has options ("box;"), lines of formats that a full stop ends, and rows of cells between tabs. A format is l,
 * r, c, n (aligned on the decimal point) or s (continues the cell on its left). A row "_" is a rule. */
#include "../common.h"

enum { MOST_COLUMNS = 16, MOST_FORMATS = 8, MOST_ROWS = 1024, GAP = 3, WIDEST = 1024 };

struct cell {
    const char *text;
    int length, whole_part, span;
    char format;
};

static struct cell cells[MOST_ROWS][MOST_COLUMNS];
static char formats[MOST_FORMATS][MOST_COLUMNS], is_rule[MOST_ROWS];
static int widths[MOST_COLUMNS], whole_widths[MOST_COLUMNS], fraction_widths[MOST_COLUMNS];
static int format_count, row_count, column_count, has_box;

static char *table_line(char **text) {
    char *line = next_line(text);
    require(line != NULL, "a table does not end");
    return line;
}

static void read_formats(char **text) {
    char *line = table_line(text);
    has_box = strstr(line, "box") != NULL;
    if (strchr(line, ';'))
        line = table_line(text);
    memset(formats, 'l', sizeof formats);
    for (format_count = 1, column_count = 0;; format_count++, line = table_line(text)) {
        int column = 0;
        for (; *line && *line != '.'; line++)
            if (*line != ' ') {
                require(column < MOST_COLUMNS && format_count <= MOST_FORMATS, "there are too many formats");
                formats[format_count - 1][column++] = *line;
            }
        column_count = max(column_count, column);
        if (*line)
            return;
    }
}

/* Where a number is aligned: at its point, or after its last digit. */
static int whole_part(const char *text, int length) {
    int end = 0;
    for (int index = 0; index < length; index++) {
        if (text[index] == '.')
            return index;
        if (isdigit((unsigned char)text[index]))
            end = index + 1;
    }
    return end ? end : length;
}

static void read_row(const char *line, const char *format, struct cell *row) {
    for (int column = 0, owner = 0; column < column_count; column++) {
        struct cell *cell = &row[column];
        *cell = (struct cell){.text = line, .format = format[column]};
        if (cell->format != 's' || column == 0) {
            owner = column;
            while (*line && *line++ != '\t')
                cell->length++;
        }
        row[owner].span++;
        if (cell->format == 'n')
            cell->whole_part = whole_part(cell->text, cell->length);
    }
}

static int span_width(int column, int span) {
    int width = (span - 1) * GAP;
    while (span-- > 0)
        width += widths[column++];
    return width;
}

/* Single cells come first, so that a spanning one widens its columns only if it must. */
static void measure(void) {
    for (int column = 0; column < column_count; column++)
        widths[column] = whole_widths[column] = fraction_widths[column] = 0;
    for (int is_spanning = 0; is_spanning <= 1; is_spanning++)
        for (int row = 0; row < row_count; row++)
            for (int column = 0; !is_rule[row] && column < column_count; column += cells[row][column].span) {
                const struct cell *cell = &cells[row][column];
                int needed = cell->length;
                if ((cell->span > 1) != is_spanning)
                    continue;
                if (cell->format == 'n') {
                    whole_widths[column] = max(whole_widths[column], cell->whole_part);
                    fraction_widths[column] = max(fraction_widths[column], cell->length - cell->whole_part);
                    needed = whole_widths[column] + fraction_widths[column];
                }
                for (int lacking = needed - span_width(column, cell->span); lacking > 0; lacking--)
                    widths[column + lacking % cell->span]++;
            }
}

static char *fill(char *out, char c, int count) {
    while (count-- > 0)
        *out++ = c;
    return out;
}

/* Without cells, it is a rule. */
static void print_row(const struct cell *row) {
    char line[WIDEST], *out = line, blank = row ? ' ' : '-', edge = !has_box ? blank : row ? '|' : '+';
    for (int column = 0, span; column < column_count; column += span) {
        const struct cell *cell = row ? &row[column] : &(const struct cell){.span = 1};
        int room = span_width(column, span = cell->span) - cell->length, before = 0;
        switch (cell->format) {
        case 'r': before = room; break;
        case 'c': before = room / 2; break;
        case 'n': before = whole_widths[column] - cell->whole_part; break;
        }
        *out++ = edge;
        out = fill(out, blank, before + 1);
        for (int index = 0; index < cell->length; index++)
            *out++ = cell->text[index];
        out = fill(out, blank, room - before + 1);
    }
    for (*out++ = edge; out > line && out[-1] == ' ';)
        out--;
    *out++ = '\n';
    fwrite(line, 1, out - line, stdout);
}

static void set_table(char **text) {
    read_formats(text);
    int format = row_count = 0;
    for (char *line; strcmp(line = table_line(text), ".TE") != 0; row_count++) {
        require(row_count < MOST_ROWS, "a table is too long");
        is_rule[row_count] = line[0] == '_' && !line[1];
        if (!is_rule[row_count]) {
            read_row(line, formats[format], cells[row_count]);
            format += format + 1 < format_count;
        }
    }
    measure();
    require(span_width(0, column_count) + 2 * GAP < WIDEST, "a table is too wide");
    for (int row = -has_box; row < row_count + has_box; row++)
        print_row(row < 0 || row == row_count || is_rule[row] ? NULL : cells[row]);
}

int main(int argc, char **argv) {
    for (int file = 1; file < argc; file++) {
        char *text = read_file(argv[file]), *rest = text;
        for (char *line; (line = next_line(&rest));)
            if (strcmp(line, ".TS") == 0)
                set_table(&rest);
            else
                puts(line);
        free(text);
    }
    return 0;
}
