/* Private: the equations of newton.h, solved by the BFGS method (Matthies and Strang 1979).
 *
 * One factor, of a tangent that is made positive definite, serves many iterations and steps, and
 * secants account for what has changed since. That pays where most links change their tangent at
 * every iteration, as the points of a yielding solid do. Every correction goes downhill, so where a
 * structure softens and snaps, it finds the next stable equilibrium. */
#ifndef ABUT_SOLVE_NEWTON_SECANT_H
#define ABUT_SOLVE_NEWTON_SECANT_H

#include "solve/newton/newton.h"

typedef struct abut_secant abut_secant;

/* It reads the equations from `newton`, and reports there. */
abut_secant *abut_secant_new(abut_newton *newton, abut_error *err);

/* Moves the free DOFs of `at` as its enforced ones would, were the links to unload from `from`. */
void abut_secant_predict(abut_secant *secant, const abut_moment *from, abut_moment *at,
                         abut_error *err);

/* As abut_newton_solve. A correction is also small enough if its energy is below `negligible`. */
bool abut_secant_solve(abut_secant *secant, const abut_moment *from, abut_moment *at,
                       double negligible, abut_error *err);

/* The energy of the last correction. */
double abut_secant_error(const abut_secant *secant);

int64_t abut_secant_factorisations(const abut_secant *secant);

#endif
