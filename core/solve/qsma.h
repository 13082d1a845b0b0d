/* Quasi-static modal analysis (Singh, Allen and Kuether, section 2.5): a mode's frequency and
 * damping at an amplitude, from the static response to the mode's own inertia load, alpha M shape.
 */
#ifndef ABUT_SOLVE_QSMA_H
#define ABUT_SOLVE_QSMA_H

#include "model/model.h"

typedef struct {
    const abut_matrix *shape;      /* a mass-normalised mode of the tangent at rest */
    const abut_matrix *amplitudes; /* of q = shape' M u; positive */
    int32_t cycles; /* after the first loading, and the last is measured; 0 for Masing's rules */
    int32_t steps;  /* in a quarter cycle, each cut further if need be */
} abut_qsma_options;

enum {
    ABUT_QSMA_OMEGA,
    ABUT_QSMA_DAMPING,
    ABUT_QSMA_LOSS,
    ABUT_QSMA_TRAINED, /* the motion's share of a sampled model's training; or 0 */
    ABUT_QSMA_FIGURES
};

/* A column of those figures for each amplitude, each reached from rest and both ways. The loss is
 * the links' in a cycle; the damping ratio counts viscous damping too. */
abut_matrix *abut_qsma(const abut_model *model, abut_qsma_options options, abut_error *err);

#endif
