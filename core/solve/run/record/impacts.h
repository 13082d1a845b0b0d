/* Private: the closings of contacts in a run. */
#ifndef ABUT_SOLVE_RUN_RECORD_IMPACTS_H
#define ABUT_SOLVE_RUN_RECORD_IMPACTS_H

#include "solve/run/run.h"
#include "solve/system/state.h"

/* With those that the run which it continues had left unfinished. */
abut_impacts *abut_impacts_new(const abut_run *run, abut_error *err);

/* Takes in the step from `now` to `next`. */
void abut_record_impacts(const abut_run *run, abut_error *err);

/* A force that was met within the step, in a component that is the first of its link. */
void abut_raise_impact(const abut_run *run, int32_t component, double force);

/* Gives the result its impacts, and the state those that are still going on. */
void abut_finish_impacts(const abut_run *run, abut_state *state, abut_error *err);

#endif
