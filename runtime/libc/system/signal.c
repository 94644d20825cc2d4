/* Signals. The library calls the handler of one that the program raises itself; the system delivers the others. */
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "call.h"

typedef void handler(int);

static handler *handlers[NSIG];

/* The signal stays unblocked in its handler, so a long jump out of there has no mask to restore. */
static void tell_system(int number, handler *function) {
#if defined __mips__
    enum { RESTART = 0x10000000, NO_DEFER = 0x40000000 };
    long action[6] = {RESTART | NO_DEFER, (long)function};
    __system_call(SIGACTION, number, (long)action, 0, 16, 0);
#else
    enum { RESTART = 2, NO_DEFER = 0x20 };
    long action[5] = {(long)function, RESTART | NO_DEFER}, way_back = 0;
#ifdef __sparc__
    /* A handler returns to eight bytes past this. */
    extern char __return_from_signal[];
    way_back = (long)__return_from_signal - 8;
#endif
    __system_call(SIGACTION, number, (long)action, 0, way_back, 8);
#endif
}

handler *signal(int number, handler *function) {
    if (number <= 0 || number >= NSIG || number == SIGKILL) {
        errno = EINVAL;
        return SIG_ERR;
    }
    handler *previous = handlers[number];
    handlers[number] = function;
    tell_system(number, function);
    return previous;
}

int raise(int number) {
    if (number <= 0 || number >= NSIG || handlers[number] == SIG_DFL)
        return kill(getpid(), number);
    if (handlers[number] != SIG_IGN)
        handlers[number](number);
    return 0;
}

void abort(void) {
    raise(SIGABRT);
    tell_system(SIGABRT, SIG_DFL);
    kill(getpid(), SIGABRT);
    _Exit(128 + SIGABRT);
}
