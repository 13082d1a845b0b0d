/* Private: cutting a step back to the first event within it. */
#ifndef ABUT_SOLVE_ADAPTIVE_EVENTS_H
#define ABUT_SOLVE_ADAPTIVE_EVENTS_H

#include "solve/adaptive/dormand_prince.h"

/* Fills and observes `middle` for the step just taken. If a watched value leaves its bounds during
 * the step, moves `next` back to just past that point and returns true. `probe` is scratch. */
bool abut_stop_at_event(abut_dormand_prince *step, abut_run *run, abut_moment *probe,
                        abut_error *err);

#endif
