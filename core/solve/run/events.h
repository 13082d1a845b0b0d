/* Private: what happens within a step, for any method: crossings, limits and peaks. Three points of
 * the step say where to look, but every value comes from the solution itself. */
#ifndef ABUT_SOLVE_RUN_EVENTS_H
#define ABUT_SOLVE_RUN_EVENTS_H

#include "solve/run/run.h"

/* A value at the start, middle and end of a step. The middle is NaN if it is not known. */
typedef struct {
    double start, middle, end;
} abut_course;

/* How far beyond its ends a value could go within the step. */
static inline double abut_reach(abut_course c) {
    return isnan(c.middle) ? 0 : 2 * fabs(c.middle - (c.start + c.end) / 2);
}

/* Whether its magnitude could pass a bound. */
static inline bool abut_could_pass(abut_course c, double bound) {
    return abut_max(fabs(c.start), fabs(c.end)) + abut_reach(c) > bound;
}

/* The largest magnitude of a parabola between its ends. `bulge` is its middle less its chord's. */
static inline double abut_parabola_peak(double start, double end, double bulge) {
    const double rise = end - start;
    const bool turns = 4 * fabs(bulge) > fabs(rise);
    const double top = (start + end) / 2 + bulge + rise * rise / (turns ? 16 * bulge : 1);
    return abut_max(fabs(end), turns ? fabs(top) : 0);
}

/* The share of the step at which `excess` first becomes positive, or infinity. */
double abut_first_crossing(double (*excess)(double share, void *context), void *context,
                           abut_course course);

/* Cuts the tallied step back to the first stop or guard that it passes, and returns that; or NULL.
 * A law's range that it passes is a warning. */
const abut_limit *abut_stop_at_limit(abut_run *run, abut_error *err);

/* The larger of `known` and the largest magnitude within the step of an entry of `next`. */
double abut_peak_within(const abut_run *run, const double *entry, double known, abut_error *err);

#endif
