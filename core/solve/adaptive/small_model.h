/* Private: the linear stages of a small model, multiplied out into a few panels. They give what
 * abut_deform, and abut_balance with abut_accelerate, give; but not `net`. */
#ifndef ABUT_SOLVE_ADAPTIVE_SMALL_MODEL_H
#define ABUT_SOLVE_ADAPTIVE_SMALL_MODEL_H

#include "matrix/small/panel.h"
#include "solve/system/dynamics.h"

typedef struct {
    abut_panel map;         /* B */
    abut_panel motion;      /* from u and v: -M^-1 (K u + C v), then C v */
    abut_panel forcing;     /* from the signals and the links' forces: their accelerations */
    double *standing;       /* its acceleration */
    abut_panel held;        /* from u and v: the accelerations, with links that are all linear */
    double *held_standing;  /* `standing`, with those links */
    double *first, *second; /* for products */
} abut_small_model;

/* NULL, with no error, for a model that is too large or whose stages change with time. The mass
 * must have been factorised. */
abut_small_model *abut_small_model_new(const abut_dynamics *dyn, abut_error *err);

/* Folds in links whose forces are intercept + stiffness deformation, for abut_small_model_held. */
void abut_small_model_hold(const abut_small_model *self, const abut_dynamics *dyn,
                           const double *intercept, const double *stiffness);

/* The acceleration alone, with the links as they were last held. */
static ABUT_INLINE void abut_small_model_held(const abut_small_model *self, abut_dynamics *dyn,
                                              abut_moment *at) {
    const abut_panel loads = {self->forcing.rows, dyn->drives, self->forcing.values};
    abut_panel_product(&self->held, at->u, self->first);
    abut_panel_product(&loads, at->signals, self->second);
    for (int32_t i = 0; i < dyn->n; i++)
        at->a[i] = self->held_standing[i] + self->second[i] + self->first[i];
    dyn->evaluations++;
}

static ABUT_INLINE void abut_small_model_deform(const abut_small_model *self,
                                                const abut_dynamics *dyn, abut_moment *at) {
    abut_panel_product(&self->map, at->u, self->first);
    abut_panel_product(&self->map, at->v, self->second);
    for (int32_t c = 0; c < dyn->end.component; c++) {
        at->deformation[c] = self->first[c] + dyn->gap[c];
        at->rate[c] = self->second[c];
    }
}

static ABUT_INLINE void abut_small_model_accelerate(const abut_small_model *self,
                                                    abut_dynamics *dyn, abut_moment *at) {
    const double *resisted = self->first + abut_padded(dyn->n);
    double power = 0;
    abut_panel_product(&self->motion, at->u, self->first);
    abut_panel_product(&self->forcing, at->signals, self->second);
    for (int32_t i = 0; i < dyn->n; i++) {
        at->a[i] = self->standing[i] + self->second[i] + self->first[i];
        power += at->v[i] * resisted[i];
    }
    at->damping_power = power;
    dyn->evaluations++;
}

#endif
