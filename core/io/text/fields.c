#include "io/text/fields.h"
#include "base/numbers.h"

enum { WIDEST = 99 };

abut_fields abut_fields_at(const abut_text *text, int32_t line, int32_t width) {
    if (line >= text->count) return (abut_fields){text, text->count - 1, width, ""};
    return (abut_fields){text, line, width, text->lines[line]};
}

bool abut_fields_remain(abut_fields *fields) {
    for (;; fields->at = fields->text->lines[++fields->line]) {
        fields->at = abut_skip_blanks(fields->at);
        if (*fields->at || fields->line == fields->text->count - 1) return *fields->at;
    }
}

/* Reads up to the end of the field alone. Old compilers leave a blank for an exponent's plus. */
static const char *parse_within_field(const abut_fields *fields, double *value) {
    const int64_t column = fields->at - fields->text->lines[fields->line];
    const size_t length = strnlen(fields->at, (size_t)(fields->width - column % fields->width));
    char field[WIDEST + 2] = "";
    memcpy(field, fields->at, length);
    char *letter = strpbrk(field, "EeDd");
    if (letter && letter[1] == ' ') letter[1] = '+';
    char *sign = strpbrk(field + 1, "+-");
    if (sign && !letter && fields->decimals > 0) { /* 1.5+03 */
        memmove(sign + 1, sign, strlen(sign) + 1);
        *sign = 'E';
    }
    const char *end = field;
    return abut_parse_number(&end, '.', value) && !*end ? fields->at + length : NULL;
}

/* A sign within a field starts an exponent, and one at its end the next number. */
static const char *take_bare_exponent(const abut_fields *fields, const char *sign, double *value) {
    double whole;
    const char *end = parse_within_field(fields, &whole);
    if (!end || end <= sign) return sign;
    *value = whole;
    return end;
}

static double as_formatted(const abut_fields *fields, const char *end, double value) {
    const size_t length = (size_t)(end - fields->at);
    const bool has_exponent = 1 + strcspn(fields->at + 1, "EeDd+-") < length;
    const int32_t power = (memchr(fields->at, '.', length) ? 0 : fields->decimals) +
                          (has_exponent ? 0 : fields->scale);
    return power < 0 ? value * pow(10, -power) : value / pow(10, power);
}

static bool ends_number(char c) {
    return c == ' ' || c == '\0' || c == '-' || c == '+' || c == ',' || c == '\t';
}

/* From the end, where it is. */
static bool has_exponent_letter(const char *digits, int32_t length) {
    while (length-- > 0)
        if (digits[length] == 'E' || digits[length] == 'D') return true;
    return false;
}

bool abut_fields_next(abut_fields *fields, double *value) {
    if (!abut_fields_remain(fields)) return false;
    const char *end = fields->at;
    const bool apart = abut_parse_number(&end, '.', value) && ends_number(*end) &&
                       !(*end == ',' && abut_is_digit(end[1]) && !strchr(fields->at, '.'));
    if (!apart || (fields->width > 0 && end - fields->at > fields->width))
        end = fields->width > 0 ? parse_within_field(fields, value) : NULL;
    else if (fields->decimals > 0 && (*end == '+' || *end == '-'))
        end = take_bare_exponent(fields, end, value);
    if (!end) return false;
    if (fields->decimals != 0 || fields->scale != 0) *value = as_formatted(fields, end, *value);
    /* A file that stops within its last number would otherwise lose that number's exponent. */
    const char *digits = fields->at + (*fields->at == '-' || *fields->at == '+');
    const int32_t length = (int32_t)(end - digits);
    if (!*end && fields->line == fields->text->count - 1 && length < fields->last_length)
        return false;
    fields->last_length = has_exponent_letter(digits, length) ? length : 0;
    end = abut_skip_blanks(end);
    fields->at = end + (*end == ',');
    return true;
}

bool abut_fields_fail(const abut_fields *fields, abut_error *err) {
    const bool at_end = fields->line == fields->text->count - 1 && !strpbrk(fields->at, " \t");
    return abut_fail_at(
        err, fields->text, fields->line,
        at_end ? "the file is cut short at '%.30s'" : "expected a number, not '%.30s'", fields->at);
}

abut_matrix *abut_fields_vector(abut_fields *fields, double count, const char *what,
                                abut_error *err) {
    const abut_text *text = fields->text;
    const char *last = text->lines[text->count - 1];
    const double room = (double)(last - text->lines[fields->line]) + (double)strlen(last);
    if (count < 0 || count != floor(count))
        abut_fail_at(err, text, fields->line, "there cannot be %g %s", count, what);
    if (count > abut_min(room, INT32_MAX))
        abut_fail_at(err, text, fields->line, "%.0f %s are announced, but the file is cut short",
                     count, what);
    ABUT_LOCAL abut_matrix *v = abut_ok(err) ? abut_dense((int32_t)count, 1, err) : NULL;
    for (int32_t i = 0; v && i < v->rows && abut_ok(err); i++) {
        if (!abut_fields_remain(fields))
            abut_fail_at(err, text, fields->line, "the file is cut short after %d of its %d %s", i,
                         v->rows, what);
        else if (!abut_fields_next(fields, v->values + i))
            abut_fields_fail(fields, err);
    }
    return abut_deliver(v, err);
}

/* The width of the first edit descriptor, such as E16.9; `at` is left after that width. */
static int32_t take_width(const char **at) {
    while ((*at = strpbrk(*at, "IEDFGiedfg"))) {
        int32_t width;
        *at += 1 + ((*at)[1] == 'S' || (*at)[1] == 's');
        if (abut_is_digit(**at) && abut_parse_integer(at, &width))
            return width <= WIDEST ? width : 0;
    }
    return 0;
}

int32_t abut_format_width(const char *at) { return take_width(&at); }

void abut_fields_format(abut_fields *fields, const char *at) {
    const char *end = at;
    fields->width = take_width(&end);
    fields->decimals = fields->scale = 0;
    if (fields->width == 0) return;
    for (int32_t k; at < end; at++) {
        const char *after = at;
        if (!abut_parse_integer(&after, &k)) continue;
        if (abut_after(after, "P") && k >= -WIDEST && k <= WIDEST) fields->scale = k;
        at = after - 1;
    }
    int32_t decimals;
    if (*end++ == '.' && abut_parse_integer(&end, &decimals) && decimals > 0)
        fields->decimals = abut_fewer(decimals, WIDEST);
}
