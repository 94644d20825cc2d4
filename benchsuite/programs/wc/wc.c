/* wc FILE...: counts lines, words and bytes, and finds the width of the widest line. */
#include "../common.h"

struct counts {
    long lines, words, bytes, widest;
};

static struct counts total;

static struct counts count(FILE *file) {
    static unsigned char buffer[16384];
    struct counts found = {0};
    long column = 0;
    int in_word = 0;
    for (size_t size; (size = fread(buffer, 1, sizeof buffer, file)) > 0; found.bytes += size)
        for (size_t index = 0; index < size; index++) {
            int c = buffer[index];
            if (c > ' ') {
                if (!in_word) {
                    found.words++;
                    in_word = 1;
                }
                column++;
                continue;
            }
            in_word = 0;
            if (c == '\n') {
                found.lines++;
                if (column > found.widest)
                    found.widest = column;
                column = 0;
            } else {
                column += c == '\t' ? 8 - column % 8 : 1;
            }
        }
    return found;
}

static void show(struct counts counts, const char *name) {
    printf("%8ld %8ld %9ld %4ld %s\n", counts.lines, counts.words, counts.bytes, counts.widest, name);
}

int main(int argc, char **argv) {
    for (int index = 1; index < argc; index++) {
        FILE *file = open_file(argv[index]);
        struct counts found = count(file);
        fclose(file);
        show(found, argv[index]);
        total.lines += found.lines;
        total.words += found.words;
        total.bytes += found.bytes;
        total.widest = max(total.widest, found.widest);
    }
    if (argc > 2)
        show(total, "total");
    return 0;
}
