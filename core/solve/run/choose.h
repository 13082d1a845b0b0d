/* Private: which method runs.
 *
 * Unless one is named, the adaptive method does, as the most accurate, while it is affordable or no
 * other is much cheaper. As the run goes on its demand is measured, and a method that turns out to
 * cost far more than another would hands the run over. */
#ifndef ABUT_SOLVE_RUN_CHOOSE_H
#define ABUT_SOLVE_RUN_CHOOSE_H

#include "solve/run/demand.h"

typedef struct abut_chooser abut_chooser;

/* Starts the method that the options name or, if none, the one that suits the demand. */
abut_chooser *abut_choose_method(abut_run *run, abut_demand demand, abut_error *err);

/* Before the step from `now` to `next` is accepted. */
void abut_measure_step(abut_chooser *chooser, const abut_run *run);

/* After it. May start another method. */
void abut_reconsider(abut_chooser *chooser, abut_run *run, abut_error *err);

#endif
