/* Private: the longest Runge-Kutta step in which a model's stiffest modes still come to rest. Error
 * control alone holds such a mode at the edge of stability, where it rings at hundreds of times the
 * tolerance, and a contact may chatter. */
#ifndef ABUT_SOLVE_ADAPTIVE_RESTING_STEP_H
#define ABUT_SOLVE_ADAPTIVE_RESTING_STEP_H

#include "solve/run/run.h"

/* With the links as they will be at the time `ahead` from now. */
double abut_resting_step(abut_run *run, double ahead, abut_error *err);

#endif
