/* Compresses standard input at three levels, and expands it again. */
#include <stdio.h>
#include <string.h>

#include "zlib.h"

static unsigned char text[1 << 24], packed[sizeof text], unpacked[sizeof text];

int main(void) {
    size_t size = fread(text, 1, sizeof text, stdin);
    for (int level = 1; level <= 9; level += 4) {
        uLongf packed_size = sizeof packed, unpacked_size = sizeof unpacked;
        if (compress2(packed, &packed_size, text, size, level) || uncompress(unpacked, &unpacked_size, packed, packed_size))
            return 1;
        printf("%lu %08lx %d\n", packed_size, crc32(0, packed, packed_size), memcmp(text, unpacked, size) == 0);
    }
}
