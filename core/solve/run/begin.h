/* Private: a run, made ready for its first step. */
#ifndef ABUT_SOLVE_RUN_BEGIN_H
#define ABUT_SOLVE_RUN_BEGIN_H

#include "solve/run/run.h"

/* `now` holds the initial state with its forces, but no method has started. */
abut_run *abut_run_new(const abut_model *model, const abut_transient_options *options, double finer,
                       abut_error *err);

#endif
