/* What a transient leaves. */
#ifndef ABUT_SOLVE_RESULT_H
#define ABUT_SOLVE_RESULT_H

#include "model/model.h"

/* A name for `count` channels from `first`; its value is the one of largest magnitude. */
typedef struct {
    char name[ABUT_NAME_SIZE + 16];
    int32_t first, count;
    bool governing; /* its history is instead that of the one channel with the largest peak */
    char unit[ABUT_UNIT_SIZE], label[ABUT_NAME_SIZE]; /* may be empty */
} abut_series;

/* The rows of `impacts`. A contact that has not opened again lasts until the end. */
enum {
    ABUT_IMPACT_SET,
    ABUT_IMPACT_LINK,
    ABUT_IMPACT_TIME,
    ABUT_IMPACT_VELOCITY,
    ABUT_IMPACT_FORCE,
    ABUT_IMPACT_DURATION,
    ABUT_IMPACT_FIELDS
};

/* The rows of `envelopes`; those before the one that KNOWN gives hold values. The first component
 * of a link is its axis, and its loads are positive in compression. Its travel and force are the
 * resultants of the other components, if it has any. A contact of one travels only by its overlap.
 */
enum {
    ABUT_ENVELOPE_SET,
    ABUT_ENVELOPE_KNOWN,
    ABUT_ENVELOPE_TRAVEL,
    ABUT_ENVELOPE_FINAL_TRAVEL,
    ABUT_ENVELOPE_FORCE,
    ABUT_ENVELOPE_INITIAL_LOAD,
    ABUT_ENVELOPE_LEAST_LOAD,
    ABUT_ENVELOPE_GREATEST_LOAD,
    ABUT_ENVELOPE_UPLIFT,
    ABUT_ENVELOPE_FIELDS
};

/* The matrices of `states`. The last two are of all link sets together. */
enum {
    ABUT_STATE_U,
    ABUT_STATE_V,
    ABUT_STATE_A,
    ABUT_STATE_DEFORMATION,
    ABUT_STATE_FORCE,
    ABUT_STATES
};

/* At the end: initial + input = kinetic + strain + damping + links, but for `error`, which is a
 * share of the most energy that was ever supplied. Strain counts from the rest state. */
typedef struct {
    double initial, input, kinetic, strain, damping, links, error;
} abut_energy;

typedef struct {
    double steps, rejected, events, evaluations, iterations, factorisations, shortest, longest;
} abut_stats;

/* A line of text about a run, under a name for its subject. */
typedef struct {
    char name[32];
    char text[480];
} abut_note;

typedef struct {
    int32_t count;
    abut_note *items;
} abut_notes;

typedef struct {
    abut_matrix *time, *samples;      /* a column of channels for each time */
    abut_matrix *peaks;               /* each channel's largest magnitude over the whole solution */
    abut_matrix *impacts;             /* a column for each closing, in time order */
    abut_matrix *states[ABUT_STATES]; /* a column for each time; NULL unless asked for */
    int32_t series_count, set_count;
    abut_series *series;
    abut_series *sets; /* the link sets, with their rows in `states` */
    int32_t stopped;   /* the series whose limit ended the run, or -1 */
    char method[ABUT_NAME_SIZE];
    abut_energy energy;
    abut_stats stats;
    const struct abut_state
        *last;             /* the solvers' own, to go on from; NULL if saved by version 0.1 */
    char reason[480];      /* why that method */
    abut_notes fast_paths; /* each is "used", or says what ruled it out */
    abut_notes warnings;   /* why the answer is doubtful */
    abut_matrix *carried_impacts; /* those that an earlier run began, now whole; or NULL */
    abut_matrix *peak_errors;     /* each series' relative error, if it was verified; or NULL */
    abut_matrix *envelopes;       /* a column for each link of some sets, in order; or NULL */
    struct abut_put_off *put_off; /* outputs of sampled links, which the functions below work out */
} abut_result;

abut_matrix *abut_result_history(const abut_result *result, int32_t series, abut_error *err);
double abut_result_peak(const abut_result *result, int32_t series);

#endif
