/* Private: how fast a model can vibrate, which bounds an explicit step. */
#ifndef ABUT_SOLVE_EXPLICIT_STABILITY_H
#define ABUT_SOLVE_EXPLICIT_STABILITY_H

#include "solve/system/dynamics.h"

typedef struct {
    double omega; /* the highest frequency */
    double decay; /* the largest eigenvalue of M^-1 C */
} abut_rates;

/* With these tangents in the links. */
abut_rates abut_fastest_rates(abut_dynamics *dyn, const double *stiffness, const double *damping,
                              abut_error *err);

/* The longest stable step of the Chung-Lee scheme. */
double abut_step_limit(abut_rates rates, double beta);

#endif
