/* Between seconds since 1970 and dates of the Gregorian calendar. */
#include <errno.h>
#include <time.h>

enum { SECONDS_PER_DAY = 86400, DAYS_PER_400_YEARS = 146097, THURSDAY = 4 };

static long long divide_down(long long value, int divisor) { return value / divisor - (value % divisor < 0); }

static long long leap_days_through(long long year) {
    return divide_down(year, 4) - divide_down(year, 100) + divide_down(year, 400);
}

/* Days from the start of 1970 to the start of a month, of which January is 0. */
static long long first_day(long long year, int month) {
    static const short days_before[12] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    return 365 * (year - 1970) + leap_days_through(year - (month < 2)) - leap_days_through(1969) + days_before[month];
}

struct tm *gmtime_r(const time_t *time, struct tm *date) {
    long long day = divide_down(*time, SECONDS_PER_DAY);
    int second = *time - day * SECONDS_PER_DAY, month = 11;
    long long year = 1971 + divide_down(day * 400, DAYS_PER_400_YEARS);
    while (first_day(year, 0) > day)
        year--;
    if (year - 1900 != (int)(year - 1900)) {
        errno = EOVERFLOW;
        return NULL;
    }
    while (first_day(year, month) > day)
        month--;
    *date = (struct tm){
        .tm_sec = second % 60,
        .tm_min = second / 60 % 60,
        .tm_hour = second / 3600,
        .tm_mday = day - first_day(year, month) + 1,
        .tm_mon = month,
        .tm_year = year - 1900,
        .tm_wday = (day % 7 + 7 + THURSDAY) % 7,
        .tm_yday = day - first_day(year, 0),
    };
    return date;
}

struct tm *gmtime(const time_t *time) {
    static struct tm date;
    return gmtime_r(time, &date);
}

struct tm *localtime_r(const time_t *time, struct tm *date) { return gmtime_r(time, date); }
struct tm *localtime(const time_t *time) { return gmtime(time); }

time_t mktime(struct tm *date) {
    long long extra_years = divide_down(date->tm_mon, 12);
    long long day = first_day(1900LL + date->tm_year + extra_years, date->tm_mon - 12 * extra_years) + date->tm_mday - 1;
    time_t time = day * SECONDS_PER_DAY + 3600LL * date->tm_hour + 60LL * date->tm_min + date->tm_sec;
    return gmtime_r(&time, date) ? time : -1;
}

time_t timegm(struct tm *date) { return mktime(date); }

/* Local time is UTC whatever TZ says. */
void tzset(void) {}
