/* cmp [-l] A B [A B]...: shows where each pair of files first differs, or with -l every byte that does. */
#include "../common.h"

struct reader {
    FILE *file;
    unsigned char *next, *end, buffer[16384];
};

static struct reader first, second;
static int lists_all;
static long byte, line;

static int refill(struct reader *reader) {
    reader->next = reader->buffer;
    reader->end = reader->buffer + fread(reader->buffer, 1, sizeof reader->buffer, reader->file);
    return reader->next == reader->end ? EOF : *reader->next++;
}

static int next_byte(struct reader *reader) { return reader->next < reader->end ? *reader->next++ : refill(reader); }

static const char *compare(void) {
    const char *verdict = "are the same";
    for (byte = line = 1;; byte++) {
        int a = next_byte(&first), b = next_byte(&second);
        if (a == b) {
            if (a == '\n')
                line++;
            if (a == EOF)
                return verdict;
            continue;
        }
        if (a == EOF || b == EOF)
            return "differ in length";
        verdict = "differ";
        if (!lists_all)
            return verdict;
        printf("%8ld %3o %3o\n", byte, a, b);
    }
}

int main(int argc, char **argv) {
    lists_all = argc > 1 && strcmp(argv[1], "-l") == 0;
    for (int index = 1 + lists_all; index + 1 < argc; index += 2) {
        first.file = open_file(argv[index]);
        second.file = open_file(argv[index + 1]);
        first.next = first.end;
        second.next = second.end;
        const char *verdict = compare();
        printf("%s and %s %s: byte %ld, line %ld\n", argv[index], argv[index + 1], verdict, byte, line);
        fclose(first.file);
        fclose(second.file);
    }
    return 0;
}
