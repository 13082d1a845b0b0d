/* Private: cutting a step back to where the first link leaves its piece. */
#ifndef ABUT_SOLVE_ADAPTIVE_LINK_EVENTS_H
#define ABUT_SOLVE_ADAPTIVE_LINK_EVENTS_H

#include "solve/adaptive/dormand_prince.h"

/* Fills and observes `middle` for the step just taken. If a link leaves its piece during the step,
 * moves `next` back to just past that point and returns true. It is cut no
 * further than to the share `earliest`. */
bool abut_stop_at_link_event(abut_dormand_prince *step, abut_run *run, double earliest,
                             abut_error *err);

#endif
