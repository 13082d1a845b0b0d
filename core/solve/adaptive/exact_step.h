/* Private: the adaptive method's short cut. A pounding building is linear nearly all the time, and
 * a step is then one small matrix-vector product. Coasting takes such steps for as long as none
 * could hold an event, and leaves every other step to the general method. */
#ifndef ABUT_SOLVE_ADAPTIVE_EXACT_STEP_H
#define ABUT_SOLVE_ADAPTIVE_EXACT_STEP_H

#include "solve/adaptive/piecewise.h"

typedef struct abut_coast abut_coast;

abut_coast *abut_coast_new(const abut_run *run, const abut_pieces *pieces, abut_error *err);

/* To be called whenever the pieces have changed. */
void abut_coast_prepare(abut_coast *coast, abut_moment *scratch, abut_error *err);

/* The first time after t from which it could start, or infinity. */
double abut_coast_next_start(const abut_coast *coast, double t);

/* Moves `now` on as far as it safely can, which may be nowhere, and records what it passes. */
void abut_coast_along(abut_coast *coast, abut_run *run, abut_error *err);

#endif
