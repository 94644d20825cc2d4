/* The functions of <strings.h>. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

int bcmp(const void *left, const void *right, size_t size) { return memcmp(left, right, size); }
void bcopy(const void *from, void *to, size_t size) { memmove(to, from, size); }
void bzero(void *block, size_t size) { memset(block, 0, size); }
char *index(const char *string, int wanted) { return strchr(string, wanted); }
char *rindex(const char *string, int wanted) { return strrchr(string, wanted); }
int ffs(int bits) { return bits ? __builtin_ctz(bits) + 1 : 0; }

int strncasecmp(const char *left, const char *right, size_t most) {
    for (; most > 0; most--) {
        int a = tolower((unsigned char)*left++), b = tolower((unsigned char)*right++);
        if (a != b || !a)
            return a - b;
    }
    return 0;
}

int strcasecmp(const char *left, const char *right) { return strncasecmp(left, right, (size_t)-1); }
