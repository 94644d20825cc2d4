/* Searching and splitting strings. */
#include <string.h>

char *strchr(const char *string, int wanted) {
    for (; *string != (char)wanted; string++)
        if (!*string)
            return NULL;
    return (char *)string;
}

char *strrchr(const char *string, int wanted) {
    const char *last = NULL;
    do {
        if (*string == (char)wanted)
            last = string;
    } while (*string++);
    return (char *)last;
}

char *strstr(const char *text, const char *wanted) {
    size_t length = strlen(wanted);
    if (length == 0)
        return (char *)text;
    while ((text = strchr(text, *wanted)) && strncmp(text, wanted, length) != 0)
        text++;
    return (char *)text;
}

size_t strspn(const char *string, const char *set) {
    size_t length = 0;
    while (string[length] && strchr(set, string[length]))
        length++;
    return length;
}

size_t strcspn(const char *string, const char *set) {
    size_t length = 0;
    while (!strchr(set, string[length]))
        length++;
    return length;
}

char *strpbrk(const char *string, const char *set) {
    string += strcspn(string, set);
    return *string ? (char *)string : NULL;
}

char *strsep(char **rest, const char *separators) {
    char *token = *rest;
    if (token && (*rest = strpbrk(token, separators)))
        *(*rest)++ = '\0';
    return token;
}

char *strtok_r(char *string, const char *separators, char **rest) {
    if (string)
        *rest = string;
    char *token;
    do
        token = strsep(rest, separators);
    while (token && !*token);
    return token;
}

char *strtok(char *string, const char *separators) {
    static char *rest;
    return strtok_r(string, separators, &rest);
}
