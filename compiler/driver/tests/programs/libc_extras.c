/* What POSIX and GNU add to the library. On the host, this holds glibc to the same expectations. */
#include <endian.h>
#include <errno.h>
#include <getopt.h>
#include <limits.h>
#include <time.h>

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
    optind = 0;
    CHECK(getopt_long(3, (char *[]){"p", "-v", "first", NULL}, "v::", options, NULL) == 'v' && !optarg && optind == 2);
}

#define PRINTS(wanted, ...) (snprintf(text, sizeof text, __VA_ARGS__) == sizeof wanted - 1 && strcmp(text, wanted) == 0)

static void numbered_arguments(void) {
    char text[64];
    int count, first, second;
    CHECK(PRINTS("100% b a b.", "100%% %2$s %1$s %2$s.", "a", "b"));
    CHECK(PRINTS("x 2.5 8589934592 1.50 % 7", "%5$c %4$Lg %3$lld %2$.2f %% %1$hhd", 263, 1.5, 1LL << 33, 2.5L, 'x'));
    CHECK(PRINTS("[+003.1|3.14  |3.140000]", "[%3$+0*1$.*2$f|%3$*4$g|%3$.*4$f]", 6, 1, 3.14, -6));
    CHECK(PRINTS("abcd", "a%2$s%1$nd", &count, "bc") && count == 3);
    CHECK(sscanf("1 2 3", "%2$d %*d %1$d", &first, &second) == 2 && first == 3 && second == 1);

    FILE *file = tmpfile();
    CHECK(dprintf(fileno(file), "%2$d-%1$d", 1, 2) == 3);
    rewind(file);
    CHECK(strcmp(fgets(text, sizeof text, file), "2-1") == 0);
}

static void errors(void) {
    char name[NAME_MAX + 2] = "";
    CHECK(!fopen(memset(name, 'n', NAME_MAX + 1), "r") && errno == ENAMETOOLONG);
    CHECK(strcmp(strerror(ETIMEDOUT), "Connection timed out") == 0 && strcmp(strerror(EDQUOT), "Disk quota exceeded") == 0);
    CHECK(snprintf(name, sizeof name, "%lc", 0x4e8c) < 0 && errno == EILSEQ);
}

static void environment_and_time(void) {
    static char variable[] = "SHARED=a";
    CHECK(putenv(variable) == 0 && getenv("SHARED") == variable + 7);
    CHECK(setenv("SHARED", "b", 1) == 0 && *getenv("SHARED") == 'b' && putenv("SHARED") == 0 && !getenv("SHARED"));
    CHECK(getenv("PATH") && unsetenv("PATH") == 0 && !getenv("PATH"));
    extern char **environ;
    environ = NULL;
    CHECK(!getenv("OWN") && setenv("OWN", "1", 0) == 0 && strcmp(environ[0], "OWN=1") == 0 && !environ[1]);

    char line[26];
    tzset();
    time_t time = timegm(&(struct tm){.tm_year = 100, .tm_mon = 1, .tm_mday = 30});
    CHECK(strcmp(ctime_r(&time, line), "Wed Mar  1 00:00:00 2000\n") == 0);
}

int main(void) {
    long_options();
    numbered_arguments();
    errors();
    environment_and_time();
    CHECK(fclose(stdin) == 0 && freopen("/dev/null", "w", stderr) && fileno(stderr) == 2);
    unsigned big = htobe32(0x01020304);
    unsigned short little = htole16(0x0102);
    CHECK(memcmp(&big, "\1\2\3\4", 4) == 0 && memcmp(&little, "\2\1", 2) == 0 && be64toh(htole64(1)) == 1ULL << 56);
}
