/* What a process asks of the operating system for itself. */
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "call.h"

int errno;

void _Exit(int status) {
    for (;;)
        __system_call(EXIT, status, 0, 0, 0, 0);
}

void _exit(int status) { _Exit(status); }
pid_t getpid(void) { return call(GETPID, 0, 0, 0); }
int kill(pid_t process, int number) { return call(KILL, process, number, 0); }

int getrlimit(int resource, struct rlimit *limit) { return checked(__system_call(PRLIMIT64, 0, resource, 0, (long)limit, 0)); }
int setrlimit(int resource, const struct rlimit *limit) { return checked(__system_call(PRLIMIT64, 0, resource, (long)limit, 0, 0)); }

/* There is no command processor. */
int system(const char *command) { return command ? checked(-ENOSYS) : 0; }

void *sbrk(ptrdiff_t increment) {
#ifdef _AM29K
    return (void *)call(HIF_SYSALLOC, increment, 0, 0);
#else
    unsigned long start = __system_call(BRK, 0, 0, 0, 0, 0), end = start + increment;
    if ((end < start) != (increment < 0) || (unsigned long)__system_call(BRK, end, 0, 0, 0, 0) != end)
        return (void *)checked(-ENOMEM);
    return (void *)start;
#endif
}
