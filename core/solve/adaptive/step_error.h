/* Private: the error of a Runge-Kutta step, over what the tolerance allows.
 *
 * The embedded formula gives the error in the state. But a force or an acceleration weighs the high
 * modes by omega^2, so a step that suits the motion need not suit it. The model is therefore
 * evaluated once more, with that error taken off, to see what it does to each reported value. */
#ifndef ABUT_SOLVE_ADAPTIVE_STEP_ERROR_H
#define ABUT_SOLVE_ADAPTIVE_STEP_ERROR_H

#include "solve/adaptive/dormand_prince.h"

typedef struct abut_step_error abut_step_error;

abut_step_error *abut_step_error_new(const abut_run *run, const abut_dormand_prince *step,
                                     abut_error *err);

/* In the motion and the rate states, just after the step. */
double abut_state_error(abut_step_error *self, const abut_run *run);

/* After that, and once the step has its middle: in the accelerations, channels and losses. */
double abut_reported_error(const abut_step_error *self, const abut_run *run, abut_error *err);

/* The step has been taken, and later ones are judged by the sizes that it reached. */
void abut_accept_sizes(const abut_step_error *self, const abut_run *run);

#endif
