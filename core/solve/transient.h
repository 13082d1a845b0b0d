/* Response in time. */
#ifndef ABUT_SOLVE_TRANSIENT_H
#define ABUT_SOLVE_TRANSIENT_H

#include "signal/signal.h"
#include "solve/result.h"

/* A signal, and what it drives: the load of this name; or, with no name, one of the ground's
 * directions; or, if there are `dofs`, this quantity of theirs, with a reaction of this name. */
typedef struct {
    const char *load;
    int32_t direction;
    const abut_signal *signal;
    const abut_indices *dofs;
    abut_quantity quantity;
} abut_drive;

/* Ends the run when the magnitude of an output reaches a limit. */
typedef struct {
    const char *output;
    double limit;
} abut_stop;

/* Start from abut_transient_defaults. What is left NaN or NULL is chosen. */
typedef struct {
    int32_t drive_count, stop_count;
    const abut_drive *drives;
    const abut_stop *stops;
    const double *displacement, *velocity; /* initial, from rest */
    const double *momentum;                /* or M times the initial velocity */
    const abut_signal *drag; /* a passing damping, this times M; explicit methods only */
    double duration, sample;
    const char *method;
    double dt;        /* the longest step; it is shortened to divide `sample` */
    double tolerance; /* of any method, unless it is named together with dt */
    double beta, gamma, alpha, rho;
    bool lump; /* the mass matrix */
    bool keep_states;
    /* Called every so often, if not NULL; false interrupts the run. */
    bool (*monitor)(void *context, double share_done);
    void *context;
    /* Goes on from the end of that run, for `duration` more; the signals keep their clock. */
    const abut_result *from;
    bool verify;    /* repeats the run more finely, for the result's `peak_errors` */
    bool envelopes; /* of every link set; otherwise only of those that cost next to nothing */
} abut_transient_options;

abut_transient_options abut_transient_defaults(void);

/* The names of the methods, from index 0 until NULL. */
const char *abut_method_at(int32_t index);

abut_result *abut_transient(const abut_model *model, const abut_transient_options *options,
                            abut_error *err);

/* The longest stable step of central differences, with every link closed and stuck. */
double abut_stable_step(const abut_model *model, abut_error *err);

#endif
