/* Private: decides whether an exact step could hold an event, and finds the peaks within it.
 *
 * While z stays in a box, the most that a watched value can bulge within a step is known in
 * advance. So most steps need only be seen to begin and end that far inside the bounds and peaks.
 */
#ifndef ABUT_SOLVE_ADAPTIVE_EXACT_BOUND_H
#define ABUT_SOLVE_ADAPTIVE_EXACT_BOUND_H

#include "solve/adaptive/expansion.h"

typedef struct {
    const abut_propagator *by;
    const double *z, *values, *rises; /* the watched values at its start, and their changes */
} abut_exact_step;

typedef struct {
    double *sizes;      /* of each entry of z, up to which `low` and `high` hold */
    double *low, *high; /* between these, a watched value is safe */
    bool starts_safe;   /* the values at the start of the next step are between them */
} abut_box;

typedef struct {
    const abut_piecewise *pieces;
    double *peaks;        /* of the watched values; infinite for those that are not tracked */
    abut_box part, whole; /* for each of the propagator's strides */
    int32_t tracked;      /* the watched values that may have a peak are among the first so many */
    double *bulges;
    abut_expansion series;
} abut_exact_bound;

abut_exact_bound *abut_exact_bound_new(const abut_piecewise *pieces, abut_error *err);

/* Before a stretch of steps, with the linear channels' peaks so far. */
void abut_exact_bound_begin(abut_exact_bound *self, const double *peaks);

/* After that: has the peak of another watched value found too, from its present one. */
void abut_exact_bound_track(abut_exact_bound *self, int32_t j, double value);

/* Looks inside a part. False if it could hold an event; otherwise the peaks now include it. */
bool abut_exact_bound_inspect(abut_exact_bound *self, const abut_exact_step *step);

/* Expands a step of at most this length, ends it at a link's first event, and fills `changes`, of
 * which the step's rises are part. Returns the share of the length at which the event lies, or
 * infinity; or 0 if the step is one for the general method. */
double abut_exact_bound_cut(abut_exact_bound *self, const abut_exact_step *step, double length,
                            double *changes);

/* Has the peaks include that step. */
void abut_exact_bound_accept_cut(abut_exact_bound *self, const abut_exact_step *step);

/* Fits the box of whole strides to the start of the step. False if that is not safe in it. */
bool abut_exact_bound_fit_whole(abut_exact_bound *self, const abut_exact_step *step);

/* A macro, since a vector is passed differently at each width. */
#define ABUT_SOME_LANE(mask) (((mask)[0] | (mask)[1] | (mask)[2] | (mask)[3]) != 0)

static ABUT_INLINE bool abut_starts_in(const abut_box *box, const abut_exact_step *step) {
    abut_quad_mask doubts = {0};
    for (int32_t k = 0; k < step->by->A.cols; k += 4) {
        const abut_quad z = ABUT_QUAD(step->z, k), size = ABUT_QUAD(box->sizes, k);
        doubts |= (z > size) | (z < -size);
    }
    return box->starts_safe && !ABUT_SOME_LANE(doubts);
}

static ABUT_INLINE bool abut_ends_in(const abut_box *box, const abut_exact_step *step) {
    abut_quad_mask doubts = {0};
    for (int32_t j = 0; j < step->by->watched->cols; j += 4) {
        const abut_quad end = ABUT_QUAD(step->values, j) + ABUT_QUAD(step->rises, j);
        doubts |= (end > ABUT_QUAD(box->high, j)) | (end < ABUT_QUAD(box->low, j));
    }
    return !ABUT_SOME_LANE(doubts);
}

#endif
