/* PEER's AT2 records. The last line of the heading is "NPTS= 2000, DT= .02 SEC", or in some
 * "2000 .02 NPTS, DT"; the values follow, several to a line. */
#include "base/numbers.h"
#include "io/motion/formats.h"

static int32_t find_size_line(const abut_text *text) {
    for (int32_t i = 0; i < abut_fewer(text->count, ABUT_LONGEST_HEADING); i++) {
        const char *line = text->lines[i];
        if (abut_has_word(line, "npts") && abut_has_word(line, "dt") &&
            *abut_skip_blanks(line) != '#')
            return i;
    }
    return -1;
}

static double read_size(const abut_text *text, int32_t line, abut_record *record, abut_error *err) {
    const char *at = text->lines[line];
    double count = 0;
    if (abut_parse_number(&at, '.', &count)) {
        at += strspn(at, " \t,");
        double step = 0;
        abut_parse_number(&at, '.', &step);
        record->dt = abut_stated_at(step, line);
    } else {
        abut_token t = abut_first_token(at);
        abut_seek(&t, "npts");
        abut_take(&t, "=|:");
        count = t.value;
        abut_read_step(at, line, &record->dt);
    }
    if (count <= 0 || record->dt.value <= 0)
        abut_fail_at(err, text, line, "expected a count and a positive step in '%.80s'",
                     text->lines[line]);
    return count;
}

static bool read_peer(const abut_text *text, abut_motion_options options, abut_record *record,
                      abut_error *err) {
    (void)options;
    const int32_t size_line = find_size_line(text);
    if (size_line < 0) return false;
    abut_heading heading = {0};
    for (int32_t i = 0; i <= size_line; i++)
        if (abut_has_word(text->lines[i], "unit~|acc~|velocity|displacement"))
            abut_read_units(text->lines[i], i, ABUT_REMARK, &heading);
    heading.timed = true;
    abut_require_accelerations(text, &heading, "", err);
    record->unit = heading.unit;
    record->format = "PEER AT2";
    const double count = read_size(text, size_line, record, err);
    abut_read_samples(abut_fields_at(text, size_line + 1, 0), count, record, err);
    return true;
}

static const abut_motion_format format = {.rank = 50, .read = read_peer};
ABUT_REGISTER(abut_motion_formats, format);
