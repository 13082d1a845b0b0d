/* GeoNet's V2A files, from GNS Science. Each component has 16 lines of text, 40 integers and 60
 * reals, then accelerations in mm/s^2, velocities and displacements, all in fields of eight. */
#include "base/numbers.h"
#include "io/motion/formats.h"

enum { TEXT_LINES = 16, POINTS_LINE = 9, COMPONENT_LINE = 12, WIDTH = 8 };
enum { INTEGERS = 40, REALS = 60, COUNTS_AT = 33, STEP_AT = 25 };

static bool starts_component(const abut_text *text, int32_t line, const char *title) {
    return line + COMPONENT_LINE < text->count && abut_after(text->lines[line], title) &&
           abut_after(text->lines[line + POINTS_LINE], "Number of points") &&
           abut_after(text->lines[line + COMPONENT_LINE], "Component");
}

static void read_component(const abut_text *text, int32_t first, abut_record *record,
                           abut_error *err) {
    abut_name_direction(record, abut_after(text->lines[first + COMPONENT_LINE], "Component"));
    abut_fields fields = abut_fields_at(text, first + TEXT_LINES, WIDTH);
    ABUT_LOCAL abut_matrix *integers = abut_fields_vector(&fields, INTEGERS, "integers", err);
    const int32_t step_line = fields.line + 1 + STEP_AT / 10;
    ABUT_LOCAL abut_matrix *reals = abut_fields_vector(&fields, REALS, "reals", err);
    if (!reals) return;
    const double *counts = integers->values + COUNTS_AT;
    record->dt = abut_stated_at(abut_max(reals->values[STEP_AT], 0), step_line);
    record->unit = abut_stated_at(0.001, -1);
    record->values = abut_fields_vector(&fields, counts[0], "accelerations", err);
    /* Nothing marks the end of the accelerations, so only the total shows that none is lost. */
    abut_release(
        abut_fields_vector(&fields, counts[1] + counts[2], "velocities and displacements", err));
    double more;
    if (abut_ok(err) && abut_fields_next(&fields, &more))
        abut_fail_at(err, text, fields.line, "more values than the heading announces");
}

static bool read_geonet(const abut_text *text, abut_motion_options options, abut_record *record,
                        abut_error *err) {
    const int32_t first = abut_next_written(text, 0);
    if (starts_component(text, first, "Uncorrected accelerogram"))
        return !abut_fail_at(err, text, first, "this is GeoNet's volume 1: use the V2A file");
    if (!starts_component(text, first, "Corrected accelerogram")) return false;
    record->format = "GeoNet V2A";
    record->channels = 0;
    for (int32_t i = first; i < text->count; i++)
        if (starts_component(text, i, "Corrected accelerogram") &&
            ++record->channels == abut_more(options.channel, 1))
            read_component(text, i, record, err);
    return true;
}

static const abut_motion_format format = {.rank = 34, .read = read_geonet};
ABUT_REGISTER(abut_motion_formats, format);
