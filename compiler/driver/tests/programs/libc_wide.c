/* Wide characters in the "C" locale. On the host, this holds glibc to the same expectations. */
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <time.h>
#include <uchar.h>
#include <wchar.h>
#include <wctype.h>

#include "check.h"

#define SAME(left, right) (wcscmp(left, right) == 0)

static void strings(void) {
    wchar_t text[32] = L",one,,\u4e8c", *rest;
    CHECK(SAME(wcsncat(text, L";three!", 6), L",one,,\u4e8c;three") && wcsnlen(text, 3) == 3);
    CHECK(wcsrchr(text, ',') == text + 5 && wcsrchr(text, 0) == text + 13 && !wcsrchr(text, 'z') && wcschr(text, 0x4e8c) == text + 6);
    CHECK(wcsstr(text, L"ee") == text + 11 && wcsstr(text, L"") == text && !wcsstr(text, L"eee"));
    CHECK(wcsspn(text, L"no,") == 3 && wcscspn(text, L";") == 7 && !wcspbrk(text, L"xy"));
    CHECK(SAME(wcstok(text, L",", &rest), L"one") && SAME(wcstok(NULL, L",;", &rest), L"\u4e8c"));
    CHECK(SAME(wcstok(NULL, L",", &rest), L"three") && !wcstok(NULL, L",", &rest));
    CHECK(wcsxfrm(text, L"ab", 3) == 2 && wcscoll(text, L"b") < 0 && SAME(wcsdup(text), L"ab"));
}

static void classes(void) {
    CHECK(iswalpha(L'a') && !iswalpha(L'1') && !iswspace(WEOF) && towupper(L'q') == L'Q' && towlower(WEOF) == WEOF);
    CHECK(iswctype('f', wctype("xdigit")) && !iswctype('g', wctype("xdigit")) && !wctype("vowel"));
    CHECK(towctrans('Q', wctrans("tolower")) == 'q' && towctrans('q', wctrans("toupper")) == 'Q' && !wctrans("rot13"));
}

static void numbers(void) {
    const wchar_t *text = L" \t-0x1fg\u0131";
    wchar_t *end;
    CHECK(wcstol(text, &end, 0) == -31 && end == text + 7 && wcstoul(text + 7, &end, 10) == 0 && end == text + 7);
    CHECK(wcstod(L"2.5e1\u0131", &end) == 25 && *end == 0x131 && wcstof(L".5", NULL) == 0.5 && wcstold(L"0x1p-2", NULL) == 0.25);
    errno = 0;
    CHECK(wcstoll(L"99999999999999999999", NULL, 10) == LLONG_MAX && errno == ERANGE && wcstoumax(L"z", NULL, 36) == 35);
}

static void conversions(void) {
    mbstate_t state = {0};
    char bytes[8];
    wchar_t wide[8];
    char16_t half;
    char32_t whole;
    CHECK(mbsinit(&state) && mbrlen("ab", 2, &state) == 1 && mbrtoc16(&half, "a", 1, &state) == 1 && half == u'a');
    CHECK(mbrtoc32(&whole, "", 1, &state) == 0 && whole == 0 && c16rtomb(bytes, u'b', &state) == 1 && *bytes == 'b');
    CHECK(c32rtomb(bytes, U'\u4e8c', &state) == (size_t)-1 && errno == EILSEQ);

    const char *from = "abc";
    CHECK(mbsrtowcs(NULL, &from, 0, &state) == 3 && mbsrtowcs(wide, &from, 2, &state) == 2 && *from == 'c');
    CHECK(mbsrtowcs(wide + 2, &from, 6, &state) == 1 && !from && SAME(wide, L"abc"));
    const wchar_t *source = L"xy\u4e8c";
    CHECK(wcsrtombs(bytes, &source, 8, &state) == (size_t)-1 && *source == 0x4e8c);
    source = wide;
    CHECK(wcsrtombs(bytes, &source, 8, &state) == 3 && !source && strcmp(bytes, "abc") == 0);
}

static void formats(void) {
    wchar_t text[24], word[8];
    int number;
    CHECK(swprintf(text, 24, L"%d %ls %s %lc %.1f", 12, L"wide", "thin", L'!', 0.5) == 18 && SAME(text, L"12 wide thin ! 0.5"));
    CHECK(swscanf(text, L"%d %ls", &number, word) == 2 && number == 12 && SAME(word, L"wide"));
    CHECK(swprintf(text, 3, L"%d", 123) < 0);
    CHECK(wcsftime(text, 24, L"%F", gmtime(&(time_t){86400})) == 10 && SAME(text, L"1970-01-02"));

    FILE *file = tmpfile();
    CHECK(fwide(file, 0) == 0 && fputwc('a', file) == 'a' && fwide(file, -1) > 0);
    CHECK(fputws(L"b\n", file) >= 0 && fwprintf(file, L"%3d", 7) == 3);
    rewind(file);
    CHECK(fgetwc(file) == 'a' && ungetwc('a', file) == 'a' && SAME(fgetws(text, 24, file), L"ab\n"));
    CHECK(fwscanf(file, L"%d", &number) == 1 && number == 7 && getwc(file) == WEOF);
}

int main(void) {
    strings();
    classes();
    numbers();
    conversions();
    formats();
}
