/* Private: Newton's method with a line search, for statics and for implicit steps. It finds the u
 * at which
 *
 *     net + constant - inertia M a = 0,
 *
 * where v and a follow each change in u by the factors `velocity` and `acceleration`.
 *
 * Given a `control` load, it holds control' u at the guess's value instead of holding the load: it
 * adds to `constant` whatever multiple of that load this takes. */
#ifndef ABUT_SOLVE_NEWTON_NEWTON_H
#define ABUT_SOLVE_NEWTON_NEWTON_H

#include "solve/newton/jacobian.h"

typedef struct {
    abut_dynamics *dyn;
    abut_jacobian *jacobian;
    double velocity, acceleration, inertia;
    double *constant;
    const double *control; /* or NULL */
    double tolerance;      /* on the correction's energy, as a share of the first correction's */
    int32_t most_iterations;
    int64_t iterations; /* in all solves */
    int32_t worst_dof; /* after a failure: where the error was greatest, or the Jacobian singular */
    bool singular;
    double *residual, *direction, *diagonals, *kept_tangents, *controlled;
} abut_newton;

/* Set for statics. */
abut_newton *abut_newton_new(abut_dynamics *dyn, abut_error *err);

/* Improves `at` from the guess in it. Failing to converge returns false, but is no error. */
bool abut_newton_solve(abut_newton *newton, const abut_moment *from, abut_moment *at,
                       abut_error *err);

#endif
