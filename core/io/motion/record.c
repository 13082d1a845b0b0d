/* Steps that several readers of records take. */
#include "base/numbers.h"
#include "io/motion/formats.h"

abut_statement abut_stated_at(double value, int32_t line) {
    abut_statement stated = {value, value > 0 ? ABUT_IN_TITLE : ABUT_UNSTATED, line, "the format"};
    if (line >= 0) snprintf(stated.source, sizeof stated.source, "line %d", line + 1);
    return stated;
}

void abut_read_samples(abut_fields fields, double count, abut_record *record, abut_error *err) {
    record->values = abut_fields_vector(&fields, count, "values", err);
    for (double more; abut_ok(err) && abut_fields_next(&fields, &more);)
        if (more != 0)
            abut_fail_at(err, fields.text, fields.line, "more than the %.0f values announced",
                         count);
}

int32_t abut_find_key(const abut_text *text, const char *key) {
    for (int32_t i = 0; i < abut_fewer(text->count, ABUT_LONGEST_HEADING); i++)
        if (abut_after(text->lines[i], key)) return i;
    return -1;
}

abut_statement abut_keyed_number(const abut_text *text, const char *key, abut_error *err) {
    const int32_t line = abut_find_key(text, key);
    double value = 0;
    if (abut_require(line >= 0, err, "%s: the heading lacks '%s'", text->path, key)) {
        const char *at = abut_after(text->lines[line], key);
        if (!abut_parse_number(&at, ',', &value) || value <= 0)
            abut_fail_at(err, text, line, "expected a positive number in '%.80s'",
                         text->lines[line]);
    }
    return abut_stated_at(value, line);
}

void abut_name_direction(abut_record *record, const char *words) {
    words = abut_skip_blanks(words);
    const char *gap = strstr(words, "  ");
    snprintf(record->direction, sizeof record->direction, "%.*s",
             (int)(gap ? (size_t)(gap - words) : strlen(words)), words);
}

abut_statement abut_unit_at(const abut_text *text, int32_t line, const char *words,
                            abut_error *err) {
    abut_token t = abut_first_token(words);
    while (abut_take(&t, "=|:|(|[")) continue;
    const char *start = t.start;
    abut_statement stated = {0};
    abut_unit unit;
    if (!abut_take_unit(&t, &unit)) return stated;
    if (unit.dimension != ABUT_OF_ACCELERATION)
        abut_fail_at(err, text, line, "these are not accelerations: '%.80s'", text->lines[line]);
    const char *doubt = unit.two_ways ? "has a factor that may apply either way" : NULL;
    abut_add_statement(&stated, (abut_statement){unit.size, ABUT_IN_TITLE, line, .doubt = doubt},
                       start, t.before);
    return stated;
}

/* A jump is found before the drift that it causes in earlier rows. */
int32_t abut_first_uneven(const double *t, int32_t count, double *step) {
    const double first = t[1] - t[0], mean = (t[count - 1] - t[0]) / (count - 1), slack = 0.02;
    for (int32_t i = 1; i < count; i++)
        if (!(first > 0 && fabs(t[i] - t[i - 1] - first) <= slack * first)) return i;
    for (int32_t i = 1; i < count; i++)
        if (!(fabs(t[i] - t[0] - i * mean) <= slack * mean)) return i;
    const double scale = pow(10, 10 - floor(log10(mean)));
    *step = round(mean * scale) / scale;
    return 0;
}
