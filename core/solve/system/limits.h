/* Private: bounds on the magnitudes of channels. A guard, a stop and a law's range are all limits,
 * and differ only in what passing them does. One that is never passed changes no result. */
#ifndef ABUT_SOLVE_SYSTEM_LIMITS_H
#define ABUT_SOLVE_SYSTEM_LIMITS_H

#include "solve/system/probe.h"

typedef enum { ABUT_FAIL, ABUT_STOP, ABUT_WARN } abut_action;

typedef struct {
    abut_span channels;
    double bound;
    abut_action action;
    const char *name, *reason; /* borrowed */
    int32_t series;            /* of a stop */
} abut_limit;

struct abut_limits {
    const abut_dynamics *dyn;
    int32_t count;
    abut_limit *items;
    double *bounds;           /* the tightest on each channel */
    const abut_probe *guards; /* the channels that are not recorded */
    /* They can be many, so they are not read while the first `extent` numbers of a moment stay
     * within `radius` of `centre`, where they were last read. `gains` are their rows' lengths. */
    int32_t extent;
    double radius, *centre, *gains;
};

/* The model's guards, and its laws' ranges. */
abut_limits *abut_limits_new(const abut_dynamics *dyn, const abut_drive *drives, abut_error *err);

void abut_limits_add(abut_limits *limits, abut_limit limit, abut_error *err);

/* Takes a limit out of force. */
void abut_limits_lift(abut_limits *limits, abut_limit *limit);

/* True if every guard is sure to be well within its bound; false says nothing. */
bool abut_guards_are_clear(const abut_limits *limits, const abut_moment *at);

/* Fills the guards' channels. */
void abut_read_guards(abut_limits *limits, abut_moment *at);

void abut_fail_at_limit(const abut_limit *limit, abut_error *err);

/* For an analysis without time: fails if `at` is past a guard. */
bool abut_check_guards(abut_limits *limits, abut_moment *at, abut_error *err);

#endif
