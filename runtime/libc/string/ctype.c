/* Classes of characters. */
#include <ctype.h>

#define IN(c, first, last) ((c) >= (first) && (c) <= (last))
#define GRAPHIC(c) (IN(c, 'A', 'Z') ? __UPPER : IN(c, 'a', 'z') ? __LOWER : IN(c, '0', '9') ? __DIGIT : __PUNCTUATION)
#define CLASSES(c)                                                                     \
    ((IN(c, ' ', '~') ? __PRINTING : __CONTROL) | (IN(c, '!', '~') ? GRAPHIC(c) : 0) | \
     ((c) == ' ' || IN(c, '\t', '\r') ? __SPACE : 0) | (IN((c) | 32, 'a', 'f') ? __HEX_LETTER : 0))
#define FOUR(c) CLASSES(c), CLASSES(c + 1), CLASSES(c + 2), CLASSES(c + 3)
#define SIXTEEN(c) FOUR(c), FOUR(c + 4), FOUR(c + 8), FOUR(c + 12)

const unsigned char __character_classes[256] = {
    SIXTEEN(0), SIXTEEN(16), SIXTEEN(32), SIXTEEN(48), SIXTEEN(64), SIXTEEN(80), SIXTEEN(96), SIXTEEN(112),
};

int (isalnum)(int c) { return isalnum(c); }
int (isalpha)(int c) { return isalpha(c); }
int (iscntrl)(int c) { return iscntrl(c); }
int (isdigit)(int c) { return isdigit(c); }
int (isgraph)(int c) { return isgraph(c); }
int (islower)(int c) { return islower(c); }
int (isprint)(int c) { return isprint(c); }
int (ispunct)(int c) { return ispunct(c); }
int (isspace)(int c) { return isspace(c); }
int (isupper)(int c) { return isupper(c); }
int (isxdigit)(int c) { return isxdigit(c); }
int isascii(int c) { return IN(c, 0, 127); }
int isblank(int c) { return c == ' ' || c == '\t'; }
int toascii(int c) { return c & 127; }
int tolower(int c) { return IN(c, 'A', 'Z') ? c - 'A' + 'a' : c; }
int toupper(int c) { return IN(c, 'a', 'z') ? c - 'a' + 'A' : c; }
