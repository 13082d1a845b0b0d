/* Private: what the stepping loop shares with the integrators. */
#ifndef ABUT_SOLVE_RUN_RUN_H
#define ABUT_SOLVE_RUN_RUN_H

#include "solve/system/dynamics.h"

typedef struct abut_recorder abut_recorder;

typedef struct {
    abut_dynamics *dyn;
    abut_transient_options options; /* with duration and sample settled */
    abut_recorder *recorder;
    abut_result *result;
    abut_moment *now, *middle, *next;
    bool has_middle;             /* `middle` lies halfway through the step just taken */
    abut_indices *const *active; /* for each set, the only links that can open or close; or NULL */
    double *limits;              /* on each channel's magnitude */
    double resolution;           /* the longest step that follows the samples and the signals */
    double supplied;             /* the most work that the loads have done */
} abut_run;

typedef struct {
    const char *name;
    /* Returns the integrator's own state, and works out the acceleration in `now`. */
    void *(*start)(abut_run *run, abut_error *err);
    /* Fills and observes `next`, no later than the next sample. It may leave the time unchanged. */
    void (*step)(void *self, abut_run *run, abut_error *err);
} abut_integrator;

extern const abut_integrator abut_adaptive, abut_chung_lee, abut_central_difference, abut_newmark,
    abut_hht, abut_generalized_alpha;

/* The integrator that the options name or, if none, the one that suits the model (choose.c). */
const abut_integrator *abut_choose_integrator(abut_run *run, abut_error *err);

/* Sets the time of `next` by the longest even division of the way to the next sample that does not
 * exceed `step`, and returns the step that this makes. */
double abut_aim_step(abut_run *run, double step);

static inline double abut_or(double given, double fallback) {
    return isnan(given) ? fallback : given;
}

/* The recorder fills a result (recorder.c). */
abut_recorder *abut_recorder_new(const abut_run *run, abut_error *err);
/* The time of the next sample; infinity after the last. */
double abut_next_sample(const abut_recorder *recorder);
void abut_record_sample(abut_recorder *recorder, const double *channels);
/* Takes in the step from `now` to `next`. */
void abut_record_step(const abut_run *run, abut_error *err);
void abut_record_end(const abut_run *run, abut_error *err);

/* The parabola through the start, middle and end of a step. */
typedef struct {
    double place; /* of its vertex, as a share of the step; outside (0, 1) if it has none within */
    double value;
} abut_vertex;

static inline abut_vertex abut_vertex_of(double start, double middle, double end) {
    const double rise = end - start, bulge = 4 * middle - 2 * (start + end);
    if (fabs(bulge) <= fabs(rise)) return (abut_vertex){-1, start};
    const double place = (1 + rise / bulge) / 2;
    return (abut_vertex){place, start + place * (rise + bulge * (1 - place))};
}

#endif
