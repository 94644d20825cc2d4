/* What another party sees of volatile aggregates: here, the handler of a fault on each access. */
#define _GNU_SOURCE
#include "check.h"
#include <signal.h>
#include <sys/mman.h>
#include <ucontext.h>

enum { PAGE = 4096, SINGLE_STEP = 0x100 };

typedef union { unsigned all; struct { unsigned ready : 1; }; } Register;
struct holder { volatile int value; };

static void *page;
static volatile int accesses;

static void allow_one_access(int signal, siginfo_t *info, void *context) {
    mprotect(page, PAGE, PROT_READ | PROT_WRITE);
    if (++accesses == 3)
        *(volatile unsigned *)page = 1;
    ((ucontext_t *)context)->uc_mcontext.gregs[REG_EFL] |= SINGLE_STEP;
}

static void protect_again(int signal, siginfo_t *info, void *context) {
    mprotect(page, PAGE, PROT_NONE);
    ((ucontext_t *)context)->uc_mcontext.gregs[REG_EFL] &= ~SINGLE_STEP;
}

static void ignore(Register value) {}
static Register fetch(volatile Register *from) { return *from; }

int main(void) {
    page = mmap(0, PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    sigaction(SIGSEGV, &(struct sigaction){.sa_sigaction = allow_one_access, .sa_flags = SA_SIGINFO}, 0);
    sigaction(SIGTRAP, &(struct sigaction){.sa_sigaction = protect_again, .sa_flags = SA_SIGINFO}, 0);
    volatile Register *device = page;
    struct holder *holder = page;

    Register seen;
    int rounds = 0;
    do
        seen = *device;
    while (!seen.ready && ++rounds < 100);
    CHECK(seen.ready && accesses == 3);

    *device = (Register){1};
    *device = (Register){0};
    CHECK(accesses == 5);

    Register unused = *device;
    ignore(*device);
    fetch(device);
    CHECK(accesses == 8);

    *holder = (struct holder){1};
    *holder = (struct holder){2};
    CHECK(accesses == 10);
}
