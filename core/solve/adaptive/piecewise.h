/* Private: the links held on their present pieces. The equations are then smooth, even a little
 * past the end of a piece, so that a step can overshoot an event and be cut back to it. */
#ifndef ABUT_SOLVE_ADAPTIVE_PIECEWISE_H
#define ABUT_SOLVE_ADAPTIVE_PIECEWISE_H

#include "solve/adaptive/small_model.h"
#include "solve/run/run.h"

typedef struct {
    abut_dynamics *dyn;
    /* Watched values are contiguous in a moment: `outputs` linear channels and guards, then the
     * links' deformations, rates and margins. An event is one of them leaving its bounds. */
    int32_t outputs, watched;
    double *lower, *upper; /* padded to whole vectors */
    /* For each component of a link on a linear piece: force = intercept + stiffness deformation. */
    bool *linear;
    double *intercept, *stiffness, *friction;
    bool *curved;     /* for each set: its law must be consulted at every stage */
    int32_t *sliding; /* for each set: how many of its links slide on linear pieces */
    bool all_linear, any_linear, any_closed;
    bool follows_path;       /* a curved set's memory depends on the path taken within a step */
    abut_small_model *small; /* or NULL */
} abut_piecewise;

abut_piecewise *abut_piecewise_new(abut_dynamics *dyn, abut_error *err);

static inline double *abut_watched(const abut_piecewise *pieces, const abut_moment *at) {
    return at->channels + pieces->dyn->summaries;
}

/* Finds the pieces of the accepted state `from`. `at` is scratch, and gets the same state. */
void abut_piecewise_find(abut_piecewise *pieces, const abut_moment *from, abut_moment *at,
                         abut_error *err);

/* The acceleration in `at`, from its signals, u and v. Laws on linear pieces are consulted only if
 * `remember`, as they must be for a moment that will be accepted. */
void abut_piecewise_evaluate(const abut_piecewise *pieces, const abut_moment *from, abut_moment *at,
                             bool remember, abut_error *err);

/* Its middle part: the forces, from the links' deformations and rates. */
static ABUT_INLINE void abut_piecewise_forces(const abut_piecewise *pieces, const abut_moment *from,
                                              abut_moment *at, bool remember, abut_error *err) {
    const abut_dynamics *dyn = pieces->dyn;
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        if (remember || pieces->curved[s]) abut_respond(dyn, s, from, at, false, err);
        if (pieces->curved[s]) continue;
        at->totals[s].power = 0;
        at->totals[s].slipping = pieces->sliding[s];
    }
    for (int32_t c = 0; pieces->any_linear && c < dyn->end.component; c++)
        if (pieces->linear[c])
            at->force[c] = pieces->intercept[c] + pieces->stiffness[c] * at->deformation[c];
}

/* abut_piecewise_evaluate, for a stage of which nothing but the acceleration will be read. */
void abut_piecewise_accelerate(const abut_piecewise *pieces, const abut_moment *from,
                               abut_moment *at, abut_error *err);

/* After abut_piecewise_evaluate: the channels and the margins. */
static inline void abut_piecewise_observe(const abut_piecewise *pieces, const abut_moment *from,
                                          abut_moment *at) {
    abut_observe(pieces->dyn, at);
    if (pieces->dyn->end.margin > 0) abut_read_margins(pieces->dyn, from, at);
}

#endif
