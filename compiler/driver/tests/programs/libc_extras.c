/* Long options, byte order and wide classes. On the host, this holds glibc to the same expectations. */
#include <endian.h>
#include <getopt.h>
#include <wctype.h>

#include "check.h"

static void long_options(void) {
    int is_quiet = 0, index;
    const struct option options[] = {
        {"output", required_argument, NULL, 'o'},
        {"outline", optional_argument, NULL, 'l'},
        {"quiet", no_argument, &is_quiet, 7},
        {0},
    };
    char *words[] = {"p", "first", "-vo", "a", "--outp", "b", "second", "--outline=c", "--q", "--out", "--", "-x", NULL};
#define NEXT getopt_long(12, words, ":vo:", options, &index)
    CHECK(NEXT == 'v');
    CHECK(NEXT == 'o' && strcmp(optarg, "a") == 0);
    CHECK(NEXT == 'o' && strcmp(optarg, "b") == 0 && index == 0);
    CHECK(NEXT == 'l' && strcmp(optarg, "c") == 0 && index == 1);
    CHECK(NEXT == 0 && is_quiet == 7);
    CHECK(NEXT == '?');
    CHECK(NEXT == -1 && optind == 9);
    CHECK(strcmp(words[9], "first") == 0 && strcmp(words[10], "second") == 0 && strcmp(words[11], "-x") == 0);

    optind = 0;
    CHECK(getopt_long(2, (char *[]){"p", "--output", NULL}, ":", options, NULL) == ':');
    optind = 0;
    CHECK(getopt_long(3, (char *[]){"p", "first", "-v", NULL}, "+v", options, NULL) == -1 && optind == 1);
}

int main(void) {
    long_options();
    unsigned big = htobe32(0x01020304);
    unsigned short little = htole16(0x0102);
    CHECK(memcmp(&big, "\1\2\3\4", 4) == 0 && memcmp(&little, "\2\1", 2) == 0 && be64toh(htole64(1)) == 1ULL << 56);
    CHECK(iswalpha(L'a') && !iswalpha(L'1') && !iswspace(WEOF) && towupper(L'q') == L'Q' && towlower(WEOF) == WEOF);
}
