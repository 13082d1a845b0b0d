/* Private: the sizes against which errors are judged, in any units.
 *
 * Each part of the model that touches no other has its own: the largest displacement, velocity and
 * acceleration so far, in a norm that weighs each DOF by its mass. They start from what the loads
 * and the initial state foretell, so that they exist at rest. */
#ifndef ABUT_SOLVE_RUN_SCALES_H
#define ABUT_SOLVE_RUN_SCALES_H

#include "solve/run/run.h"

/* `rate` is roughly the model's fastest. */
abut_scales *abut_scales_new(const abut_run *run, double rate, abut_error *err);

/* Counts a force's work over a displacement as motion that is to be expected. */
void abut_expect_work(abut_scales *scales, const double *force, const double *displacement);

/* Raises a scale to cover u, v or a at the end of a step; for good once the step is accepted. */
void abut_raise_scale(abut_scales *scales, abut_quantity quantity, const double *value);

/* Does that, and returns the size of an error in the quantity over its scale, in the worst part. */
double abut_relative_error(abut_scales *scales, abut_quantity quantity, const double *error,
                           const double *value);

/* The same error after that, but weighed by the whole of M, which may see none of it. */
double abut_inertial_error(abut_scales *scales, abut_quantity quantity, const double *error);

void abut_accept_scales(abut_scales *scales);

/* A linear channel's peak so far; or more, if that is next to nothing beside the motion. */
double abut_channel_scale(const abut_scales *scales, int32_t channel);

/* Likewise for a set's loss. */
double abut_loss_scale(const abut_scales *scales, int32_t set);

#endif
