/* Private: a bound on how far each link has deformed, which needs no pass over B.
 *
 * The motion since some centre is split into its parts along a few axes, which the recent motion
 * suggests, and a small rest. Each link's deformation along each axis is known. That under the rest
 * is bounded by the Cauchy-Schwarz inequality. */
#ifndef ABUT_SOLVE_EXPLICIT_MOTION_BOUND_H
#define ABUT_SOLVE_EXPLICIT_MOTION_BOUND_H

#include "solve/system/dynamics.h"

typedef struct abut_motion_bound abut_motion_bound;

/* For a model whose map is dense. */
abut_motion_bound *abut_motion_bound_new(const abut_dynamics *dyn, abut_error *err);

/* Shrinks it to the point `now`, from which the motion is about to go to `next`. Of a contact that
 * is open, only the gap counts. */
void abut_motion_bound_centre(abut_motion_bound *bound, const abut_moment *now,
                              const abut_moment *next);

/* NULL if u lies within. If not, it is widened, and the result is the most that each link can have
 * deformed anywhere within; borrowed. */
const double *abut_motion_bound_widen(abut_motion_bound *bound, const double *u);

#endif
