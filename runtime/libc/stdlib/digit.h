/* Digits of any base. */
#pragma once

/* More than any base, if `c` is no digit. */
static inline int digit_value(int c) {
    if (c >= '0' && c <= '9')
        return c - '0';
    return (c | 32) >= 'a' && (c | 32) <= 'z' ? (c | 32) - 'a' + 10 : 99;
}
