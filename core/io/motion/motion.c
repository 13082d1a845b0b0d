#include "base/numbers.h"
#include "io/motion/formats.h"

ABUT_REGISTRY(abut_motion_formats, const abut_motion_format);

abut_record *abut_read_record(const char *path, abut_motion_options options, abut_error *err) {
    abut_file *file = abut_read_file(path, err);
    ABUT_LOCAL abut_text *text = abut_decode_record(file, err);
    abut_release(file);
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
    (void)abut_require(isfinite(record->dt.value) && isfinite(record->unit.value), err,
                       "%s: the step or the scale overflows", text->path);
    return abut_deliver(record, err);
}

static double size_of_unit(const char *name, abut_error *err) {
    if (!name) return 0;
    abut_token t = abut_first_token(name);
    abut_take(&t, "(|[");
    abut_unit unit = {0};
    const bool known = abut_take_unit(&t, &unit) && unit.dimension == ABUT_OF_ACCELERATION;
    abut_take(&t, ")|]");
    (void)abut_require(known && !*t.start && unit.size > 0, err,
                       "unit '%s' is not one of acceleration, such as g, mg, 0.1 g, gal, m/s2, "
                       "cm/s2, mm/s2, in/s2 or ft/s2",
                       name);
    return unit.size;
}

typedef struct {
    const char *what, *option, *example;
} setting;

/* What the file states; or what was given, if it states nothing or is in doubt. */
static abut_statement agreed(abut_statement stated, double given, const char *path, setting s,
                             abut_error *err) {
    (void)abut_require(!stated.doubt || given > 0, err,
                       "%s: the %s is unclear, as %s %s: give it, as in %s = %s", path, s.what,
                       stated.source, stated.doubt, s.option, s.example);
    (void)abut_require(stated.value > 0 || given > 0, err,
                       "%s: the file does not state its %s: give it, as in %s = %s", path, s.what,
                       s.option, s.example);
    const bool agrees = given == 0 || fabs(stated.value - given) < 1e-6 * stated.value;
    if (stated.doubt || !(stated.value > 0) || (stated.weight == ABUT_HINTED && !agrees)) {
        stated = (abut_statement){given};
        snprintf(stated.source, sizeof stated.source, "the option `%s`", s.option);
        return stated;
    }
    (void)abut_require(agrees, err,
                       "%s: the file states its %s as %g (SI), by %s, but %g was given", path,
                       s.what, stated.value, stated.source, given);
    return stated;
}

/* No earthquake on record reaches 5 g. Agencies do publish weak ones, in units that are not in
 * doubt. */
static void warn_if_implausible(abut_motion *motion, const char *path, bool from_agency) {
    const double peak = abut_largest(motion->values->rows, motion->values->values) / ABUT_GRAVITY;
    if (peak > 5 || (peak > 0 && peak < 1e-3 && !from_agency))
        snprintf(motion->warning, sizeof motion->warning,
                 "%.300s: a peak of %.3g g is implausible for strong ground motion: check the "
                 "unit, which is from %s",
                 path, peak, motion->unit_source);
    else if (motion->dt >= 1)
        snprintf(motion->warning, sizeof motion->warning,
                 "%.300s: a step of %g s is implausible for ground motion: check it; it is from %s",
                 path, motion->dt, motion->dt_source);
}

abut_motion *abut_read_motion(const char *path, abut_motion_options options, abut_error *err) {
    const double given_unit = size_of_unit(options.unit, err);
    ABUT_LOCAL abut_record *record = abut_read_record(path, options, err);
    if (!record) return NULL;
    (void)abut_require(record->columns <= record->first_column || options.column > 0, err,
                       "%s: %d columns: say which has the accelerations, as in column = 2%s", path,
                       record->columns,
                       record->first_column > 1
                           ? ""
                           : ", or give wrapped = true if one record runs along the lines");
    (void)abut_require(!record->scale.doubt || options.scale != 0, err,
                       "%s: %s %s: give scale = %g to apply it, or scale = 1 if it has been", path,
                       record->scale.source, record->scale.doubt, record->scale.value);
    const abut_statement unit =
        agreed(record->unit, given_unit, path, (setting){"unit", "unit", "\"g\""}, err);
    const abut_statement dt =
        agreed(record->dt, options.dt, path, (setting){"time step", "dt", "0.01"}, err);
    ABUT_LOCAL abut_motion *motion = abut_new(sizeof *motion, NULL, err);
    if (!motion) return NULL;
    motion->dt = dt.value;
    const double factor = unit.value * (options.scale != 0 ? options.scale : 1);
    motion->values = abut_adopt(motion, abut_scale(factor, record->values, err), err);
    snprintf(motion->unit_source, sizeof motion->unit_source, "%s", unit.source);
    snprintf(motion->dt_source, sizeof motion->dt_source, "%s", dt.source);
    if (abut_require(abut_first_not_finite(record->values->rows, motion->values->values) < 0, err,
                     "%s: the values overflow", path))
        warn_if_implausible(motion, path, record->columns == 0 && unit.weight != ABUT_UNSTATED);
    return abut_deliver(motion, err);
}
