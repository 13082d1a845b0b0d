#include "io/motion_formats.h"

/* Tried in order; the last takes whatever is left. */
static abut_motion_reader *const readers[] = {abut_read_peer, abut_read_columns};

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
    abut_record record = {0};
    for (int32_t i = 0; i < ABUT_COUNT(readers) && text; i++)
        if (readers[i](text, options, &record, err)) break;
    ABUT_LOCAL abut_matrix *values = record.values;
    const double unit = agreed(record.unit, given_unit, path, "unit", "unit = \"g\"", err);
    const double dt = agreed(record.dt, options.dt, path, "time step", "dt = 0.01", err);
    ABUT_LOCAL abut_motion *motion = abut_new(sizeof *motion, NULL, err);
    if (motion) *motion = (abut_motion){dt, abut_adopt(motion, abut_scale(unit, values, err), err)};
    return abut_deliver(motion, err);
}
