/* Numbers in text, whatever the locale. */
#include "io/text/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 40, EXACT_DIGITS = 15, EXACT_POWER = 22 };

/* digits times ten to the `power` */
typedef struct {
    char digits[MOST_DIGITS + 16];
    int32_t count;
    int64_t power;
    uint64_t leading; /* the same digits as a number, while there are few */
    bool any;
} decimal;

static inline const char *take_digits(const char *from, bool fraction, decimal *d) {
    const char *at = from;
    while (d->count == 0 && *at == '0') at++;
    int32_t count = d->count;
    uint64_t leading = d->leading;
    for (; abut_is_digit(*at) && count < MOST_DIGITS; at++) {
        leading = 10 * leading + (uint64_t)(*at - '0');
        d->digits[count++] = *at;
    }
    const char *dropped = at;
    while (abut_is_digit(*at)) at++;
    d->count = count;
    d->leading = leading;
    d->power += fraction ? from - dropped : at - dropped;
    d->any = d->any || at > from;
    return at;
}

/* Fortran writes D for E, and drops the letter before an exponent of three digits. */
static const char *take_exponent(const char *at, bool has_point, decimal *d) {
    const bool lettered = *at == 'E' || *at == 'e' || *at == 'D' || *at == 'd';
    const char *sign = at + lettered, *digit = sign + (*sign == '+' || *sign == '-');
    if (!abut_is_digit(*digit)) return at;
    if (!lettered &&
        !(has_point && strspn(digit, "0123456789.") == 3 && strspn(digit, "0123456789") == 3))
        return at;
    int64_t exponent = 0;
    for (; abut_is_digit(*digit); digit++)
        exponent = exponent < 100000 ? 10 * exponent + (*digit - '0') : exponent;
    d->power += *sign == '-' ? -exponent : exponent;
    return digit;
}

/* Few digits and a small power take one exact operation (Clinger 1990), at a fraction of strtod's
 * cost. */
static double value_of(decimal *d) {
    static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (d->count == 0) return 0;
    if (d->count <= EXACT_DIGITS && llabs(d->power) <= EXACT_POWER)
        return d->power < 0 ? (double)d->leading / powers[-d->power]
                            : (double)d->leading * powers[d->power];
    snprintf(d->digits + d->count, 16, "e%d", (int)fmax(-1e6, fmin(1e6, (double)d->power)));
    return strtod(d->digits, NULL);
}

bool abut_parse_number(const char **cursor, char point, double *value) {
    const char *start = abut_skip_blanks(*cursor);
    decimal d = {0};
    const char *at = take_digits(start + (*start == '-' || *start == '+'), false, &d);
    const bool has_point = *at == '.' || *at == point;
    if (has_point) at = take_digits(at + 1, true, &d);
    if (!d.any) return false;
    at = take_exponent(at, has_point, &d);
    const double magnitude = value_of(&d);
    if (!isfinite(magnitude) || *at == '.') return false;
    *value = *start == '-' ? -magnitude : magnitude;
    *cursor = at;
    return true;
}

bool abut_parse_count(const char **cursor, int32_t *value) {
    const char *at = *cursor;
    double number;
    if (!abut_parse_number(&at, '.', &number) || number < 0 || number >= INT32_MAX ||
        number != floor(number))
        return false;
    *value = (int32_t)number;
    *cursor = at;
    return true;
}

bool abut_parse_integer(const char **cursor, int32_t *value) {
    const char *start = abut_skip_blanks(*cursor), *at = start + (*start == '-' || *start == '+');
    int64_t magnitude = 0;
    if (!abut_is_digit(*at)) return false;
    for (; abut_is_digit(*at); at++)
        if ((magnitude = 10 * magnitude + (*at - '0')) >= INT32_MAX) return false;
    *value = (int32_t)(*start == '-' ? -magnitude : magnitude);
    *cursor = at;
    return true;
}
