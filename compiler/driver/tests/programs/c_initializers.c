/* Designators, omitted braces, overriding and address constants, in static and automatic objects alike. */
#include "check.h"
#include <stddef.h>

struct point { int x, y; };
struct shape { char name[4]; struct point corners[2]; union { short tag; double size; }; unsigned kind : 3; };
int numbers[] = {1, 2, 3, [7] = 8, 9, [1] = 20};
int *fourth = &numbers[4] - 1;
const int limit = 5, twice_limit = 2 * limit;
struct flexible { int count; short items[]; } tail = {2, {7, 8}};
struct point *literal = &(struct point){.y = 4};
char gap[offsetof(struct shape, corners[1].y)];

static const char *const word = "abc";
const char *rest_of_word = word + 1;
int is_before = &numbers[1] < &numbers[2], is_same = &numbers[1] == numbers + 1, is_null = numbers + 1 == 0;
int *chosen = limit > 1 ? &numbers[2] : 0;
int **const cursor = (int *[]){numbers};

#define CHECK_INITIALIZERS(storage) \
    do { \
        storage struct shape flat = {"box", 1, 2, 3, 4, 5, 6}; \
        storage struct shape named = {.corners[1].y = 9, .size = 0.5, 7, .corners[0] = {1, 2}, .corners[0] = {3}}; \
        storage char exact[3] = "abc", braced[] = {"de"}, rows[][3] = {"f", {'g'}, 'h'}; \
        storage int range[2][6] = {[0 ... 1][1 ... 3] = 7, 8}, empty[3] = {}, scalar = {3}; \
        CHECK(flat.corners[1].x == 3 && flat.tag == 5 && flat.kind == 6 && !strcmp(flat.name, "box")); \
        CHECK(named.corners[1].y == 9 && named.kind == 7 && named.corners[0].x == 3 && named.corners[0].y == 0); \
        CHECK(exact[2] == 'c' && sizeof braced == 3 && sizeof rows == 9 && rows[2][0] == 'h' && rows[0][2] == 0); \
        CHECK(range[0][3] == 7 && range[1][1] == 7 && range[0][4] == 0 && range[1][4] == 8 && !empty[2] && scalar == 3); \
    } while (0)

#define CHECK_RANGES(storage) \
    do { \
        storage struct { char x; short y; } grid[9][8] = {[3][3].x = 1, [1 ... 7][2 ... 6].y = 2, [4][4].y = 3}; \
        for (int row = 0; row < 9; row++) \
            for (int column = 0; column < 8; column++) { \
                int y = row == 4 && column == 4 ? 3 : row >= 1 && row <= 7 && column >= 2 && column <= 6 ? 2 : 0; \
                CHECK(grid[row][column].x == (row == 3 && column == 3) && grid[row][column].y == y); \
            } \
        storage union { int i; char c[4]; } turned[3][2] = {[0 ... 2][0 ... 1].i = -1, [0 ... 1][0 ... 1].c[1] = 5, [2][1].c[0] = 6}; \
        CHECK(!memcmp(&turned[1][1], "\0\5\0", 4) && !memcmp(&turned[2][1], "\6\0\0", 4) && turned[2][0].i == -1); \
        storage struct { int a : 4, b : 9, c; } bits[30] = {[1].a = 5, [2].c = 9, [0 ... 25].b = -3, [1 ... 2].b = 77}; \
        CHECK(bits[1].a == 5 && bits[2].c == 9 && bits[2].b == 77 && bits[25].b == -3 && !bits[26].b); \
    } while (0)

int main(void) {
    CHECK_RANGES(static);
    CHECK_RANGES(auto);
    CHECK_INITIALIZERS(static);
    CHECK_INITIALIZERS(auto);
    CHECK(sizeof numbers == 9 * sizeof(int) && numbers[1] == 20 && numbers[8] == 9 && fourth == numbers + 3);
    CHECK(twice_limit == 10 && tail.items[1] == 8 && literal->y == 4 && sizeof gap == 16);
    CHECK(is_before && is_same && !is_null);
    const int three = 3, nine = three * three;
    static double from_locals = nine / 2.0;
    CHECK(from_locals == 4.5 && !strcmp(rest_of_word, "bc") && chosen == numbers + 2 && rest_of_word - word == 1);
    ++*cursor;
    CHECK(*cursor - numbers == 1);
    for (int round = 0; round < 2; round++) {
        int *fresh = (int[]){round, 0};
        CHECK(fresh[0] == round && fresh[1]++ == 0 && sizeof (int[]){1, 2, 3} == 3 * sizeof(int));
    }
}
