/* Private: the exact step of a model whose links are all on linear pieces, under signals that are
 * linear in time.
 *
 * With x = (u, v, signals), the slope z = (v, a, signals') obeys z' = A z, in which no constant
 * force appears. So x changes by Psi(h) z, where Psi is the integral of exp(A t), and one matrix
 * serves every visit to the same stiffnesses. */
#ifndef ABUT_SOLVE_ADAPTIVE_PROPAGATOR_H
#define ABUT_SOLVE_ADAPTIVE_PROPAGATOR_H

#include "matrix/small/slices.h"
#include "solve/adaptive/piecewise.h"

/* Each matrix is to be multiplied by z. */
typedef struct {
    double length;
    /* In turn, the changes in: z, to a whole number of quads; the watched values; and each load's
     * displacement, on average and by the end. */
    abut_panel changes;
    abut_panel travel; /* the change in u */
    abut_panel reach;  /* for the sizes of z: how far the watched values can be from their chords */
} abut_stride;

typedef struct {
    double *stiffness; /* of the pieces that it was made for */
    int32_t parts;     /* of the interval, each so short that three points show what a value does */
    double step;       /* the length of one */
    abut_stride part, whole; /* until they are added, they have no length */
    int64_t uses;            /* the parts that it has served for */
    abut_panel bulge;        /* the watched values' middles less their chords', in a part */
    abut_panel A;
    abut_panel powers; /* A, and below it as many of its next powers as one pass has room for */
    const abut_matrix *watched; /* a column for each watched value: its rate */
    abut_slices reading;        /* the same, for all at once */
    const abut_matrix *system;  /* A, with the loads' displacements after z */
} abut_propagator;

/* With no stride yet: most are used too briefly for one to pay. */
abut_propagator *abut_propagator_new(const abut_piecewise *pieces, double interval,
                                     abut_moment *scratch, abut_error *err);

void abut_propagator_add_part(abut_propagator *self, const abut_dynamics *dyn, abut_error *err);
void abut_propagator_add_whole(abut_propagator *self, const abut_dynamics *dyn, abut_error *err);

static inline int32_t abut_whole_quads(int32_t n) { return (n + 3) / 4 * 4; }

#endif
