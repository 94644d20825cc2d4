/* printf and scanf, and numbers to and from text. */
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) ((condition) ? (void)0 : (printf("line %d\n", __LINE__), abort()))
#define PRINTS(expected, ...) CHECK(sprintf(text, __VA_ARGS__) == (int)strlen(expected) && !strcmp(text, expected))

static char text[400];

static void printing(void) {
    PRINTS("[  -42|-42  |-0042|+42|0x2a|052|]", "[%5d|%-5d|%05d|%+d|%#x|%#o|%.0d]", -42, -42, -42, 42, 42, 42, 0);
    PRINTS("-9223372036854775808 255 ab   c", "%lld %hhu %.2s %*c", LLONG_MIN, -1, "abc", 3, 'c');
    PRINTS("0.1000000000000000055511151231257827", "%.34f", 0.1);
    PRINTS("0 2 2 0.12 1.00e+01", "%.0f %.0f %.0f %.2f %.2e", 0.5, 1.5, 2.5, 0.125, 9.999);
    PRINTS("100000 1e+06 0.0001 1e-05 1.50000", "%g %g %g %g %#g", 1e5, 1e6, 1e-4, 1e-5, 1.5);
    PRINTS("4.94066e-324 1.7976931348623157e+308", "%g %.17g", 0x1p-1074, 0x1.fffffffffffffp1023);
    PRINTS("0x1.8p+1 0x2p+0 -0.0  -INF 1.25", "%a %.0a %.1f %05F %Lg", 3.0, 1.75, -0.0, -HUGE_VAL, 1.25L);
    CHECK(snprintf(text, 4, "%d", 123456) == 6 && !strcmp(text, "123"));
}

static void parsing(void) {
    char *end;
    CHECK(strtod("9007199254740993", NULL) == 0x1p53 && strtod("9007199254740993.0000001", NULL) == 0x1p53 + 2);
    CHECK(strtod("2.4703282292062328e-324", NULL) == 0x1p-1074 && strtof("0x1.8p1", NULL) == 3);
    CHECK(strtod(" -1e+x", &end) == -1 && !strcmp(end, "e+x") && strtold("0.1", NULL) == 0.1L);
    errno = 0;
    CHECK(strtod("1e999", NULL) == HUGE_VAL && errno == ERANGE);
    CHECK(strtol("0x1fz", &end, 0) == 31 && *end == 'z' && strtoull("-1", NULL, 10) == ULLONG_MAX);
    CHECK(strtoll("-99999999999999999999", NULL, 10) == LLONG_MIN);

    int number, used;
    double real;
    CHECK(sscanf(" 017,2.5e1 abc]", "%i,%lf %[a-c]%n", &number, &real, text, &used) == 3);
    CHECK(number == 15 && real == 25 && !strcmp(text, "abc") && used == 14);
    CHECK(sscanf("x", "%d", &number) == 0 && sscanf(" ", "%d", &number) == EOF);
}

int main(void) {
    printing();
    parsing();
    return 0;
}
