/* Files by descriptor, and the process. */
#ifndef _UNISTD_H
#define _UNISTD_H

#include <sys/types.h>

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4

ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
off_t lseek(int, off_t, int);
int close(int), dup(int), dup2(int, int), ftruncate(int, off_t), isatty(int);
int fchown(int, uid_t, gid_t);
int access(const char *, int), rmdir(const char *), unlink(const char *);

pid_t getpid(void);
void *sbrk(ptrdiff_t);
void _exit(int) __NORETURN;

extern char **environ;
extern char *optarg;
extern int optind, opterr, optopt;
int getopt(int, char *const[], const char *);

#endif
