/* Clocks. */
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/times.h>
#include <time.h>

#include "../system/call.h"

int clock_gettime(clockid_t which, struct timespec *result) {
    long long reading[2];
    if (call(CLOCK_GETTIME64, which, (long)reading, 0) < 0)
        return -1;
    *result = (struct timespec){reading[0], reading[1]};
    return 0;
}

int timespec_get(struct timespec *result, int base) {
    return base == TIME_UTC && clock_gettime(CLOCK_REALTIME, result) == 0 ? base : 0;
}

int gettimeofday(struct timeval *result, void *zone) {
    struct timespec now;
    (void)zone;
    if (clock_gettime(CLOCK_REALTIME, &now) < 0)
        return -1;
    *result = (struct timeval){now.tv_sec, now.tv_nsec / 1000};
    return 0;
}

clock_t clock(void) {
    struct timespec used;
    return clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used) < 0 ? -1 : used.tv_sec * CLOCKS_PER_SEC + used.tv_nsec / 1000;
}

clock_t times(struct tms *used) {
    *used = (struct tms){.tms_utime = clock() / (CLOCKS_PER_SEC / CLK_TCK)};
    return used->tms_utime;
}

int getrusage(int who, struct rusage *usage) {
    clock_t used = who == RUSAGE_SELF ? clock() : 0;
    *usage = (struct rusage){.ru_utime = {used / CLOCKS_PER_SEC, used % CLOCKS_PER_SEC}};
    return used < 0 ? -1 : 0;
}

time_t time(time_t *copy) {
    struct timespec now = {-1, 0};
#ifdef _AM29K
    now.tv_sec = call(HIF_TIME, 0, 0, 0);
#else
    clock_gettime(CLOCK_REALTIME, &now);
#endif
    if (copy)
        *copy = now.tv_sec;
    return now.tv_sec;
}

double difftime(time_t end, time_t start) { return (double)end - (double)start; }
