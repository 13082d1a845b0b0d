#include "base/numbers.h"
#include "io/motion/formats.h"

ABUT_REGISTRY(abut_motion_formats, const abut_motion_format);

void abut_read_samples(abut_fields fields, double count, abut_record *record, abut_error *err) {
    record->values = abut_fields_vector(&fields, count, "values", err);
    for (double more; abut_ok(err) && abut_fields_next(&fields, &more);)
        if (more != 0)
            abut_fail_at(err, fields.text, fields.line, "more than the %.0f values announced",
                         count);
}

abut_record *abut_parse_record(const abut_text *text, abut_motion_options options,
                               abut_error *err) {
    ABUT_LOCAL abut_record *record = abut_new(sizeof *record, NULL, err);
    if (!record) return NULL;
    record->channels = 1;
    const abut_motion_format *format = NULL;
    while ((format = ABUT_NEXT_BY_RANK(abut_motion_formats, format)))
        if (format->read(text, options, record, err)) break;
    record->values = abut_adopt(record, record->values, err);
    (void)abut_require(options.channel <= record->channels, err,
                       "%s: no channel %d: the file has %d", text->path, options.channel,
                       record->channels);
    (void)abut_require(options.column == 0 || record->columns > 0, err,
                       "%s: `column` is for tables, and this is %s", text->path, record->format);
    (void)abut_require(record->values->rows >= 2, err, "%s: a record needs two or more values",
                       text->path);
    (void)abut_require(isfinite(record->dt) && isfinite(record->unit), err,
                       "%s: the step or the scale overflows", text->path);
    return abut_deliver(record, err);
}

static double agreed(double stated, double given, const char *path, const char *what,
                     const char *example, abut_error *err) {
    (void)abut_require(stated > 0 || given > 0, err,
                       "%s: the file does not state its %s: give it, as in %s", path, what,
                       example);
    (void)abut_require(stated == 0 || given == 0 || fabs(stated - given) < 1e-6 * stated, err,
                       "%s: the file states its %s as %g (SI), but %g was given", path, what,
                       stated, given);
    return stated > 0 ? stated : given;
}

abut_motion *abut_read_motion(const char *path, abut_motion_options options, abut_error *err) {
    const double given_unit = options.unit ? abut_find_unit(options.unit) : 0;
    (void)abut_require(!options.unit || given_unit > 0, err,
                       "unit '%s' is none of g, gal, m/s2, cm/s2, mm/s2, in/s2, ft/s2",
                       options.unit);
    ABUT_LOCAL abut_text *text = abut_read_text(path, err);
    ABUT_LOCAL abut_record *record = abut_parse_record(text, options, err);
    if (!record) return NULL;
    (void)abut_require(record->columns <= 2 || options.column > 0, err,
                       "%s: %d columns: say which has the accelerations, as in column = 2", path,
                       record->columns);
    const double unit = agreed(record->unit, given_unit, path, "unit", "unit = \"g\"", err);
    const double dt = agreed(record->dt, options.dt, path, "time step", "dt = 0.01", err);
    ABUT_LOCAL abut_motion *motion = abut_new(sizeof *motion, NULL, err);
    if (motion)
        *motion = (abut_motion){dt, abut_adopt(motion, abut_scale(unit, record->values, err), err)};
    (void)abut_require(motion &&
                           abut_first_not_finite(record->values->rows, motion->values->values) < 0,
                       err, "%s: the values overflow", path);
    return abut_deliver(motion, err);
}
