/* Compresses standard input with the bzip2 library, and expands it again. */
#include <stdio.h>
#include <string.h>

#include "bzlib.h"

static char text[1 << 23], packed[sizeof text], unpacked[sizeof text];

int main(void) {
    unsigned size = fread(text, 1, sizeof text, stdin), packed_size = sizeof packed, unpacked_size = sizeof unpacked;
    if (BZ2_bzBuffToBuffCompress(packed, &packed_size, text, size, 9, 0, 0) ||
        BZ2_bzBuffToBuffDecompress(unpacked, &unpacked_size, packed, packed_size, 0, 0))
        return 1;
    unsigned sum = 0;
    for (unsigned index = 0; index < packed_size; index++)
        sum = sum * 31 + (unsigned char)packed[index];
    printf("%u %08x %d\n", packed_size, sum, memcmp(text, unpacked, size) == 0);
}
