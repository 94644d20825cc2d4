/* Environment variables. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "call.h"

/* The entry for the name of this length, or the null one at the end. */
static char **find(const char *name, size_t length) {
    static char *none;
    char **entry = environ ? environ : &none;
    while (*entry && (strncmp(*entry, name, length) != 0 || (*entry)[length] != '='))
        entry++;
    return entry;
}

#ifdef _AM29K
/* HIF keeps the inherited variables itself and cannot remove one, so the names that were unset are listed here. */
static struct hidden {
    struct hidden *next;
    char name[];
} *hidden_names;

static char *inherited(const char *name) {
    for (struct hidden *hidden = hidden_names; hidden; hidden = hidden->next)
        if (strcmp(hidden->name, name) == 0)
            return NULL;
    long value = call(HIF_GETENV, (long)name, 0, 0);
    return value == -1 ? NULL : (char *)value;
}

static int hide_inherited(const char *name) {
    if (!inherited(name))
        return 0;
    struct hidden *hidden = malloc(sizeof *hidden + strlen(name) + 1);
    if (!hidden)
        return -1;
    strcpy(hidden->name, name);
    hidden->next = hidden_names;
    hidden_names = hidden;
    return 0;
}
#else
#define inherited(name) NULL
#define hide_inherited(name) 0
#endif

char *getenv(const char *name) {
    char *entry = *find(name, strlen(name));
    return entry ? entry + strlen(name) + 1 : inherited(name);
}

static int is_name(const char *name) { return name && *name && !strchr(name, '='); }

/* Makes `text`, which is "name=value", part of the environment. */
static int put(char *text) {
    static char **allocated;
    char **entry = find(text, strcspn(text, "="));
    if (!*entry) {
        size_t count = environ ? entry - environ : 0;
        char **longer = calloc(count + 2, sizeof *longer);
        if (!longer)
            return -1;
        memcpy(longer, environ, count * sizeof *longer);
        free(allocated);
        environ = allocated = longer;
        entry = longer + count;
    }
    *entry = text;
    return 0;
}

int putenv(char *text) { return strchr(text, '=') ? put(text) : unsetenv(text); }

int setenv(const char *name, const char *value, int overwrites) {
    if (!is_name(name))
        return checked(-EINVAL);
    if (!overwrites && getenv(name))
        return 0;
    char *text = malloc(strlen(name) + strlen(value) + 2);
    if (!text)
        return -1;
    strcpy(stpcpy(stpcpy(text, name), "="), value);
    return put(text);
}

int unsetenv(const char *name) {
    if (!is_name(name))
        return checked(-EINVAL);
    for (char **entry = find(name, strlen(name)); *entry; entry++)
        entry[0] = entry[1];
    return hide_inherited(name);
}
