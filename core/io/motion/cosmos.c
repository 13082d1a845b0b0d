/* The COSMOS format, version 1.20. Each series has lines of text, then integers, reals, comments
 * and values. Each of these is under a line that gives their count, such as
 *
 *     100 Real-header values follow on 17 lines, Format= (6F13.6)
 *     4200 acceleration pts, approx 21 secs, units=cm/sec2(04),Format=(8F10.5)
 */
#include "base/numbers.h"
#include "io/motion/formats.h"

enum { STEP_AT = 61 }; /* the step is in ms; real 34 is the raw record's */

static bool starts_series(const char *line) {
    return strcasestr(line, "(Format v") && strcasestr(line, "text lines");
}

/* The next line of this series that has a count and then these words. */
static int32_t find_count(const abut_text *text, int32_t from, const char *words, double *count,
                          abut_error *err) {
    int32_t i = from + 1;
    for (; i < text->count && !starts_series(text->lines[i]); i++) {
        const char *at = text->lines[i];
        if (abut_parse_number(&at, '.', count) && strcasestr(at, words)) return i;
    }
    abut_fail_at(err, text, i - 1, "the series ends before a line with a count and '%s'", words);
    return i - 1;
}

static abut_fields fields_under(const abut_text *text, int32_t line) {
    const char *format = strcasestr(text->lines[line], "format");
    return abut_fields_at(text, line + 1, format ? abut_format_width(format + 6) : 0);
}

static void read_series(const abut_text *text, int32_t first, abut_record *record,
                        abut_error *err) {
    double count = 0;
    int32_t line = find_count(text, first, "Real-header", &count, err);
    for (int32_t i = first; i < line; i++) {
        const char *colon = strchr(text->lines[i], ':');
        if (!colon || !abut_after(text->lines[i], "Sta Chan")) continue;
        abut_name_direction(record, colon + 1);
        char *bracket = strstr(record->direction, " (");
        if (bracket) *bracket = '\0';
    }
    abut_fields fields = fields_under(text, line);
    ABUT_LOCAL abut_matrix *reals =
        abut_fields_vector(&fields, abut_min(count, STEP_AT + 1), "reals", err);
    if (reals && reals->rows > STEP_AT && reals->values[STEP_AT] > 0)
        record->dt = abut_stated_at(reals->values[STEP_AT] / 1000, fields.line);
    line = find_count(text, line, " pts", &count, err);
    abut_token words = abut_first_token(text->lines[line]);
    abut_seek(&words, "units");
    if (abut_has_word(words.start, "counts"))
        abut_fail_at(err, text, line, "these are a digitiser's counts: use the V2 file");
    record->unit = abut_unit_at(text, line, words.start, err);
    fields = fields_under(text, line);
    const char *last = text->lines[text->count - 1];
    if (fields.width > 0 && strlen(last) % (size_t)fields.width != 0 &&
        !last[strspn(last, "0123456789.+-EeDd ")] && last[strlen(last) - 1] != ' ')
        abut_fail_at(err, text, text->count - 1, "the file is cut short within a number");
    abut_read_samples(fields, count, record, err);
}

/* Velocities and displacements may lie between the accelerations, and are no channels. */
static bool read_cosmos(const abut_text *text, abut_motion_options options, abut_record *record,
                        abut_error *err) {
    const int32_t first = abut_next_written(text, 0);
    if (first == text->count || !starts_series(text->lines[first])) return false;
    record->format = "COSMOS";
    record->channels = 0;
    for (int32_t i = first; i < text->count; i++) {
        const char *line = text->lines[i];
        if (starts_series(line) && abut_has_word(line, "accel~") &&
            !abut_has_word(line, "spectr~") && ++record->channels == abut_more(options.channel, 1))
            read_series(text, i, record, err);
    }
    if (record->channels == 0)
        abut_fail_at(err, text, first, "these are not accelerations in time: '%.80s'",
                     text->lines[first]);
    return true;
}

static const abut_motion_format format = {.rank = 32, .read = read_cosmos};
ABUT_REGISTER(abut_motion_formats, format);
