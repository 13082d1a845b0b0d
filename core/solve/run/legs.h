/* Private: a run in several legs, between which its link sets get new operators. */
#ifndef ABUT_SOLVE_RUN_LEGS_H
#define ABUT_SOLVE_RUN_LEGS_H

#include "solve/result.h"

/* What the next leg goes on from: the end of a result, carried over to the model of that leg. */
abut_result *abut_result_carried(const abut_result *result, const abut_model *model,
                                 abut_error *err);

typedef struct {
    const abut_result *result;
    bool between_samples; /* it ended there, so its last sample is left out */
} abut_leg;

/* The legs, at least one, as one result. Each went on from the one before, with the same outputs.
 * `datum` is the energy that the last's model stores at rest, less the first's. The energy that
 * the changes between legs made or lost counts as error. */
abut_result *abut_join_legs(int32_t count, const abut_leg *legs, double datum, abut_error *err);

#endif
