/* Adds the counts to the profile file. The sum is written beside the old file and renamed over it, with the folder
   locked, so that processes which end together lose nothing and one that is killed damages nothing. */
#include "monitor.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __linux__
#include "linux.h"
#endif

enum { LONGEST_PATH = 4096 };

struct file {
    struct stream stream;
    int descriptor;
    unsigned char buffer[8192];
};

/* A relative path starts from here, wherever the program goes later. */
static char first_folder[LONGEST_PATH];
static char chosen_path[LONGEST_PATH];
static int is_run_counted, is_writing;

static void forget_counts(const char *path) {
    for (struct module *module = __icc_profile_modules; module; module = module->next) {
        for (size_t index = 0; index < module->function_count && __icc_profile_is_for(module, path); index++) {
            struct function *function = &module->functions[index];
            memset(function->counters, 0, function->counter_count * sizeof *function->counters);
            memset(function->sites, 0, function->site_count * sizeof *function->sites);
        }
    }
}

static int has_counts(const char *path) {
    for (struct module *module = __icc_profile_modules; module; module = module->next)
        for (size_t index = 0; index < module->function_count && __icc_profile_is_for(module, path); index++)
            for (uint32_t counter = 0; counter < module->functions[index].counter_count; counter++)
                if (module->functions[index].counters[counter])
                    return 1;
    return 0;
}

#ifdef __linux__
/* What came before a fork is the parent's to report. */
static void start_child(void) {
    forget_counts(NULL);
    is_run_counted = 1;
    is_writing = 0;
}
#endif

void __icc_profile_prepare(void) {
    static int is_prepared;
    if (is_prepared++)
        return;
    int saved_errno = errno;
    const char *chosen = getenv("ICC_PROFILE");
    if (chosen)
        strncpy(chosen_path, chosen, sizeof chosen_path - 1);
#ifdef __linux__
    if (getcwd(first_folder, sizeof first_folder - 1) > 0)
        strcat(first_folder, "/");
    __register_atfork(NULL, NULL, start_child, __dso_handle);
#endif
    errno = saved_errno;
}

static int refill(struct stream *stream) {
    struct file *file = (struct file *)stream;
    ssize_t length;
    while ((length = read(file->descriptor, file->buffer, sizeof file->buffer)) < 0 && errno == EINTR) {}
    stream->next = file->buffer;
    stream->end = file->buffer + (length > 0 ? length : 0);
    return length > 0;
}

static int drain(struct stream *stream) {
    struct file *file = (struct file *)stream;
    for (unsigned char *start = file->buffer; stream->next && start < stream->next;) {
        ssize_t length = write(file->descriptor, start, stream->next - start);
        if (length <= 0 && errno != EINTR)
            return 0;
        start += length > 0 ? length : 0;
    }
    stream->next = file->buffer;
    stream->end = file->buffer + sizeof file->buffer;
    return 1;
}

/* Returns what went wrong, or null. */
static const char *replace(const char *path, const char *modules) {
    static struct file old, new;
    static char partial[2 * LONGEST_PATH + 8];
    struct stat status;
    old.stream = (struct stream){.advance = refill};
    new.stream = (struct stream){.advance = drain};

    int exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode))
        return "it is not an ordinary file";
    old.descriptor = open(path, O_RDONLY | O_CLOEXEC, 0);
    if (old.descriptor < 0 && errno != ENOENT)
        return strerror(errno);
    int has_old = old.descriptor >= 0 && refill(&old.stream);
    strcat(strcpy(partial, path), ".icc~");
    unlink(partial);
    new.descriptor = open(partial, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);

    const char *fault = NULL;
    if (new.descriptor < 0)
        fault = strerror(errno);
    else if (!__icc_profile_add(has_old ? &old.stream : NULL, &new.stream, modules, !is_run_counted))
        fault = "it is not a whole profile of this version, and is left as it is";
    else if (new.stream.has_failed || !drain(&new.stream))
        fault = strerror(errno);
    if (new.descriptor >= 0 && (close(new.descriptor) != 0 || (!fault && rename(partial, path) != 0)))
        fault = strerror(errno);
    if (fault)
        unlink(partial);
    if (old.descriptor >= 0)
        close(old.descriptor);
    return fault;
}

/* Returns a descriptor to close, or -1 where folders cannot be locked. */
static int lock_folder_of(char *path) {
    char *slash = strrchr(path, '/');
    if (slash)
        *slash = '\0';
    const char *name = !slash ? "." : slash == path ? "/" : path;
    mkdir(name, 0777);
    int folder = open(name, O_RDONLY | O_CLOEXEC, 0);
    if (slash)
        *slash = '/';
    while (folder >= 0 && flock(folder, LOCK_EX) != 0 && errno == EINTR) {}
    return folder;
}

static void complain(const char *path, const char *fault) {
    const char *parts[] = {"icc: cannot add to the profile ", path, ": ", fault, "\n"};
    for (size_t index = 0; index < sizeof parts / sizeof *parts; index++)
        write(STDERR_FILENO, parts[index], strlen(parts[index]));
}

/* `modules` selects those with this path, or all if it is null. */
static int write_profile(const char *name, const char *modules) {
    static char path[2 * LONGEST_PATH];
    if (is_run_counted && !has_counts(modules))
        return 0;
    strncat(strcpy(path, *name == '/' ? "" : first_folder), name, LONGEST_PATH - 1);
#ifdef __linux__
    static char real_path[LONGEST_PATH];
    if (__realpath_chk(path, real_path, sizeof real_path))
        strcpy(path, real_path);
#endif
    int folder = lock_folder_of(path);
    const char *fault = replace(path, modules);
    if (folder >= 0) {
        flock(folder, LOCK_UN);
        close(folder);
    }
    forget_counts(modules);
    if (fault)
        complain(name, fault);
    return fault ? -1 : 0;
}

static int write_profiles(void) {
    if (*chosen_path)
        return write_profile(chosen_path, NULL);
    int result = 0;
    for (struct module *module = __icc_profile_modules; module; module = module->next) {
        struct module *first = __icc_profile_modules;
        while (!__icc_profile_is_for(first, module->path))
            first = first->next;
        if (first == module)
            result |= write_profile(module->path, module->path);
    }
    return result;
}

int __icc_profile_write(void) {
    /* Another thread may be writing, or this one, if a signal handler has been called. */
#ifdef __STDC_NO_ATOMICS__
    if (!__icc_profile_modules || is_writing++)
#else
    if (!__icc_profile_modules || __atomic_exchange_n(&is_writing, 1, __ATOMIC_SEQ_CST))
#endif
        return 0;
    int saved_errno = errno, result = write_profiles();
    is_run_counted = 1;
    is_writing = 0;
    errno = saved_errno;
    return result;
}
