/* Private: decides whether an exact step could hold an event, and finds the peaks within it.
 *
 * While z stays in a box, the most that a watched value can bulge within a step is known in
 * advance. So most steps need only be seen to begin and end that far inside the bounds and peaks.
 */
#ifndef ABUT_SOLVE_ADAPTIVE_EXACT_BOUND_H
#define ABUT_SOLVE_ADAPTIVE_EXACT_BOUND_H

#include "solve/adaptive/propagator.h"

typedef struct {
    const abut_propagator *by;
    const double *z, *values, *rises; /* the watched values at its start, and their changes */
} abut_exact_step;

typedef struct {
    const abut_piecewise *pieces;
    double *peaks;      /* of the watched values; infinite for those that are no channel */
    double *box;        /* the size of each entry of z, up to which `low` and `high` hold */
    double *low, *high; /* between these, a watched value is safe */
    bool starts_safe;   /* the values at the start of the next step are between them */
    double *bulges, *series;
} abut_exact_bound;

abut_exact_bound *abut_exact_bound_new(const abut_piecewise *pieces, abut_error *err);

/* Before a stretch of steps, with the linear channels' peaks so far. */
void abut_exact_bound_begin(abut_exact_bound *self, const double *peaks);

/* abut_exact_bound_passes, by looking inside the step. */
bool abut_exact_bound_inspect(abut_exact_bound *self, const abut_exact_step *step);

/* False if the step could hold an event. Otherwise the peaks now include it. */
static ABUT_INLINE bool abut_exact_bound_passes(abut_exact_bound *self,
                                                const abut_exact_step *step) {
    const int32_t size = step->by->A.cols, watched = self->pieces->watched;
    abut_quad_mask doubts = {0};
    for (int32_t k = 0; k < size; k += 4) {
        const abut_quad z = ABUT_QUAD(step->z, k), box = ABUT_QUAD(self->box, k);
        doubts |= (z > box) | (z < -box);
    }
    for (int32_t j = 0; j < watched; j += 4) {
        const abut_quad end = ABUT_QUAD(step->values, j) + ABUT_QUAD(step->rises, j);
        doubts |= (end > ABUT_QUAD(self->high, j)) | (end < ABUT_QUAD(self->low, j));
    }
    const bool safe = self->starts_safe && !(doubts[0] | doubts[1] | doubts[2] | doubts[3]);
    return safe || abut_exact_bound_inspect(self, step);
}

#endif
