/* Private: what both short cuts need. Their matrices are made for steps of one length, over which
 * the equations do not change and the signals are linear. */
#ifndef ABUT_SOLVE_ADAPTIVE_REGULAR_H
#define ABUT_SOLVE_ADAPTIVE_REGULAR_H

#include "solve/run/run.h"

/* Times that differ by this share of a step are the same time. */
#define ABUT_SAME_TIME 1e-6

static inline bool abut_is_multiple(double time, double step, double tolerance) {
    return fabs(time / step - round(time / step)) < tolerance;
}

/* Why the steps of `run->grid` are not so; or NULL. */
const char *abut_irregularity(const abut_run *run);

#endif
