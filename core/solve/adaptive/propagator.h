/* Private: the exact step of a model whose links are all on linear pieces, under signals that are
 * linear in time.
 *
 * With x = (u, v, signals), the slope z = (v, a, signals') obeys z' = A z, in which no constant
 * force appears. So x changes by Psi(h) z, where Psi is the integral of exp(A t), and one matrix
 * serves every visit to the same stiffnesses. */
#ifndef ABUT_SOLVE_ADAPTIVE_PROPAGATOR_H
#define ABUT_SOLVE_ADAPTIVE_PROPAGATOR_H

#include "solve/adaptive/piecewise.h"

/* Each matrix is to be multiplied by z. */
typedef struct {
    double *stiffness; /* of the pieces that it was made for */
    double step;
    /* In turn: a vector whose product with z is the viscous loss; the changes in each load's
     * displacement, on average and by the end; in the watched values; and in v and a. */
    abut_panel changes;
    abut_panel travel;           /* the change in u */
    abut_panel bulge, abs_bulge; /* the watched values' middles less their chords'; its sizes */
    abut_panel A;
    const abut_matrix *watched; /* a column for each watched value: its rate */
} abut_propagator;

/* Its step divides `interval`, and is short enough that three points show what a value does. */
abut_propagator *abut_propagator_new(const abut_piecewise *pieces, double interval,
                                     abut_moment *scratch, abut_error *err);

#endif
