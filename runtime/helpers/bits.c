/* libgcc's counting and swapping of bits, for 32 ("si") and 64 ("di") of them. */
#include <stdint.h>

int __clzsi2(uint32_t bits) {
    static const char in_nibble[16] = {4, 3, 2, 2, 1, 1, 1, 1};
    int count = 0;
    if (bits >> 16 == 0)
        count += 16, bits <<= 16;
    if (bits >> 24 == 0)
        count += 8, bits <<= 8;
    if (bits >> 28 == 0)
        count += 4, bits <<= 4;
    return count + in_nibble[bits >> 28];
}

int __popcountsi2(uint32_t bits) {
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    bits = (bits + (bits >> 4)) & 0x0f0f0f0f;
    bits += bits >> 8;
    return (bits + (bits >> 16)) & 63;
}

int __ctzsi2(uint32_t bits) { return 32 - __clzsi2(~bits & (bits - 1)); }
int __ffssi2(uint32_t bits) { return bits ? __ctzsi2(bits) + 1 : 0; }
int __paritysi2(uint32_t bits) { return __popcountsi2(bits) & 1; }
int __clrsbsi2(int32_t bits) { return __clzsi2(bits < 0 ? ~bits : bits) - 1; }
uint32_t __bswapsi2(uint32_t bits) { return bits << 24 | (bits & 0xff00) << 8 | (bits >> 8 & 0xff00) | bits >> 24; }

int __clzdi2(uint64_t bits) { return bits >> 32 ? __clzsi2(bits >> 32) : 32 + __clzsi2(bits); }
int __ctzdi2(uint64_t bits) { return (uint32_t)bits ? __ctzsi2(bits) : 32 + __ctzsi2(bits >> 32); }
int __ffsdi2(uint64_t bits) { return bits ? __ctzdi2(bits) + 1 : 0; }
int __popcountdi2(uint64_t bits) { return __popcountsi2(bits >> 32) + __popcountsi2(bits); }
int __paritydi2(uint64_t bits) { return __paritysi2(bits >> 32 ^ bits); }
int __clrsbdi2(int64_t bits) { return __clzdi2(bits < 0 ? ~bits : bits) - 1; }
uint64_t __bswapdi2(uint64_t bits) { return (uint64_t)__bswapsi2(bits) << 32 | __bswapsi2(bits >> 32); }
