/* Private: an output with a limit is a guard: it is not recorded, but a solution that passes the
 * limit has left what the model can represent, and is an error. */
#ifndef ABUT_SOLVE_SYSTEM_LIMITS_H
#define ABUT_SOLVE_SYSTEM_LIMITS_H

#include "model/model.h"

static inline bool abut_is_guard(const abut_output *output) { return output->limit > 0; }

/* Fails, with the guard's reason, if any is over its limit at the displacement u. */
bool abut_check_guards(const abut_model *model, const double *u, abut_error *err);

#endif
