/* Private: the adaptive method's short cut. A pounding building is linear nearly all the time, and
 * a step is then one small matrix-vector product. Such steps go on up to a link's event, which the
 * motion's Taylor series locates; any step that they cannot take is left to the general method. */
#ifndef ABUT_SOLVE_ADAPTIVE_EXACT_STEP_H
#define ABUT_SOLVE_ADAPTIVE_EXACT_STEP_H

#include "solve/adaptive/piecewise.h"

typedef struct abut_exact_steps abut_exact_steps;

abut_exact_steps *abut_exact_steps_new(const abut_run *run, const abut_piecewise *pieces,
                                       abut_error *err);

/* To be called whenever the pieces have changed. */
void abut_exact_steps_prepare(abut_exact_steps *exact, abut_moment *scratch, abut_error *err);

/* The first time after t from which it could start, or infinity. */
double abut_exact_steps_next_start(const abut_exact_steps *exact, double t);

/* Moves `now` on as far as it safely can, which may be nowhere, and records what it passes. Returns
 * whether it has stopped at an event. To be called before each general step. */
bool abut_exact_steps_advance(abut_exact_steps *exact, abut_run *run, abut_error *err);

#endif
