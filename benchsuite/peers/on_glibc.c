/* Lets a program that was compiled with icc's headers run on glibc, as a cross GCC's training runs must. */
#include "../../runtime/libc/string/ctype.c"

int __errno;
