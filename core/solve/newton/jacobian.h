/* Private: solves with the Jacobian K + B' k B + velocity (C + B' c B) + inertia M.
 *
 * From one iteration to the next few links change their tangent. So one factorisation is kept, and
 * the links that differ from it are accounted for exactly by the Woodbury identity, for as long as
 * that is the cheaper way. In a reduced model the changed links can outnumber the DOFs; the old
 * factor then preconditions an iteration instead. */
#ifndef ABUT_SOLVE_NEWTON_JACOBIAN_H
#define ABUT_SOLVE_NEWTON_JACOBIAN_H

#include "solve/system/dynamics.h"

typedef struct abut_jacobian abut_jacobian;

abut_jacobian *abut_jacobian_new(abut_dynamics *dyn, abut_error *err);

void abut_jacobian_weigh(abut_jacobian *jacobian, double velocity, double inertia, abut_error *err);

/* Overwrites x with J^-1 x, for the tangents now in `dyn`. May fail as ABUT_SINGULAR. Where it
 * iterates, it stops at the relative `precision`. */
void abut_jacobian_solve_to(abut_jacobian *jacobian, double *x, double precision, abut_error *err);

static inline void abut_jacobian_solve(abut_jacobian *jacobian, double *x, abut_error *err) {
    abut_jacobian_solve_to(jacobian, x, 1e-7, err);
}

/* x' J^-1 x for an earlier J, if that is far cheaper than a solve; or else infinity. */
double abut_jacobian_rough_energy(abut_jacobian *jacobian, const double *x, abut_error *err);

/* Whether some motion would release energy, with those tangents. */
bool abut_jacobian_is_indefinite(abut_jacobian *jacobian, abut_error *err);

/* Makes the next solve factorise anew. */
void abut_jacobian_forget(abut_jacobian *jacobian);

int64_t abut_jacobian_factorisations(const abut_jacobian *jacobian);

#endif
