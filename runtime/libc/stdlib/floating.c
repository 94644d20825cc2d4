/*
 * Floating-point numbers from text, correctly rounded.
 *
 * The digits become one long integer. A power of ten is a power of two, which only moves the exponent, times a power
 * of five, which multiplies or divides that integer exactly but for a remainder that is remembered for rounding.
 */
#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "../../helpers/real.h"
#include "digit.h"

enum {
    /* No point halfway between two numbers has more significant digits. */
    MOST_DIGITS = LDBL_MANT_DIG - LDBL_MIN_EXP + LDBL_MIN_10_EXP + 4,
    /* Ten to this power overflows, and its reciprocal rounds to zero. */
    BEYOND_RANGE = LDBL_MAX_10_EXP + LDBL_DIG + 8,
    MOST_LIMBS = (MOST_DIGITS + BEYOND_RANGE) / 4 + 16,
    HUGE_EXPONENT = 100000000
};

/* The value is limbs * 2^exponent, and a little more if it is inexact. Limbs have 16 bits, the lowest first. */
struct number {
    int length, exponent, is_inexact;
    uint16_t limbs[MOST_LIMBS];
};

static void multiply_add(struct number *number, unsigned factor, unsigned carry) {
    for (int index = 0; index < number->length; index++) {
        carry += number->limbs[index] * factor;
        number->limbs[index] = carry;
        carry >>= 16;
    }
    if (carry)
        number->limbs[number->length++] = carry;
}

static void divide(struct number *number, unsigned divisor) {
    unsigned rest = 0;
    for (int index = number->length; index-- > 0;) {
        rest = rest << 16 | number->limbs[index];
        number->limbs[index] = rest / divisor;
        rest %= divisor;
    }
    number->length -= number->limbs[number->length - 1] == 0;
    number->is_inexact |= rest != 0;
}

static void scale_by_ten(struct number *number, int power) {
    static const uint16_t fives[] = {1, 5, 25, 125, 625, 3125, 15625};
    number->exponent += power;
    if (power < 0) {
        /* Room for the quotient's 128 bits. Each five takes less than 7/3 bits away. */
        int added = 10 + -power * 7 / 3 / 16 - number->length;
        added = added < 0 ? 0 : added;
        memmove(number->limbs + added, number->limbs, number->length * sizeof(uint16_t));
        memset(number->limbs, 0, added * sizeof(uint16_t));
        number->length += added;
        number->exponent -= 16 * added;
    }
    for (int left = abs(power); left > 0; left -= 6)
        if (power < 0)
            divide(number, fives[left < 6 ? left : 6]);
        else
            multiply_add(number, fives[left < 6 ? left : 6], 0);
}

static struct real to_real(const struct number *number) {
    struct real real = {.kind = FINITE, .exponent = number->exponent + 16 * number->length - 1};
    int is_inexact = number->is_inexact, index = number->length;
    /* The top limb may hold a single bit, so the ninth is needed too. */
    for (int taken = 0; taken < 8; taken++) {
        shift_left(&real.significand, 16);
        real.significand.low |= index > 0 ? number->limbs[--index] : 0;
    }
    int exponent = real.exponent;
    __normalize_real(&real);
    if (index > 0) {
        uint32_t ninth = (uint32_t)number->limbs[--index] << (exponent - real.exponent);
        real.significand.low |= ninth >> 16 | ((uint16_t)ninth != 0);
    }
    while (index > 0)
        is_inexact |= number->limbs[--index] != 0;
    real.significand.low |= is_inexact;
    return real;
}

/* Reads "e-12" or "p+3", if it is there. */
static int read_exponent(const char **text, char letter) {
    const char *next = *text;
    if ((*next++ | 32) != letter)
        return 0;
    int is_negative = *next == '-', value = 0;
    for (next += is_negative || *next == '+'; isdigit(*next); *text = ++next)
        value = value < HUGE_EXPONENT ? 10 * value + *next - '0' : value;
    return is_negative ? -value : value;
}

static int starts_number(const char *text, int base) { return digit_value(text[*text == '.']) < base; }

static struct real read_digits(const char **text, int base) {
    struct number number;
    number.length = number.exponent = number.is_inexact = 0;
    int digits = 0, power = 0, is_fraction = 0;
    for (;; ++*text) {
        int digit = digit_value(**text);
        if (**text == '.' && !is_fraction) {
            is_fraction = 1;
        } else if (digit >= base) {
            break;
        } else if (digits < MOST_DIGITS) {
            multiply_add(&number, base, digit);
            digits += number.length > 0;
            power -= is_fraction;
        } else {
            number.is_inexact |= digit != 0;
            power += !is_fraction;
        }
    }
    power = base == 16 ? 4 * power + read_exponent(text, 'p') : power + read_exponent(text, 'e');
    if (digits == 0)
        return (struct real){.kind = ZERO};
    if (base == 16 || abs(digits + power) > BEYOND_RANGE)
        number.exponent = base == 16 ? power : digits + power < 0 ? -HUGE_EXPONENT : HUGE_EXPONENT;
    else
        scale_by_ten(&number, power);
    return to_real(&number);
}

static int skip_word(const char **text, const char *word) {
    int is_there = strncasecmp(*text, word, strlen(word)) == 0;
    *text += is_there ? strlen(word) : 0;
    return is_there;
}

static struct bits parse(const char *start, char **end, const struct format *format) {
    const char *text = start;
    struct real real = {.kind = ZERO};
    while (isspace(*text))
        text++;
    int is_negative = *text == '-';
    text += is_negative || *text == '+';
    if (text[0] == '0' && (text[1] | 32) == 'x' && starts_number(text + 2, 16)) {
        text += 2;
        real = read_digits(&text, 16);
    } else if (starts_number(text, 10)) {
        real = read_digits(&text, 10);
    } else if (skip_word(&text, "infinity") || skip_word(&text, "inf")) {
        real.kind = INFINITE;
    } else if (skip_word(&text, "nan")) {
        real.kind = NOT_A_NUMBER;
        const char *close = text + (*text == '(');
        while (*text == '(' && (isalnum(*close) || *close == '_'))
            close++;
        text = *text == '(' && *close == ')' ? close + 1 : text;
    } else {
        text = start, is_negative = 0;
    }
    if (end)
        *end = (char *)text;
    real.is_negative = is_negative;
    struct bits bits = __pack_real(&real, format);
    struct real rounded = __unpack_real(bits, format);
    int is_inexact = is_less(rounded.significand, real.significand) || is_less(real.significand, rounded.significand);
    if (rounded.kind != real.kind || (real.kind == FINITE && real.exponent < least_exponent(format) && is_inexact))
        errno = ERANGE;
    return bits;
}

float strtof(const char *text, char **end) { return float_with_bits(parse(text, end, &__single_format)); }
double strtod(const char *text, char **end) { return double_with_bits(parse(text, end, &__double_format)); }
long double strtold(const char *text, char **end) { return long_double_with_bits(parse(text, end, LONG_DOUBLE_FORMAT)); }
double atof(const char *text) { return strtod(text, NULL); }
