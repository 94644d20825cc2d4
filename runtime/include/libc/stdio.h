/* Streams. */
#ifndef _STDIO_H
#define _STDIO_H

#include <bits/size.h>

typedef struct __stream FILE;
typedef long fpos_t;

extern FILE *stdin, *stdout, *stderr;
#define stdin stdin
#define stdout stdout
#define stderr stderr

#define EOF (-1)
#define BUFSIZ 4096
#define FILENAME_MAX 4096
#define FOPEN_MAX 16
#define L_tmpnam 20
#define TMP_MAX 10000
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2

int remove(const char *);
int rename(const char *, const char *);
FILE *tmpfile(void);
char *tmpnam(char *);

FILE *fopen(const char *, const char *);
FILE *freopen(const char *, const char *, FILE *);
int fclose(FILE *);
int fflush(FILE *);
void setbuf(FILE *, char *);
int setvbuf(FILE *, char *, int, size_t);

int printf(const char *, ...) __PRINTF(1, 2);
int fprintf(FILE *, const char *, ...) __PRINTF(2, 3);
int sprintf(char *, const char *, ...) __PRINTF(2, 3);
int vprintf(const char *, __builtin_va_list);
int vfprintf(FILE *, const char *, __builtin_va_list);
int vsprintf(char *, const char *, __builtin_va_list);

int scanf(const char *, ...);
int fscanf(FILE *, const char *, ...);
int sscanf(const char *, const char *, ...);

int fgetc(FILE *), getc(FILE *), getchar(void), ungetc(int, FILE *);
int fputc(int, FILE *), putc(int, FILE *), putchar(int);
char *fgets(char *, int, FILE *);
int fputs(const char *, FILE *), puts(const char *);
size_t fread(void *, size_t, size_t, FILE *);
size_t fwrite(const void *, size_t, size_t, FILE *);

int fseek(FILE *, long, int);
long ftell(FILE *);
int fgetpos(FILE *, fpos_t *), fsetpos(FILE *, const fpos_t *);
void rewind(FILE *);

void clearerr(FILE *);
int feof(FILE *), ferror(FILE *);
void perror(const char *);

#if __STDC_VERSION__ < 201112L
char *gets(char *);
#endif

#ifdef __LIBC_C99
int snprintf(char *, size_t, const char *, ...) __PRINTF(3, 4);
int vsnprintf(char *, size_t, const char *, __builtin_va_list);
int vscanf(const char *, __builtin_va_list);
int vfscanf(FILE *, const char *, __builtin_va_list);
int vsscanf(const char *, const char *, __builtin_va_list);
#endif

#ifdef __LIBC_POSIX
#include <bits/types.h>

#define P_tmpdir "/tmp"

FILE *fdopen(int, const char *);
int fileno(FILE *);
int fseeko(FILE *, off_t, int);
off_t ftello(FILE *);

/* There are no threads, so there is nothing to lock. */
#define flockfile(stream) ((void)(stream))
#define funlockfile(stream) ((void)(stream))
#define getc_unlocked getc
#define putc_unlocked putc
#define getchar_unlocked getchar
#define putchar_unlocked putchar
#endif

#ifdef __LIBC_POSIX_2008
ssize_t getline(char **, size_t *, FILE *);
ssize_t getdelim(char **, size_t *, int, FILE *);
int dprintf(int, const char *, ...) __PRINTF(2, 3);
int vdprintf(int, const char *, __builtin_va_list);
#endif

#ifdef _GNU_SOURCE
int asprintf(char **, const char *, ...) __PRINTF(2, 3);
int vasprintf(char **, const char *, __builtin_va_list);
#endif

#endif
