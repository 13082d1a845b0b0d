/* Private: what a run of a sampled model says of all its links. The run keeps its motion, and the
 * whole sets are taken along it only when an output that counts links is first asked for; so the
 * run's own time does not depend on how many there are. */
#ifndef ABUT_SOLVE_RUN_RECORD_ALL_LINKS_H
#define ABUT_SOLVE_RUN_RECORD_ALL_LINKS_H

#include "solve/run/run.h"

/* Whether a run must keep its motion for this. Refuses a stop on an output that is put off. */
bool abut_needs_motion(const abut_model *model, const abut_transient_options *options,
                       abut_error *err);

/* Takes such a run's result: puts off those outputs, numbers the impacts as in the whole sets, and
 * warns of a motion unlike the training. The states stay in the result only if they were asked for.
 */
void abut_put_off_outputs(const abut_run *run, abut_error *err);

/* Works them out, if this series is one of them; or in any case, if it is negative. */
void abut_complete_outputs(const abut_result *result, int32_t series, abut_error *err);

#endif
