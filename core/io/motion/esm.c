/* The ASCII files of the Engineering Strong-Motion database and ITACA (DYNA 1.2): lines of
 * "KEY: value", then one value to a line. */
#include "io/motion/formats.h"

#include <string.h>

static const char *value_of(const abut_text *text, const char *key) {
    const int32_t line = abut_find_key(text, key);
    return line < 0 ? "" : abut_after(text->lines[line], key);
}

static bool read_esm(const abut_text *text, abut_motion_options options, abut_record *record,
                     abut_error *err) {
    (void)options;
    int32_t line = abut_find_key(text, "SAMPLING_INTERVAL_S:");
    if (line < 0) return false;
    record->format = "ESM";
    const char *type = value_of(text, "DATA_TYPE:"), *units = value_of(text, "UNITS:");
    if (*units) record->unit = abut_unit_at(text, abut_find_key(text, "UNITS:"), units, err);
    (void)abut_require(!abut_has_word(type, "spectrum|vel~|disp~") &&
                           (record->unit.value > 0 || !*abut_skip_blanks(units)),
                       err, "%s: these are not accelerations in time, but%.40s in%.20s", text->path,
                       type, units);
    abut_name_direction(record, value_of(text, "STREAM:"));
    record->dt = abut_keyed_number(text, "SAMPLING_INTERVAL_S:", err);
    const double count = abut_keyed_number(text, "NDATA:", err).value;
    while (line < text->count && strchr(text->lines[line], ':'))
        line = abut_next_written(text, line + 1);
    abut_read_samples(abut_fields_at(text, line, 0), count, record, err);
    return true;
}

static const abut_motion_format format = {.rank = 20, .read = read_esm};
ABUT_REGISTER(abut_motion_formats, format);
