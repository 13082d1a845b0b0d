/* Private: what is reported of a periodic solution. Each function needs the equations to have been
 * left at the point, by abut_find_residual. */
#ifndef ABUT_SOLVE_PERIODIC_FIGURES_H
#define ABUT_SOLVE_PERIODIC_FIGURES_H

#include "solve/periodic/balance.h"

/* The energy that the links lose in a cycle (outputs.c). */
double abut_cycle_loss(const abut_equations *eq, double omega);

/* ABUT_OUTPUT_FIGURES for each output. Fails if one passes its limit. */
void abut_measure_outputs(const abut_equations *eq, const double *point, double *figures,
                          abut_error *err);

typedef struct {
    double mean;
    double complex first; /* harmonic */
} abut_periodic_reading;

/* The force with the largest first harmonic, of all a sampled set's links (all_links.c). */
abut_periodic_reading abut_largest_of_all_links(const abut_equations *eq, int32_t set,
                                                const double *point, abut_error *err);

/* The motion's share of a sampled model's training, as in model/training.h. */
double abut_trained_share(const abut_equations *eq, const double *point, abut_error *err);

/* The largest magnitude of a Floquet multiplier (floquet.c). `tangent` is the curve's, nearby. */
double abut_largest_multiplier(abut_equations *eq, const double *point, const double *tangent,
                               abut_error *err);

/* How far above 1 a neutral multiplier may come out. */
double abut_multiplier_error(const abut_equations *eq);

#endif
