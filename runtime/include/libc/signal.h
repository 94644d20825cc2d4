/* Signals. */
#ifndef _SIGNAL_H
#define _SIGNAL_H

#include <bits/features.h>

typedef int sig_atomic_t;

#define SIG_DFL ((void (*)(int))0)
#define SIG_IGN ((void (*)(int))1)
#define SIG_ERR ((void (*)(int))-1)

#define SIGHUP 1
#define SIGINT 2
#define SIGQUIT 3
#define SIGILL 4
#define SIGTRAP 5
#define SIGABRT 6
#define SIGFPE 8
#define SIGKILL 9
#define SIGBUS 10
#define SIGSEGV 11
#define SIGPIPE 13
#define SIGALRM 14
#define SIGTERM 15
#ifdef __mips__
#define SIGUSR1 16
#define SIGUSR2 17
#else
#define SIGUSR1 30
#define SIGUSR2 31
#endif

void (*signal(int, void (*)(int)))(int);
int raise(int);

#ifdef __LIBC_POSIX
#include <bits/types.h>

#define NSIG 32

int kill(pid_t, int);
#endif

#endif
