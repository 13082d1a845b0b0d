/* Private: one pass over the rows of a dense B, for some links of a set: their deformations, their
 * law, and their force in excess of a reference tangent's. The links go a batch at a time, so that
 * the law is vectorised and the rows are still in the cache when the force comes back. */
#ifndef ABUT_SOLVE_EXPLICIT_LINK_BATCH_H
#define ABUT_SOLVE_EXPLICIT_LINK_BATCH_H

#include "matrix/small/panel.h"
#include "solve/system/dynamics.h"

typedef struct {
    const abut_dynamics *dyn;
    abut_panel map;
    const double *reference;     /* a stiffness for each component */
    double *u;                   /* padded; the caller fills it */
    double *excess;              /* padded; each evaluation adds B' (f - reference B u) */
    double *remembered, *memory; /* of a batch, as are the rest */
    double *moved, *deformation, *before, *force, *still;
    char *constants;
} abut_link_batch;

/* Borrows `reference`. */
abut_link_batch *abut_link_batch_new(const abut_dynamics *dyn, const double *reference,
                                     abut_error *err);

/* Takes the listed links from their entries in `from` to those in `at`, which may be the same. */
abut_link_totals abut_link_batch_evaluate(const abut_link_batch *batch, int32_t set, int32_t count,
                                          const int32_t *links, const abut_moment *from,
                                          abut_moment *at, abut_error *err);

#endif
