/* Private: what the stepping loop shares with the integrators. */
#ifndef ABUT_SOLVE_RUN_RUN_H
#define ABUT_SOLVE_RUN_RUN_H

#include "solve/run/record/notes.h"
#include "solve/system/limits.h"

typedef struct abut_run abut_run;
typedef struct {
    abut_result *result;
    double start, interval, end, next_time;
    int32_t taken, planned;
} abut_recorder;

typedef struct abut_impacts abut_impacts;
typedef struct abut_envelopes abut_envelopes;
typedef struct abut_scales abut_scales;
typedef struct abut_demand abut_demand;

typedef struct {
    const char *name;
    const char *options[3]; /* those of beta, gamma, alpha and rho that it reads */
    /* Returns the integrator's own state, and brings `now` up to date with an acceleration. It may
     * be called in mid-run. Fails as ABUT_SINGULAR if the method lacks a mass that it needs. */
    void *(*start)(abut_run *run, abut_error *err);
    /* Fills and observes `next`, no later than the next sample. It may leave the time unchanged. */
    void (*step)(void *self, abut_run *run, abut_error *err);
    /* Fills and observes `at`, which may be `next`, for a share of the step that it last took. */
    void (*interpolate)(void *self, const abut_run *run, double share, abut_moment *at,
                        abut_error *err);
    /* The operations that it would take to meet a demand. If NULL, it runs only by name. */
    double (*estimate)(const abut_run *run, const abut_demand *demand);
} abut_integrator;

extern const abut_integrator abut_adaptive, abut_chung_lee, abut_central_difference, abut_newmark,
    abut_hht, abut_generalized_alpha;

struct abut_run {
    abut_dynamics *dyn;
    abut_transient_options options; /* with duration and sample settled */
    const abut_integrator *method;
    void *stepper; /* the method's own state */
    abut_recorder *recorder;
    abut_impacts *impacts;
    abut_envelopes *envelopes;
    abut_scales *scales;
    abut_result *result;
    abut_moment *now, *middle, *next;
    abut_moment *trial, *trial_middle; /* scratch */
    bool has_middle;                   /* `middle` lies halfway from `now` to `next` */
    bool follows_on;                   /* without one: the point before `now` may serve instead */
    double extent;                     /* the share of the method's step at which `next` stands */
    abut_indices *const *active; /* for each set, the only links that can open or close; or NULL */
    bool controlled;             /* the step follows a tolerance, and not `dt` alone */
    bool keeps_motion;           /* u and v at each sample, for a sampled model (all_links.h) */
    double finer;                /* steps are to be this many times shorter than usual */
    double start;                /* time */
    double grid;                 /* the least of the sample and the records' steps */
    double supplied;             /* the most work that the loads have done */
    double at_rest;              /* the energy that the links store in the rest state */
};

static inline double abut_or(double given, double fallback) {
    return isnan(given) ? fallback : given;
}

/* The solution at a share of the way from `now` to `next`. */
static inline void abut_interpolate(const abut_run *run, double share, abut_moment *at,
                                    abut_error *err) {
    run->method->interpolate(run->stepper, run, share * run->extent, at, err);
}

/* What transients and static paths share (transient.c). */

/* Whether there is another step to take. If `monitored`, it reports progress, and can be
 * interrupted. */
bool abut_goes_on(const abut_run *run, bool monitored, abut_error *err);

/* Records the step to `next`, which is tallied, and makes that the present. `limit` is the one at
 * which abut_stop_at_limit cut it short, or NULL. */
void abut_accept_step(abut_run *run, const abut_limit *limit, abut_error *err);

/* Completes the result of a run that has reached its end. */
void abut_finish_run(abut_run *run, abut_error *err);

/* Steps (steps.c). */

/* The next sample, or a kink in a signal before it; in a record too, if `in_records`. */
double abut_next_stop(const abut_run *run, bool in_records);

/* The longest step from `now` that follows the signals and keeps to `dt`. */
double abut_longest_step(const abut_run *run);

/* The step that the clock can just tell from none. */
double abut_shortest_step(const abut_run *run);

/* For a method of second order: sets the time of `next` by the longest even division of the way to
 * the next stop that does not exceed `step`, and returns the step that this makes. */
double abut_aim_step(abut_run *run, double step);

/* Its `interpolate`: along straight lines, with the laws evaluated there. */
void abut_interpolate_linearly(void *self, const abut_run *run, double share, abut_moment *at,
                               abut_error *err);

/* Makes `next`, which a step of no length led to, the present. */
void abut_replace_now(abut_run *run);

/* A step of no length, after which `now` has the forces that go with this pace. */
void abut_set_pace(abut_run *run, abut_pace pace, abut_error *err);

/* The recorder fills a result (recorder.c). */
abut_recorder *abut_recorder_new(const abut_run *run, abut_error *err);
/* The time of the next sample; infinity after the last. */
static inline double abut_next_sample(const abut_recorder *recorder) { return recorder->next_time; }
bool abut_is_on_sample(const abut_run *run);
void abut_record_sample(abut_recorder *recorder, const double *channels);
/* Takes in the step from `now` to `next`. */
void abut_record_step(const abut_run *run, abut_error *err);
void abut_record_end(const abut_run *run);
/* The name of the series that holds a channel. */
const char *abut_channel_name(const abut_result *result, int32_t channel);

#endif
