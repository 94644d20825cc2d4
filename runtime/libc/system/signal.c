/* Signals that a program raises itself. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

typedef void handler(int);

static handler *handlers[NSIG];

handler *signal(int number, handler *function) {
    if (number <= 0 || number >= NSIG || number == SIGKILL) {
        errno = EINVAL;
        return SIG_ERR;
    }
    handler *previous = handlers[number];
    handlers[number] = function;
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
    kill(getpid(), SIGABRT);
    _Exit(128 + SIGABRT);
}
