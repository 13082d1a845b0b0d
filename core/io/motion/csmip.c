/* Volume 2 of the California Strong Motion Instrumentation Program. Each channel has a heading,
 * then accelerations, velocities and displacements, each under a line such as
 * "3251 POINTS OF ACCEL DATA EQUALLY SPACED AT .020 SEC. (UNITS: CM/SEC/SEC)". */
#include "base/numbers.h"
#include "io/motion/formats.h"

enum { USUAL_WIDTH = 10 };

static bool announces_accelerations(const char *line, double *count) {
    return abut_parse_number(&line, '.', count) && abut_after(line, "points of acc");
}

static void read_channel(const abut_text *text, int32_t line, double count, abut_record *record,
                         abut_error *err) {
    const char *words = text->lines[line], *bracket = strrchr(words, '(');
    const int32_t width = bracket ? abut_format_width(bracket) : 0;
    abut_read_step(words, line, &record->dt);
    record->dt.weight = ABUT_IN_TITLE;
    abut_heading heading = {0};
    abut_read_units(words, line, ABUT_REMARK, &heading);
    record->unit = heading.unit;
    if (record->dt.value <= 0)
        abut_fail_at(err, text, line, "expected an even step in '%.80s'", words);
    abut_fields fields = abut_fields_at(text, line + 1, width > 0 ? width : USUAL_WIDTH);
    record->values = abut_fields_vector(&fields, count, "values", err);
    double more;
    if (!abut_fields_remain(&fields))
        abut_fail_at(err, text, fields.line, "the file is cut short: velocities should follow");
    if (!strcasestr(fields.at, "points") && abut_fields_next(&fields, &more) && more != 0)
        abut_fail_at(err, text, fields.line, "more than the %.0f values announced", count);
}

static bool read_csmip(const abut_text *text, abut_motion_options options, abut_record *record,
                       abut_error *err) {
    if (abut_find_key(text, "corrected accelerogram") < 0) {
        const int32_t raw = abut_find_key(text, "uncorrected accelerogram data");
        if (raw >= 0) abut_fail_at(err, text, raw, "this is CSMIP's volume 1: use the V2 file");
        return raw >= 0;
    }
    const int32_t wanted = abut_more(options.channel, 1);
    int32_t channels = 0;
    for (int32_t i = 0; i < text->count && abut_ok(err); i++) {
        const char *line = text->lines[i];
        double count;
        if (channels == wanted - 1 && abut_after(line, "chan") && strchr(line, ':'))
            abut_name_direction(record, strchr(line, ':') + 1);
        if (announces_accelerations(line, &count) && ++channels == wanted)
            read_channel(text, i, count, record, err);
    }
    if (channels == 0) return false;
    record->format = "CSMIP V2";
    record->channels = channels;
    return true;
}

static const abut_motion_format format = {.rank = 40, .read = read_csmip};
ABUT_REGISTER(abut_motion_formats, format);
