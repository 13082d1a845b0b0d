/* Private: a run's account of its energy. */
#ifndef ABUT_SOLVE_RUN_RECORD_ENERGY_H
#define ABUT_SOLVE_RUN_RECORD_ENERGY_H

#include "solve/run/run.h"

double abut_stored_in_links(const abut_dynamics *dyn, const abut_moment *at);

/* Adds the work and the losses from `now` to `at`, and fills the sets' summaries there. `middle` is
 * read only if the step has one. */
void abut_tally(const abut_run *run, const abut_moment *middle, abut_moment *at);

/* For a step that is exact: the damping took whatever else does not account for, on the way to
 * `next`. */
void abut_damp_the_balance(const abut_run *run);

/* Sets the initial energy, so that `now` is in balance; or as far out as the earlier run left it.
 */
void abut_open_account(const abut_run *run);

/* Fills the result's energy, for `now`. */
void abut_balance_energy(const abut_run *run);

/* Fails if fixed steps have created far more energy than was put in. */
void abut_check_energy(const abut_run *run, abut_error *err);

#endif
