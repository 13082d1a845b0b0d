/* Private: the extremes of each link over the whole solution. */
#ifndef ABUT_SOLVE_RUN_RECORD_ENVELOPES_H
#define ABUT_SOLVE_RUN_RECORD_ENVELOPES_H

#include "solve/run/run.h"

abut_envelopes *abut_envelopes_new(const abut_run *run, abut_error *err);

/* Takes in the step from `now` to `next`. */
void abut_record_envelopes(const abut_run *run, abut_error *err);

/* Gives the result those that are whole. */
void abut_finish_envelopes(const abut_run *run, abut_error *err);

#endif
