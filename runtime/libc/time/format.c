/* Dates as text. */
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { LONGEST_FIELD = 64 };

static const char *const days[] = {"Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"};
static const char *const months[] = {"January", "February", "March",     "April",   "May",      "June",
                                     "July",    "August",   "September", "October", "November", "December"};

static int days_in(long long year) { return 365 + (year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)); }

/* A week of ISO 8601 belongs to the year that holds its Thursday. */
static int iso_week(const struct tm *date, long long *year) {
    int thursday = date->tm_yday - (date->tm_wday + 6) % 7 + 3;
    if (thursday < 0)
        thursday += days_in(--*year);
    else if (thursday >= days_in(*year))
        thursday -= days_in((*year)++);
    return thursday / 7 + 1;
}

/* Writes one field, and returns its length. */
static int field(char *text, char letter, const struct tm *date) {
    const char *day = (unsigned)date->tm_wday < 7 ? days[date->tm_wday] : "?";
    const char *month = (unsigned)date->tm_mon < 12 ? months[date->tm_mon] : "?";
    long long year = 1900LL + date->tm_year, iso_year = year;
    int week = iso_week(date, &iso_year), days_since_monday = (date->tm_wday + 6) % 7;
    switch (letter) {
    case 'a': return sprintf(text, "%.3s", day);
    case 'A': return sprintf(text, "%s", day);
    case 'b':
    case 'h': return sprintf(text, "%.3s", month);
    case 'B': return sprintf(text, "%s", month);
    case 'c': return strftime(text, LONGEST_FIELD, "%a %b %e %T %Y", date);
    case 'C': return sprintf(text, "%02lld", year / 100);
    case 'd': return sprintf(text, "%02d", date->tm_mday);
    case 'D':
    case 'x': return strftime(text, LONGEST_FIELD, "%m/%d/%y", date);
    case 'e': return sprintf(text, "%2d", date->tm_mday);
    case 'F': return strftime(text, LONGEST_FIELD, "%Y-%m-%d", date);
    case 'g': return sprintf(text, "%02lld", (iso_year % 100 + 100) % 100);
    case 'G': return sprintf(text, "%lld", iso_year);
    case 'H': return sprintf(text, "%02d", date->tm_hour);
    case 'I': return sprintf(text, "%02d", (date->tm_hour + 11) % 12 + 1);
    case 'j': return sprintf(text, "%03d", date->tm_yday + 1);
    case 'm': return sprintf(text, "%02d", date->tm_mon + 1);
    case 'M': return sprintf(text, "%02d", date->tm_min);
    case 'n': return sprintf(text, "\n");
    case 'p': return sprintf(text, date->tm_hour < 12 ? "AM" : "PM");
    case 'r': return strftime(text, LONGEST_FIELD, "%I:%M:%S %p", date);
    case 'R': return strftime(text, LONGEST_FIELD, "%H:%M", date);
    case 'S': return sprintf(text, "%02d", date->tm_sec);
    case 't': return sprintf(text, "\t");
    case 'T':
    case 'X': return strftime(text, LONGEST_FIELD, "%H:%M:%S", date);
    case 'u': return sprintf(text, "%d", days_since_monday + 1);
    case 'U': return sprintf(text, "%02d", (date->tm_yday + 7 - date->tm_wday) / 7);
    case 'V': return sprintf(text, "%02d", week);
    case 'w': return sprintf(text, "%d", date->tm_wday);
    case 'W': return sprintf(text, "%02d", (date->tm_yday + 7 - days_since_monday) / 7);
    case 'y': return sprintf(text, "%02lld", (year % 100 + 100) % 100);
    case 'Y': return sprintf(text, "%lld", year);
    case 'z': return sprintf(text, "+0000");
    case 'Z': return sprintf(text, "UTC");
    case '%': return sprintf(text, "%%");
    default: return sprintf(text, "%%%c", letter);
    }
}

size_t strftime(char *result, size_t size, const char *format, const struct tm *date) {
    size_t used = 0;
    for (; *format; format++) {
        char text[LONGEST_FIELD];
        size_t length = 1;
        text[0] = *format;
        if (*format == '%' && format[1]) {
            format += (format[1] == 'E' || format[1] == 'O') && format[2] ? 2 : 1;
            length = field(text, *format, date);
        }
        if (used + length >= size)
            return 0;
        memcpy(result + used, text, length);
        used += length;
    }
    if (size > 0)
        result[used] = '\0';
    return used;
}

static char *date_line(char *text, size_t size, const struct tm *date) {
    return date && strftime(text, size, "%c\n", date) ? text : NULL;
}

char *asctime(const struct tm *date) {
    static char text[LONGEST_FIELD];
    return date_line(text, sizeof text, date);
}

char *asctime_r(const struct tm *date, char *text) { return date_line(text, sizeof "Thu Jan  1 00:00:00 1970\n", date); }
char *ctime(const time_t *time) { return asctime(localtime(time)); }
char *ctime_r(const time_t *time, char *text) { return asctime_r(localtime_r(time, &(struct tm){0}), text); }
