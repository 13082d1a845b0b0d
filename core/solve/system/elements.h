/* Private: the points of solids, evaluated an element at a time.
 *
 * An element whose points are all elastic goes idle: its force then follows from its elastic
 * stiffness K, with no strain, stress or law. The energy du' K du of the motion since it went idle
 * bounds the change in every point's strain, and is blind to rigid motion. The element wakes when
 * that bound reaches the clearance of a point, so the motion is the same as without this, but for
 * rounding. An idle point's deformation, force and memory lag behind in the moments. */
#ifndef ABUT_SOLVE_SYSTEM_ELEMENTS_H
#define ABUT_SOLVE_SYSTEM_ELEMENTS_H

#include "solve/system/dynamics.h"

/* NULL, with no error, unless the links are mostly points of solids. `scratch` is overwritten. */
abut_elements *abut_elements_new(abut_dynamics *dyn, abut_moment *scratch, bool may_idle,
                                 abut_error *err);

/* Whether a set is evaluated in this way. */
bool abut_is_in_elements(const abut_dynamics *dyn, int32_t set);

/* Whether a channel is the total of such a set. That is no force, and in bending it is all noise.
 */
bool abut_is_total_of_points(const abut_dynamics *dyn, int32_t channel);

/* The stages from abut_deform to abut_balance, for every set, without tangents. */
void abut_element_forces(abut_dynamics *dyn, const abut_moment *from, abut_moment *at,
                         abut_error *err);

/* Brings the points that lag in a moment up to date. It does nothing if there are no elements. */
void abut_catch_up(const abut_dynamics *dyn, abut_moment *at, abut_error *err);

#endif
