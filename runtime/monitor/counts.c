/* The part of the monitor that needs no library: the list of modules, call targets, and the profile's format. */
#include "monitor.h"

#define MAGIC 0x0a464f5250434349 /* "ICCPROF\n" */
enum { VERSION = 1 };

struct module *__icc_profile_modules;

void __icc_profile_register(struct module *module) {
    for (struct module *known = __icc_profile_modules; known; known = known->next)
        if (known == module)
            return;
#if __STDC_HOSTED__
    __icc_profile_prepare();
#endif
    module->next = __icc_profile_modules;
    __icc_profile_modules = module;
}

/* The program is ending, or a shared library is being unloaded. */
void __icc_profile_unregister(struct module *module) {
#if __STDC_HOSTED__
    __icc_profile_write();
#endif
    struct module **link = &__icc_profile_modules;
    while (*link && *link != module)
        link = &(*link)->next;
    if (*link)
        *link = module->next;
}

/* A new target takes the place of the rarest, so one that makes most of the calls always stays. */
void __icc_profile_note_call(struct site *site, const void *target) {
    int rarest = 0;
    for (int index = 0; index < TARGETS_PER_SITE; index++) {
        if (site->targets[index] == target) {
            site->counts[index]++;
            return;
        }
        if (site->counts[index] < site->counts[rarest])
            rarest = index;
    }
    site->targets[rarest] = target;
    site->counts[rarest] = 1;
}

static int has_byte(struct stream *stream) {
    if (stream->next == stream->end && (stream->has_failed || !stream->advance(stream)))
        stream->has_failed = 1;
    return !stream->has_failed;
}

static void put_byte(struct stream *out, unsigned char byte) {
    if (has_byte(out))
        *out->next++ = byte;
    out->sums += out->sum += byte;
}

static unsigned char get_byte(struct stream *in) {
    unsigned char byte = has_byte(in) ? *in->next++ : 0;
    in->sums += in->sum += byte;
    return byte;
}

static void put(struct stream *out, uint64_t value, int size) {
    for (; size > 0; size--, value >>= 8)
        put_byte(out, value);
}

/* Without a stream, all is zero. */
static uint64_t get(struct stream *in, int size) {
    uint64_t value = 0;
    for (int shift = 0; in && shift < 8 * size; shift += 8)
        value |= (uint64_t)get_byte(in) << shift;
    return value;
}

static uint64_t checksum(const struct stream *stream) { return (uint64_t)stream->sums << 32 | stream->sum; }

int __icc_profile_is_for(const struct module *module, const char *path) {
    const char *own = module->path;
    for (; path && *path == *own; path++, own++)
        if (!*path)
            return 1;
    return !path;
}

static uint64_t id_of(const void *address) {
    for (struct module *module = __icc_profile_modules; module; module = module->next)
        for (size_t index = 0; index < module->function_count; index++)
            if (module->functions[index].address == address)
                return module->functions[index].id;
    return 0;
}

static void add_site(struct stream *old, struct stream *out, const struct site *site) {
    uint64_t ids[TARGETS_PER_SITE], counts[TARGETS_PER_SITE];
    for (int index = 0; index < TARGETS_PER_SITE; index++) {
        ids[index] = get(old, 8);
        counts[index] = get(old, 8);
    }
    for (int own = 0; own < TARGETS_PER_SITE; own++) {
        uint64_t count = site->counts[own], id = count ? id_of(site->targets[own]) : 0;
        int place = 0;
        for (int index = 1; index < TARGETS_PER_SITE && ids[place] != id; index++)
            if (ids[index] == id || counts[index] < counts[place])
                place = index;
        if (id && ids[place] == id)
            counts[place] += count;
        else if (id && count > counts[place])
            ids[place] = id, counts[place] = count;
    }
    for (int index = 0; index < TARGETS_PER_SITE; index++) {
        put(out, ids[index], 8);
        put(out, counts[index], 8);
    }
}

static void put_heading(struct stream *out, const struct function *function) {
    put(out, function->key, 8);
    put(out, function->description_size, 4);
    put(out, function->counter_count, 4);
    put(out, function->site_count, 4);
}

static void add_function(struct stream *old, struct stream *out, struct function *function) {
    put_heading(out, function);
    for (uint32_t index = 0; index < function->description_size; index++) {
        if (old)
            get_byte(old);
        put_byte(out, function->description[index]);
    }
    for (uint32_t index = 0; index < function->counter_count; index++)
        put(out, get(old, 8) + function->counters[index], 8);
    for (uint32_t index = 0; index < function->site_count; index++)
        add_site(old, out, &function->sites[index]);
    function->is_written = 1;
}

/* A function that a record is about, and whose counts have not gone into an earlier record. */
static struct function *find(const struct function *record, const char *path) {
    for (struct module *module = __icc_profile_modules; module; module = module->next) {
        size_t low = 0, high = module->function_count;
        while (low < high) {
            size_t middle = (low + high) / 2;
            if (module->functions[middle].key < record->key)
                low = middle + 1;
            else
                high = middle;
        }
        for (; low < module->function_count && module->functions[low].key == record->key; low++) {
            struct function *own = &module->functions[low];
            if (!own->is_written && own->description_size == record->description_size &&
                own->counter_count == record->counter_count && own->site_count == record->site_count &&
                __icc_profile_is_for(module, path))
                return own;
        }
    }
    return NULL;
}

static void add_old_records(struct stream *old, struct stream *out, const char *path) {
    struct function record;
    while ((record.key = get(old, 8)) != 0 && !old->has_failed) {
        record.description_size = get(old, 4);
        record.counter_count = get(old, 4);
        record.site_count = get(old, 4);
        struct function *own = find(&record, path);
        if (own) {
            add_function(old, out, own);
            continue;
        }
        put_heading(out, &record);
        uint64_t words = record.counter_count + (uint64_t)record.site_count * 2 * TARGETS_PER_SITE;
        for (uint64_t left = record.description_size + 8 * words; left > 0 && !old->has_failed; left--)
            put_byte(out, get_byte(old));
    }
}

int __icc_profile_add(struct stream *old, struct stream *out, const char *path, int runs) {
    if (old && (get(old, 8) != MAGIC || get(old, 4) != VERSION))
        return 0;
    put(out, MAGIC, 8);
    put(out, VERSION, 4);
    put(out, get(old, 8) + runs, 8);
    if (old)
        add_old_records(old, out, path);
    for (struct module *module = __icc_profile_modules; module; module = module->next) {
        for (size_t index = 0; index < module->function_count && __icc_profile_is_for(module, path); index++) {
            if (!module->functions[index].is_written)
                add_function(NULL, out, &module->functions[index]);
            module->functions[index].is_written = 0;
        }
    }
    put(out, 0, 8);
    put(out, checksum(out), 8);
    if (!old)
        return 1;
    uint64_t expected = checksum(old);
    return get(old, 8) == expected && !old->has_failed && !has_byte(old);
}

/* What does not fit in the caller's buffer is only counted. */
struct overflow {
    struct stream stream;
    size_t size;
    unsigned char waste;
};

static int discard(struct stream *stream) {
    struct overflow *overflow = (struct overflow *)stream;
    overflow->size++;
    stream->next = &overflow->waste;
    stream->end = stream->next + 1;
    return 1;
}

size_t __icc_profile_copy(void *buffer, size_t size) {
    struct overflow out = {{buffer, (unsigned char *)buffer + size, discard}};
    if (!__icc_profile_modules)
        return 0;
    __icc_profile_add(NULL, &out.stream, NULL, 1);
    return out.size ? size + out.size : (size_t)(out.stream.next - (unsigned char *)buffer);
}
