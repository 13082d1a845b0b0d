/* Private: the adaptive method's short cut for links that are never linear, such as bearings.
 *
 * A step solves the linear part exactly (linear_part.h), under link forces that are carried on
 * along the parabola through their last three values. The laws are consulted once, where that
 * leads, and the motion is corrected by what the parabola missed. It is an exponential Adams method
 * of third order (Hochbruck and Ostermann 2010). A step that could hold an event, or that is still
 * too rough at an eighth of a record's, is left to the general method. */
#ifndef ABUT_SOLVE_ADAPTIVE_EXPONENTIAL_STEP_H
#define ABUT_SOLVE_ADAPTIVE_EXPONENTIAL_STEP_H

#include "solve/adaptive/piecewise.h"

typedef struct abut_exponential_steps abut_exponential_steps;

/* NULL, with no error, if they are ruled out for the whole run. */
abut_exponential_steps *abut_exponential_steps_new(const abut_run *run,
                                                   const abut_piecewise *pieces, abut_error *err);

/* Takes the parabolas from a step of the general method that has no event. */
void abut_exponential_steps_follow(abut_exponential_steps *self, abut_run *run, abut_error *err);

/* Fills and observes `next`, no later than `stop`; or returns false. It may be called only at
 * the start, after the above, or after itself. */
bool abut_exponential_step(abut_exponential_steps *self, abut_run *run, double stop,
                           abut_error *err);

#endif
