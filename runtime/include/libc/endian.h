/* The order of bytes, as glibc and the BSDs tell it. */
#ifndef _ENDIAN_H
#define _ENDIAN_H

#define __LITTLE_ENDIAN __ORDER_LITTLE_ENDIAN__
#define __BIG_ENDIAN __ORDER_BIG_ENDIAN__
#define __BYTE_ORDER __BYTE_ORDER__
#define LITTLE_ENDIAN __LITTLE_ENDIAN
#define BIG_ENDIAN __BIG_ENDIAN
#define BYTE_ORDER __BYTE_ORDER

#define __IN_ORDER(order, bits, x) ((__UINT##bits##_TYPE__)(__BYTE_ORDER == order ? (x) : __builtin_bswap##bits(x)))

#define htobe16(x) __IN_ORDER(__BIG_ENDIAN, 16, x)
#define htobe32(x) __IN_ORDER(__BIG_ENDIAN, 32, x)
#define htobe64(x) __IN_ORDER(__BIG_ENDIAN, 64, x)
#define htole16(x) __IN_ORDER(__LITTLE_ENDIAN, 16, x)
#define htole32(x) __IN_ORDER(__LITTLE_ENDIAN, 32, x)
#define htole64(x) __IN_ORDER(__LITTLE_ENDIAN, 64, x)
#define be16toh(x) htobe16(x)
#define be32toh(x) htobe32(x)
#define be64toh(x) htobe64(x)
#define le16toh(x) htole16(x)
#define le32toh(x) htole32(x)
#define le64toh(x) htole64(x)

#endif
