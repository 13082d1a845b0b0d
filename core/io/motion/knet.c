/* NIED's K-NET and KiK-net ASCII: seventeen lines of heading, then the digitiser's counts. */
#include "io/motion/formats.h"

#include <math.h>

/* "Scale Factor      7845(gal)/8223790": so many gal for so many counts. */
static double read_scale(const abut_text *text, int32_t line, abut_error *err) {
    const char *at = abut_after(text->lines[line], "Scale Factor");
    double gal = 0, counts = 0;
    if (abut_parse_number(&at, '.', &gal) && (at = abut_after(at, "(gal)/")) &&
        abut_parse_number(&at, '.', &counts) && gal > 0 && counts > 0)
        return 0.01 * gal / counts;
    abut_fail_at(err, text, line, "expected a scale such as 2000(gal)/8388608 in '%.80s'",
                 text->lines[line]);
    return 0;
}

/* The counts carry the sensor's offset; the peak in the heading is without it. */
static void remove_mean(abut_matrix *v) {
    double mean = 0;
    for (int32_t i = 0; i < v->rows; i++) mean += v->values[i] / v->rows;
    for (int32_t i = 0; i < v->rows; i++) v->values[i] -= mean;
}

static bool read_knet(const abut_text *text, abut_motion_options options, abut_record *record,
                      abut_error *err) {
    (void)options;
    const int32_t scale = abut_find_key(text, "Scale Factor"), memo = abut_find_key(text, "Memo."),
                  direction = abut_find_key(text, "Dir.");
    if (scale < 0 || abut_find_key(text, "Origin Time") < 0) return false;
    record->format = "K-NET or KiK-net";
    record->unit = abut_stated_at(read_scale(text, scale, err), scale);
    const abut_statement rate = abut_keyed_number(text, "Sampling Freq(Hz)", err);
    const double count = round(rate.value * abut_keyed_number(text, "Duration Time(s)", err).value);
    if (!abut_require(memo >= 0, err, "%s: the heading lacks 'Memo.'", text->path)) return true;
    if (direction >= 0) abut_name_direction(record, abut_after(text->lines[direction], "Dir."));
    record->dt = abut_stated_at(1 / rate.value, rate.line);
    abut_read_samples(abut_fields_at(text, memo + 1, 0), count, record, err);
    if (record->values) remove_mean(record->values);
    return true;
}

static const abut_motion_format format = {.rank = 10, .read = read_knet};
ABUT_REGISTER(abut_motion_formats, format);
