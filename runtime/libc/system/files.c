/* Files by descriptor and by name. */
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>
#include <utime.h>

#include "call.h"

int open(const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return call(OPEN, (long)path, flags, mode);
}

int creat(const char *path, mode_t mode) { return open(path, O_WRONLY | O_CREAT | O_TRUNC, mode); }
int close(int file) { return call(CLOSE, file, 0, 0); }
ssize_t read(int file, void *buffer, size_t size) { return call(READ, file, (long)buffer, size); }
ssize_t write(int file, const void *buffer, size_t size) { return call(WRITE, file, (long)buffer, size); }
off_t lseek(int file, off_t offset, int whence) { return call(LSEEK, file, offset, whence); }
int dup(int file) { return call(DUP, file, 0, 0); }
int dup2(int file, int copy) { return call(DUP2, file, copy, 0); }
int ftruncate(int file, off_t size) { return call(FTRUNCATE, file, size, 0); }
int flock(int file, int operation) { return call(FLOCK, file, operation, 0); }
int fchmod(int file, mode_t mode) { return call(FCHMOD, file, mode, 0); }
int fchown(int file, uid_t user, gid_t group) { return call(FCHOWN, file, user, group); }
int access(const char *path, int wanted) { return call(ACCESS, (long)path, wanted, 0); }
int unlink(const char *path) { return call(UNLINK, (long)path, 0, 0); }
int rename(const char *from, const char *to) { return call(RENAME, (long)from, (long)to, 0); }
int mkdir(const char *path, mode_t mode) { return call(MKDIR, (long)path, mode, 0); }
int rmdir(const char *path) { return call(RMDIR, (long)path, 0, 0); }
int remove(const char *path) { return unlink(path) == 0 ? 0 : errno == EISDIR ? rmdir(path) : -1; }

int isatty(int file) {
#ifdef __mips__
    enum { GET_TERMINAL_SETTINGS = 0x540d };
#else
    enum { GET_TERMINAL_SETTINGS = 0x40245408 };
#endif
    long settings[16];
    return call(IOCTL, file, GET_TERMINAL_SETTINGS, (long)settings) == 0;
}

/* What Linux's statx fills in, which is the same on every machine. */
struct statx {
    unsigned mask, block_size;
    unsigned long long attributes;
    unsigned links, user, group;
    unsigned short mode, padding;
    unsigned long long inode, size, blocks, attributes_mask;
    struct { long long seconds, rest; } accessed, born, changed, modified;
    unsigned special_major, special_minor, major, minor;
    unsigned long long spare[14];
};

enum { CURRENT_DIRECTORY = -100, NO_FOLLOW = 0x100, EMPTY_PATH = 0x1000, BASIC_FIELDS = 0x7ff };

static int status(int file, const char *path, int flags, struct stat *result) {
    struct statx found;
    if (checked(__system_call(STATX, file, (long)path, flags, BASIC_FIELDS, (long)&found)) < 0)
        return -1;
    *result = (struct stat){
        .st_dev = found.major << 8 | found.minor,
        .st_mode = found.mode,
        .st_ino = found.inode,
        .st_nlink = found.links,
        .st_uid = found.user,
        .st_gid = found.group,
        .st_size = found.size,
        .st_blksize = found.block_size,
        .st_blocks = found.blocks,
        .st_atime = found.accessed.seconds,
        .st_mtime = found.modified.seconds,
        .st_ctime = found.changed.seconds,
    };
    return found.size >> 31 ? checked(-EOVERFLOW) : 0;
}

int stat(const char *path, struct stat *result) { return status(CURRENT_DIRECTORY, path, 0, result); }
int lstat(const char *path, struct stat *result) { return status(CURRENT_DIRECTORY, path, NO_FOLLOW, result); }
int fstat(int file, struct stat *result) { return status(file, "", EMPTY_PATH, result); }

int utime(const char *path, const struct utimbuf *times) {
    long long seconds_and_nanoseconds[4] = {times ? times->actime : 0, 0, times ? times->modtime : 0, 0};
    long both = times ? (long)seconds_and_nanoseconds : 0;
    return checked(__system_call(UTIMENSAT64, CURRENT_DIRECTORY, (long)path, both, 0, 0));
}
