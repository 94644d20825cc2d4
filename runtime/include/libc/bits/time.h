/* The types of time, which ISO C and POSIX share. */
#ifndef _BITS_TIME_H
#define _BITS_TIME_H

typedef long long time_t;
typedef long long clock_t;

#endif
