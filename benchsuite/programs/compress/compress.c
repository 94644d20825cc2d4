/* compress FILE...: packs each file by Lempel, Ziv and Welch's method, and checks that it unpacks again. */
#include "../common.h"

enum { RESTART = 256, FIRST_FREE, CODES = 1 << 14, SLOTS = 18013 };

struct bits {
    unsigned char *next;
    unsigned pending;
    int count;
};

/* A code stands for an earlier code's string and one more byte. */
static int slot_key[SLOTS];
static unsigned short slot_code[SLOTS], prefix[CODES];
static unsigned char suffix[CODES];
static int free_code, width;

static void restart(void) {
    free_code = FIRST_FREE;
    width = 9;
}

static void put_code(struct bits *out, unsigned code) {
    out->pending |= code << out->count;
    for (out->count += width; out->count >= 8; out->count -= 8, out->pending >>= 8)
        *out->next++ = out->pending;
}

static int get_code(struct bits *in) {
    for (; in->count < width; in->count += 8)
        in->pending |= (unsigned)*in->next++ << in->count;
    int code = in->pending & ((1 << width) - 1);
    in->pending >>= width;
    in->count -= width;
    return code;
}

static void take_code(void) {
    if (++free_code > 1 << width)
        width++;
}

static size_t pack(const unsigned char *text, size_t size, unsigned char *packed) {
    struct bits out = {packed};
    restart();
    memset(slot_key, -1, sizeof slot_key);
    int string = text[0];
    for (size_t index = 1; index < size; index++) {
        int c = text[index], key = c << 16 | string, slot = c << 6 ^ string, stride = slot ? SLOTS - slot : 1;
        while (slot_key[slot] != key && slot_key[slot] >= 0)
            if ((slot -= stride) < 0)
                slot += SLOTS;
        if (slot_key[slot] == key) {
            string = slot_code[slot];
            continue;
        }
        put_code(&out, string);
        string = c;
        if (free_code < CODES) {
            slot_key[slot] = key;
            slot_code[slot] = free_code;
            take_code();
        } else {
            put_code(&out, RESTART);
            restart();
            memset(slot_key, -1, sizeof slot_key);
        }
    }
    put_code(&out, string);
    *out.next++ = out.pending;
    return out.next - packed;
}

static void unpack(unsigned char *packed, unsigned char *text, size_t size) {
    static unsigned char reversed[CODES];
    struct bits in = {packed};
    restart();
    for (unsigned char *end = text + size, first = 0; text < end;) {
        int code = get_code(&in), newest = free_code - 1, length = 0;
        if (code == RESTART) {
            restart();
            continue;
        }
        /* The newest entry lacks its last byte, which is the first of this string. */
        int rest = code;
        if (code == newest) {
            reversed[length++] = first;
            rest = prefix[code];
        }
        for (; rest >= FIRST_FREE; rest = prefix[rest])
            reversed[length++] = suffix[rest];
        *text++ = first = rest;
        while (length > 0)
            *text++ = reversed[--length];
        suffix[newest] = first;
        if (free_code < CODES) {
            prefix[free_code] = code;
            take_code();
        }
    }
}

int main(int argc, char **argv) {
    for (int index = 1; index < argc; index++) {
        char *text = read_file(argv[index]);
        size_t size = strlen(text);
        unsigned char *packed = resize(NULL, 2 * size + 4), *unpacked = resize(NULL, size + 1);
        size_t packed_size = pack((unsigned char *)text, size, packed);
        unpack(packed, unpacked, size);
        require(memcmp(text, unpacked, size) == 0, "the text came back changed");
        unsigned sum = 0;
        for (size_t at = 0; at < packed_size; at++)
            sum = sum * 33 + packed[at];
        printf("%s: %zu -> %zu bytes, checksum %08x\n", argv[index], size, packed_size, sum);
        free(text);
        free(packed);
        free(unpacked);
    }
    return 0;
}
