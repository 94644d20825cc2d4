/* The tables that --profile-gen adds to each object, and what the monitor's files share. */
#include <icc_profile.h>
#include <stddef.h>
#include <stdint.h>

enum { TARGETS_PER_SITE = 4 };

/* The most frequent targets of an indirect call. */
struct site {
    uint64_t counts[TARGETS_PER_SITE];
    const void *targets[TARGETS_PER_SITE];
};

struct function {
    /* The hash of the description, and the name by which sites know the function. */
    uint64_t key, id;
    /* Null if no pointer can lead to it. */
    const void *address;
    const unsigned char *description;
    uint64_t *counters;
    struct site *sites;
    uint32_t description_size, counter_count, site_count;
    uint32_t is_written;
};

struct module {
    struct module *next;
    const char *path;
    /* In the order of their keys. */
    struct function *functions;
    size_t function_count;
};

/* Bytes on their way to or from a profile, with the checksum of those that have passed. */
struct stream {
    unsigned char *next, *end;
    /* Makes room, or brings more bytes. Returns 0 if it cannot. */
    int (*advance)(struct stream *);
    uint32_t sum, sums;
    int has_failed;
};

#define HIDDEN __attribute__((visibility("hidden")))

extern struct module *__icc_profile_modules;

/* Writes the sum of an old profile, if there is one, and of the counts of the modules with this path (of all, if it
   is null). Returns 0 if the old profile is not well formed. */
HIDDEN int __icc_profile_add(struct stream *old, struct stream *out, const char *path, int runs);
HIDDEN int __icc_profile_is_for(const struct module *module, const char *path);

/* These exist only where there are files. */
HIDDEN void __icc_profile_prepare(void);
