/* Words and short blocks move at every alignment, and leave their neighbours alone. */
#include "check.h"

struct __attribute__((packed)) odd {
    int word;
    long long wide;
    float real;
    short half;
};

static _Alignas(8) unsigned char bytes[64];

static __attribute__((noinline)) void add(struct odd *to, const struct odd *from) {
    to->word += from->word;
    to->wide += from->wide;
    to->real += from->real;
    to->half += from->half;
}

char before_words = 1, odd_words[2][13] = {{1, 2, 3, 4}, {5}};

static inline unsigned word_at(const char *bytes) {
    typedef unsigned __attribute__((may_alias)) word;
    unsigned value;
    if ((size_t)bytes % sizeof value == 0) return *(const word *)bytes;
    memcpy(&value, bytes, sizeof value);
    return value;
}

__attribute__((noinline, used)) unsigned guarded_by_alignment(int rounds) {
    unsigned sum = 0;
    while (rounds--) sum += word_at(odd_words[0]);
    return sum;
}

#pragma pack(push, 4)
struct __attribute__((packed)) packed_twice { long long bits : 46; };
#pragma pack(pop)

int main(void) {
    CHECK(guarded_by_alignment(9) && sizeof(struct packed_twice) == 8 && _Alignof(struct packed_twice) == 4);
    for (volatile int skip = 1; skip <= 8; skip++) {
        struct odd *first = (struct odd *)(bytes + skip), *second = (struct odd *)(bytes + 24 + 2 * skip);
        memset(bytes, 0xee, sizeof bytes);
        *first = (struct odd){0x01020304, 0x0506070801020304, 1.5, -2};
        *second = *first;
        add(second, first);
        CHECK(second->word == 0x02040608 && second->wide == 0x0a0c0e1002040608 && second->real == 3 && second->half == -4);
        memset(first, 0, 11);
        CHECK(first->word == 0 && bytes[skip + 10] == 0 && bytes[skip + 11] != 0 && first->half == -2);
        CHECK(bytes[skip - 1] == 0xee && *(unsigned char *)(first + 1) == 0xee && *(unsigned char *)(second + 1) == 0xee);
    }
}
