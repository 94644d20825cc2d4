/* The program may have a `write` or a `stat` of its own, and the system's linker would give it to the monitor too.
   So on x86-64 the monitor asks the kernel itself, and otherwise calls only names that ISO C reserves. */
#pragma once

#include <errno.h>
#include <stddef.h>
#include <sys/syscall.h>

static long system_call(long number, long first, long second, long third) {
    long result;
    __asm__ volatile("syscall" : "=a"(result) : "0"(number), "D"(first), "S"(second), "d"(third) : "rcx", "r11", "memory");
    if (result >= 0)
        return result;
    errno = -result;
    return -1;
}

#define open(path, flags, mode) system_call(SYS_open, (long)(path), flags, mode)
#define close(file) system_call(SYS_close, file, 0, 0)
#define read(file, buffer, size) system_call(SYS_read, file, (long)(buffer), size)
#define write(file, buffer, size) system_call(SYS_write, file, (long)(buffer), size)
#define flock(file, operation) system_call(SYS_flock, file, operation, 0)
#define stat(path, status) system_call(SYS_stat, (long)(path), (long)(status), 0)
#define unlink(path) system_call(SYS_unlink, (long)(path), 0, 0)
#define mkdir(path, mode) system_call(SYS_mkdir, (long)(path), mode, 0)
#define getcwd(buffer, size) system_call(SYS_getcwd, (long)(buffer), size, 0)

/* What glibc's pthread_atfork and fortified realpath call. */
extern void *__dso_handle __attribute__((visibility("hidden")));
int __register_atfork(void (*before)(void), void (*in_parent)(void), void (*in_child)(void), void *owner);
char *__realpath_chk(const char *path, char *resolved, size_t size);
