/* Corners of GNU C in which headers and macros depend on just what GCC does. */
#include "check.h"

#define OPAQUE __attribute__((noinline, used))

typedef union { int *small; long *large; } either __attribute__((transparent_union));
int declared_as_union(either), declared_as_pointer(int *);
OPAQUE int declared_as_union(int *pointer) { return *pointer; }
OPAQUE int declared_as_pointer(either pointer) { return *pointer.small; }

#pragma pack(push, 1);
struct after_semicolon { char c; int i; };
#pragma pack(pop);
#pragma pack(push, outer, 0x2)
struct in_hexadecimal { char c; int i; };
#pragma pack(push, 1)
#pragma pack(pop, outer)
struct after_label { char c; int i; };
struct before_anonymous { char c; __attribute__((packed)) struct { int i; }; };

typedef unsigned any_word __attribute__((aligned(1), may_alias));
unsigned words[2] = {0x01010101, 0x01010101};
OPAQUE unsigned word_at(int offset) { return *(any_word *)((char *)words + offset); }

struct __attribute__((packed)) packet { char kind; struct { int length; } header; };
OPAQUE int length_of(struct packet *packet) { return (&packet->header)->length; }

typedef int any_pair[2] __attribute__((may_alias));
OPAQUE float cleared(float *real, any_pair *pair) { *real = 1, (*pair)[0] = 0; return *real; }

typedef int realigned;
typedef int realigned __attribute__((aligned(16)));

struct { int a, b; } two;
long distance = (long)&two.b - (long)&two;

#pragma weak missing;
int missing(void);
_Static_assert(1 && "a string is never null", "");

#if 0
    don't compile src/*.c here
#else
static int skipped_prose = 1; /* a comment */
#endif

int main(void) {
    int seven = 7, (*volatile through_union)(either) = declared_as_union;
    CHECK(declared_as_union(&seven) == 7 && declared_as_pointer(&seven) == 7 && through_union(&seven) == 7);
    CHECK(sizeof(struct after_semicolon) == 5 && sizeof(struct in_hexadecimal) == 6 && sizeof(struct after_label) == 8);
    CHECK(sizeof(struct before_anonymous) == 8 && _Alignof(realigned) == 16 && distance == sizeof(int));
    _Alignas(4) struct packet packet = {1, {9}};
    CHECK(word_at(1) == 0x01010101 && length_of(&packet) == 9);
    void *volatile memory = malloc(sizeof(any_pair));
    CHECK(cleared(memory, memory) == 0 && !missing && skipped_prose);
    CHECK(({ seven + 1;; }) == 8 && (char *)0x70000000 + 0x20000000 == (char *)0x90000000);
    CHECK(_Generic(5u, unsigned: __builtin_clz, default: __builtin_clzll)(5u) == 29);
    CHECK(__builtin_choose_expr(0, __builtin_bswap32, __builtin_bswap16)(5) == 0x500);
    CHECK(sizeof(long) == 4 || -9223372036854775808LL < 0);
}
