/* States of rest, paths of equilibria, and the model's linearisation. */
#ifndef ABUT_SOLVE_STATICS_H
#define ABUT_SOLVE_STATICS_H

#include "solve/transient.h"

/* A bolt that is part of K, and whose force is an output of one column. It is shortened until it
 * carries `tension`, and then locked. With no `stiffness` it is not: one of the loads pulls its
 * ends together by `tension`, which its output is to include. */
typedef struct {
    int32_t output;
    double stiffness; /* along its axis */
    double tension;
    bool
        idle; /* it is not tightened, but if it would end in compression it is left with no force */
} abut_bolt;

typedef struct {
    int32_t load_count;
    const char *const *loads;
    const double *factors;
    int32_t steps;   /* Newton's method: load steps, each cut further if need be */
    double duration; /* if positive, explicit dynamics over this time instead */
    double drag;     /* its damping, as a multiple of M; 0 for 40 / duration */
    int32_t bolt_count;
    const abut_bolt *bolts; /* tightened together, as the loads rise */
    double *unbalanced;     /* if not NULL, gets the share of the loads that only inertia resists */
} abut_preload_options;

/* The model at rest under these loads, on top of those that stand on it already. A structure that
 * is free is at rest in the frame of its centre of mass, which the loads may accelerate. */
abut_model *abut_preload(const abut_model *model, abut_preload_options options, abut_error *err);

/* A transient without inertia or damping, whose time only orders the loading. Of the options it
 * reads the drives, stops, times, `tolerance`, `keep_states`, `monitor` and `from`. If no
 * equilibrium lies beyond some time, the result ends there, and a warning of this name says why. */
#define ABUT_PATH_FAILURE "no equilibrium"
abut_result *abut_static(const abut_model *model, const abut_transient_options *options,
                         abut_error *err);

/* The derivative of the links' forces by displacement or by velocity, after one slow step from rest
 * to u, which may be NULL. */
abut_matrix *abut_link_tangent(const abut_model *model, const double *u, abut_quantity by,
                               abut_error *err);

/* K, with the first of those added. */
abut_matrix *abut_tangent(const abut_model *model, const double *u, abut_error *err);

#endif
