/* Private: from forces to accelerations, also where some DOFs have no mass.
 *
 * If only springs act on those, they follow the others statically: u = T q. The accelerations are
 * then T (T' M T)^-1 T' times the forces, and that operator stands in for the factor of M. A motion
 * that starts as T q stays so, and no other stage need know. */
#ifndef ABUT_SOLVE_SYSTEM_MASS_H
#define ABUT_SOLVE_SYSTEM_MASS_H

#include "solve/system/dynamics.h"

/* Sets `dyn->mass`; or fails as ABUT_SINGULAR and names a DOF without any. */
bool abut_factor_mass(abut_dynamics *dyn, abut_error *err);

/* Likewise, but condenses the DOFs without mass if it can. */
bool abut_factor_or_condense_mass(abut_dynamics *dyn, abut_error *err);

/* Moves the condensed entries of x, if there are any, to where the others put them. */
void abut_follow_statically(const abut_dynamics *dyn, double *x, abut_error *err);

/* A factor of M with a trace of mass added, so that it need not be definite. */
abut_factor *abut_factor_padded_mass(const abut_matrix *M, abut_error *err);

#endif
