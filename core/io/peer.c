/* PEER's AT2 records. The last line of the heading is "NPTS= 2000, DT= .02 SEC", or in some
 * "2000 .02 NPTS, DT"; the values follow, several to a line. */
#include "io/motion_formats.h"

enum { LONGEST_HEADING = 30 };

static int32_t find_size_line(const abut_text *text) {
    for (int32_t i = 0; i < abut_fewer(text->count, LONGEST_HEADING); i++) {
        const char *line = text->lines[i];
        if (abut_has_word(line, "NPTS") && abut_has_word(line, "DT") &&
            *abut_skip_blanks(line) != '#')
            return i;
    }
    return -1;
}

static int32_t read_size(const abut_text *text, int32_t line, abut_record *record,
                         abut_error *err) {
    const char *at = text->lines[line];
    double count = 0;
    if (abut_parse_number(&at, '.', &count)) {
        at += strspn(at, " \t,");
        abut_parse_number(&at, '.', &record->dt);
    } else {
        count = abut_find_setting(at, "NPTS");
        record->dt = abut_find_setting(at, "DT");
    }
    size_t room = 0;
    for (int32_t i = line + 1; i < text->count; i++) room += strlen(text->lines[i]);
    if (count < 2 || count >= INT32_MAX || count != floor(count) || record->dt <= 0)
        abut_fail_at(err, text, line, "expected a count and a positive step in '%.80s'",
                     text->lines[line]);
    if (count > (double)room)
        abut_fail_at(err, text, line, "NPTS is %.0f, but the file is cut short", count);
    return abut_ok(err) ? (int32_t)count : 0;
}

/* Zeros may pad the last line, and a line of words may follow it. */
static void read_values(const abut_text *text, int32_t first, abut_matrix *values,
                        abut_error *err) {
    int32_t taken = 0;
    for (int32_t i = first; i < text->count && abut_ok(err); i++) {
        const char *at = text->lines[i];
        const bool complete = taken == values->rows;
        for (double value; abut_parse_number(&at, '.', &value);) {
            if (taken < values->rows)
                values->values[taken++] = value;
            else if (value != 0)
                abut_fail_at(err, text, i, "more values than NPTS, which is %d", values->rows);
        }
        if (*abut_skip_blanks(at) && !complete)
            abut_fail_at(err, text, i, "expected a number, not '%.30s'", abut_skip_blanks(at));
    }
    if (taken < values->rows)
        abut_fail_at(err, text, text->count - 1, "the file ends after %d of its %d values", taken,
                     values->rows);
}

bool abut_read_peer(const abut_text *text, abut_motion_options options, abut_record *record,
                    abut_error *err) {
    (void)options;
    const int32_t size_line = find_size_line(text);
    if (size_line < 0) return false;
    for (int32_t i = 0; i < size_line; i++) {
        const char *units = strcasestr(text->lines[i], "units");
        if (!units) continue;
        abut_check_quantity(text, i, text->lines[i], err);
        record->unit = abut_find_unit(units);
    }
    record->values = abut_dense(read_size(text, size_line, record, err), 1, err);
    if (record->values) read_values(text, size_line + 1, record->values, err);
    return true;
}
