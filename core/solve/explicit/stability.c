#include "solve/explicit/stability.h"

#include "eigen/eigen.h"
#include "eigen/methods.h"
#include "solve/system/enforced.h"
#include "solve/system/mass.h"

static double largest(const abut_dynamics *dyn, const abut_matrix *linear, const double *tangents,
                      abut_error *err) {
    ABUT_LOCAL abut_matrix *links = abut_link_matrix(dyn, tangents, err);
    ABUT_LOCAL abut_matrix *free = abut_free_part(dyn->enforced, linear, 0, err);
    ABUT_LOCAL abut_matrix *whole = abut_add(1, free, 1, links, err);
    ABUT_LOCAL abut_matrix *M = abut_free_part(dyn->enforced, dyn->M, 1, err);
    return abut_largest_eigenvalue(whole, M, dyn->mass, err);
}

abut_rates abut_fastest_rates(abut_dynamics *dyn, const double *stiffness, const double *damping,
                              abut_error *err) {
    if (!abut_factor_mass(dyn, err)) return (abut_rates){0};
    return (abut_rates){sqrt(largest(dyn, dyn->K, stiffness, err)),
                        largest(dyn, dyn->C, damping, err)};
}

/* A root of the scheme reaches -1 when (beta - 3/4) (omega h)^2 + decay h = 1. Without damping this
 * is eq. 6.62 of Hughes 2020. */
double abut_step_limit(abut_rates rates, double beta) {
    return 2 / (rates.decay +
                sqrt(rates.decay * rates.decay + (4 * beta - 3) * rates.omega * rates.omega));
}

double abut_stable_step(const abut_model *model, abut_error *err) {
    ABUT_LOCAL abut_dynamics *dyn = abut_dynamics_new(model, 0, NULL, err);
    ABUT_LOCAL abut_moment *rest = abut_moment_new(dyn, err);
    ABUT_LOCAL abut_moment *trial = abut_moment_new(dyn, err);
    if (!abut_ok(err)) return 0;
    abut_stiffest(dyn, rest, trial, err);
    return abut_step_limit(abut_fastest_rates(dyn, dyn->stiffness, dyn->damping, err), 1);
}
