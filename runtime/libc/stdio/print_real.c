/*
 * printf's floating-point conversions, which are exact.
 *
 * A binary fraction m / 2^k equals m * 5^k / 10^k, so every value has a finite decimal expansion that multiplication
 * alone finds. That expansion is then rounded to nearest, ties to even.
 */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "print.h"

enum { MOST_DIGITS = LDBL_MANT_DIG - LDBL_MIN_EXP + LDBL_MIN_10_EXP + 16, LIMB_DIGITS = 4, LIMB = 10000 };

/* The value is d.ddd * 10^exponent. Zero has no digits, and no other value ends in a zero. */
struct digits {
    int count, exponent;
    char text[MOST_DIGITS];
};

/* A natural number in base 10000, the lowest limb first. */
struct natural {
    int length;
    uint16_t limbs[MOST_DIGITS / LIMB_DIGITS];
};

/* `factor` is at most 5^8, so that nothing overflows. */
static void multiply_add(struct natural *number, uint32_t factor, uint32_t carry) {
    for (int index = 0; index < number->length; index++) {
        carry += number->limbs[index] * factor;
        number->limbs[index] = carry % LIMB;
        carry /= LIMB;
    }
    for (; carry; carry /= LIMB)
        number->limbs[number->length++] = carry % LIMB;
}

static void drop_final_zeros(struct digits *digits) {
    while (digits->count > 0 && digits->text[digits->count - 1] == '0')
        digits->count--;
}

static void expand(struct digits *digits, struct real real) {
    static const uint32_t fives[] = {1, 5, 25, 125, 625, 3125, 15625, 78125, 390625};
    struct natural number;
    number.length = digits->count = digits->exponent = 0;
    if (real.kind == ZERO)
        return;
    int power = real.exponent + 1;
    for (; !is_zero(real.significand); power -= 8, shift_left(&real.significand, 8))
        multiply_add(&number, 256, real.significand.high >> 56);
    for (int left = power; left > 0; left -= 16)
        multiply_add(&number, 1 << (left < 16 ? left : 16), 0);
    for (int left = -power; left > 0; left -= 8)
        multiply_add(&number, fives[left < 8 ? left : 8], 0);

    for (int index = number.length; index-- > 0;) {
        unsigned limb = number.limbs[index], upper = limb / 100, lower = limb % 100;
        const char four[] = {upper / 10, upper % 10, lower / 10, lower % 10};
        for (int place = 0; place < LIMB_DIGITS; place++)
            if (four[place] || digits->count)
                digits->text[digits->count++] = '0' + four[place];
    }
    digits->exponent = digits->count - 1 + (power < 0 ? power : 0);
    drop_final_zeros(digits);
}

static void keep_digits(struct digits *digits, long long kept) {
    if (kept >= digits->count)
        return;
    char dropped = kept < 0 ? '0' : digits->text[kept];
    int is_tie = dropped == '5' && kept + 1 == digits->count, is_odd = kept > 0 && digits->text[kept - 1] % 2;
    digits->count = kept < 0 ? 0 : kept;
    if (is_tie ? is_odd : dropped >= '5') {
        while (digits->count > 0 && digits->text[digits->count - 1] == '9')
            digits->count--;
        if (digits->count == 0) {
            digits->text[digits->count++] = '0';
            digits->exponent++;
        }
        digits->text[digits->count - 1]++;
    }
    drop_final_zeros(digits);
}

/* Prints `count` digits from index `first` on. Those before and after the text are zeros. */
static void print_digits(struct printer *printer, const struct digits *digits, int first, int count) {
    int before = first >= 0 ? 0 : -first < count ? -first : count, within = digits->count - (first + before);
    within = within < 0 || before == count ? 0 : within < count - before ? within : count - before;
    __print_repeated(printer, '0', before);
    if (within > 0)
        __print_text(printer, digits->text + first + before, within);
    __print_repeated(printer, '0', count - before - within);
}

/* Prints a field in which the digit at index `units` is the last before the point. */
static void print_number(struct printer *printer, const char *prefix, const struct digits *digits, int units, const char *suffix) {
    int whole = units < 0 ? 1 : units + 1, has_point = printer->precision > 0 || printer->flags & ALTERNATE;
    __open_field(printer, prefix, (size_t)whole + has_point + printer->precision + strlen(suffix));
    print_digits(printer, digits, units + 1 - whole, whole);
    __print_text(printer, ".", has_point);
    print_digits(printer, digits, units + 1, printer->precision);
    __print_text(printer, suffix, strlen(suffix));
    __close_field(printer);
}

static void print_with_exponent(struct printer *printer, const char *prefix, const struct digits *digits, char marker, int least) {
    char text[10], *first = text + sizeof text;
    *--first = '\0';
    for (int rest = abs(digits->exponent); rest || least > 0; rest /= 10, least--)
        *--first = '0' + rest % 10;
    *--first = digits->exponent < 0 ? '-' : '+';
    *--first = printer->letter < 'a' ? marker - 'a' + 'A' : marker;
    print_number(printer, prefix, digits, 0, first);
}

static void print_hexadecimal(struct printer *printer, const char *sign, struct digits *digits, struct real real, int least) {
    const char *alphabet = printer->letter == 'A' ? "0123456789ABCDEF" : "0123456789abcdef";
    int subnormal_shift = real.kind == FINITE && real.exponent < least ? least - real.exponent : 0;
    struct bits *bits = &real.significand;
    shift_right_sticky(bits, 3 + subnormal_shift);
    if (printer->precision >= 0 && printer->precision < 30) {
        int dropped = 124 - 4 * printer->precision;
        __round_bits_off(bits, dropped);
        shift_left(bits, dropped);
    }
    digits->exponent = real.kind == ZERO ? 0 : real.exponent + subnormal_shift;
    for (digits->count = 0; !is_zero(*bits); shift_left(bits, 4))
        digits->text[digits->count++] = alphabet[bits->high >> 60];
    if (printer->precision < 0)
        printer->precision = digits->count ? digits->count - 1 : 0;
    char prefix[4];
    strcpy(stpcpy(prefix, sign), printer->letter == 'A' ? "0X" : "0x");
    print_with_exponent(printer, prefix, digits, 'p', 1);
}

void __print_real(struct printer *printer, struct real real, const struct format *format) {
    const char *sign = sign_of(printer, real.is_negative);
    char style = printer->letter | 32;
    struct digits digits;
    if (real.kind == INFINITE || real.kind == NOT_A_NUMBER) {
        static const char *const names[2][2] = {{"nan", "NAN"}, {"inf", "INF"}};
        printer->flags &= ~ZEROS;
        __open_field(printer, sign, 3);
        __print_text(printer, names[real.kind == INFINITE][printer->letter != style], 3);
        __close_field(printer);
        return;
    }
    if (style == 'a') {
        print_hexadecimal(printer, sign, &digits, real, least_exponent(format));
        return;
    }
    expand(&digits, real);
    if (printer->precision < 0)
        printer->precision = 6;
    if (style == 'g') {
        int significant = printer->precision ? printer->precision : 1;
        keep_digits(&digits, significant);
        style = digits.exponent < -4 || digits.exponent >= significant ? 'e' : 'f';
        int decimals = (printer->flags & ALTERNATE ? significant : digits.count) - 1 - (style == 'f' ? digits.exponent : 0);
        printer->precision = decimals < 0 ? 0 : decimals;
    }
    keep_digits(&digits, 1LL + printer->precision + (style == 'f' ? digits.exponent : 0));
    if (style == 'f')
        print_number(printer, sign, &digits, digits.exponent, "");
    else
        print_with_exponent(printer, sign, &digits, 'e', 2);
}
