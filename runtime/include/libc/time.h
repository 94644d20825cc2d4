/* Dates and clocks. Local time is UTC. */
#ifndef _TIME_H
#define _TIME_H

#include <bits/size.h>
#include <bits/time.h>

#define CLOCKS_PER_SEC ((clock_t)1000000)

struct tm {
    int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
};

clock_t clock(void);
time_t time(time_t *);
double difftime(time_t, time_t);

time_t mktime(struct tm *);
struct tm *gmtime(const time_t *);
struct tm *localtime(const time_t *);
char *asctime(const struct tm *);
char *ctime(const time_t *);
size_t strftime(char *, size_t, const char *, const struct tm *);

#ifdef __LIBC_C11
#define TIME_UTC 1

struct timespec {
    time_t tv_sec;
    long tv_nsec;
};

int timespec_get(struct timespec *, int);
#endif

#ifdef __LIBC_POSIX
#include <bits/types.h>

#define CLOCK_REALTIME 0
#define CLOCK_MONOTONIC 1
#define CLOCK_PROCESS_CPUTIME_ID 2

typedef int clockid_t;

int clock_gettime(clockid_t, struct timespec *);
struct tm *gmtime_r(const time_t *, struct tm *), *localtime_r(const time_t *, struct tm *);
char *asctime_r(const struct tm *, char *), *ctime_r(const time_t *, char *);
void tzset(void);
#endif

#ifdef __LIBC_BSD
time_t timegm(struct tm *);
#endif

#endif
