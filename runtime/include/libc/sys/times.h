/* Processor time in ticks. All of it counts as the program's own. */
#ifndef _SYS_TIMES_H
#define _SYS_TIMES_H

#include <bits/types.h>

#define CLK_TCK 100

struct tms {
    clock_t tms_utime, tms_stime, tms_cutime, tms_cstime;
};

clock_t times(struct tms *);

#endif
