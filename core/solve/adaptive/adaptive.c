/* The adaptive method: error-controlled Runge-Kutta steps that end on every sample, kink and event;
 * and, while the model is linear and nothing happens, exact ones. */
#include "solve/adaptive/exact_step.h"
#include "solve/adaptive/exponential_step.h"
#include "solve/adaptive/link_events.h"
#include "solve/adaptive/resting_step.h"
#include "solve/adaptive/step_error.h"
#include "solve/run/demand.h"
#include "solve/system/mass.h"

enum { MOST_FORCED_STEPS = 100 };

static const double CROWDED = 1e-3; /* a share of a step */

typedef struct {
    abut_piecewise *pieces;
    abut_dormand_prince *step;
    abut_step_error *error;
    abut_exact_steps *exact;
    abut_exponential_steps *exponential;               /* or NULL */
    enum { NONE, RESTART, GENERAL, EXPONENTIAL } last; /* the kind of the last step */
    double h;
    double stable;             /* a bound on the step until the next event */
    int32_t rejected, bounded; /* steps since that event, and since the bound was found */
    bool at_event;
    int32_t crowded; /* events in a row with next to no time between them */
    int32_t forced;  /* steps in a row that missed the tolerance, but could be no shorter */
} adaptive;

/* A step of no length, which gives `next` the forces of the new pieces, or of a signal's jump. */
static void restart(adaptive *self, const abut_run *run, abut_error *err) {
    abut_piecewise_find(self->pieces, run->now, run->next, err);
    abut_read_signals(run->dyn, run->next);
    abut_piecewise_evaluate(self->pieces, run->now, run->next, false, err);
    abut_piecewise_observe(self->pieces, run->now, run->next);
    abut_exact_steps_prepare(self->exact, run->trial, err);
    self->at_event = false;
    self->last = RESTART;
    self->stable = INFINITY;
    self->rejected = 0;
}

static void *start(abut_run *run, abut_error *err) {
    abut_dynamics *dyn = run->dyn;
    abut_factor_or_condense_mass(dyn, err);
    ABUT_LOCAL adaptive *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    self->h = run->grid;
    self->pieces = abut_adopt(self, abut_piecewise_new(dyn, err), err);
    self->step = abut_adopt(self, abut_dormand_prince_new(self->pieces, err), err);
    self->error = abut_adopt(self, abut_step_error_new(run, self->step, err), err);
    self->exact = abut_adopt(self, abut_exact_steps_new(run, self->pieces, err), err);
    self->exponential = abut_adopt(self, abut_exponential_steps_new(run, self->pieces, err), err);
    if (!abut_ok(err)) return NULL;
    abut_follow_statically(dyn, run->now->u, err);
    abut_follow_statically(dyn, run->now->v, err);
    dyn->pace = ABUT_CONTINUOUS;
    run->next->within = run->now->within;
    restart(self, run, err);
    abut_replace_now(run);
    self->last = NONE;
    return abut_deliver(self, err);
}

static double next_stop(const adaptive *self, const abut_run *run) {
    const double stop = abut_next_stop(run, true);
    const double exact = abut_exact_steps_next_start(self->exact, run->now->time);
    return stop - exact < 1e-7 * run->grid ? stop : exact;
}

/* Reads the signals at the present time, but as the next step will see them. */
static bool signal_jumps(const abut_run *run) {
    run->next->time = run->now->time;
    abut_read_signals(run->dyn, run->next);
    for (int32_t i = 0; i < run->dyn->drives; i++) {
        const double before = run->now->signals[i], after = run->next->signals[i];
        if (fabs(after - before) > 1e-9 * (fabs(after) + fabs(before))) return true;
    }
    return false;
}

/* Returns the error over what is allowed. A step that is forced is completed whatever that is. */
static double try_step(adaptive *self, abut_run *run, bool forced, abut_error *err) {
    abut_dormand_prince_step(self->step, run->now, run->next, err);
    const double ratio = abut_state_error(self->error, run);
    if (!isfinite(ratio) || (ratio > 1 && !forced)) return ratio;
    /* Where a link is all but still, the interpolant's own error raises events. Steps are made to
     * go a little further past each of a crowd. */
    const double earliest = abut_min(CROWDED / 2, ldexp(1e-12, abut_fewer(self->crowded, 40)));
    self->at_event = abut_stop_at_link_event(self->step, run, earliest, err);
    return abut_max(ratio, abut_reported_error(self->error, run, err));
}

/* A force that jumps can be passed only by a step too short to matter. */
static void force_step(adaptive *self, double ratio, abut_error *err) {
    if (++self->forced > MOST_FORCED_STEPS || !isfinite(ratio))
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "the step has shrunk to nothing: look for a law whose force jumps "
                  "back and forth or for unbounded motion, or loosen `tolerance`");
}

/* Steps that keep failing are at the edge of stability. */
static void keep_stable(adaptive *self, abut_run *run, abut_error *err) {
    enum { REJECTIONS = 4, LASTS = 64 };
    if (self->rejected < REJECTIONS || (isfinite(self->stable) && ++self->bounded < LASTS)) return;
    self->stable = abut_min(abut_resting_step(run, 1e-3 * self->step->h, err), run->grid);
    self->bounded = 0;
}

static void controlled_step(adaptive *self, abut_run *run, double stop, abut_error *err) {
    const double t = run->now->time, longest = abut_min(abut_longest_step(run), self->stable),
                 shortest = abut_shortest_step(run);
    for (bool cut = false; abut_ok(err); cut = true) {
        const bool forced = self->h <= shortest;
        const double steps = ceil((stop - t) / abut_clamp(self->h, shortest, longest) * (1 - 1e-7));
        run->next->time = steps <= 1 ? stop : t + (stop - t) / steps;
        const double ratio = try_step(self, run, forced, err), h = self->step->h;
        const double factor =
            abut_clamp(0.9 * powf((float)ratio + 1e-30F, -0.2F), 0.1, cut ? 1 : 5);
        /* A step that a stop made short says nothing against the longer one. */
        self->h = factor > 1 ? abut_max(self->h, h * factor) : h * factor;
        if (ratio <= 1)
            self->forced = 0;
        else if (forced)
            force_step(self, ratio, err);
        if (ratio <= 1 || forced) return;
        run->result->stats.rejected++;
        self->rejected++;
    }
}

static void count_events(adaptive *self, const abut_run *run, abut_error *err) {
    const bool at_once = run->next->time - run->now->time < CROWDED * self->step->h;
    run->result->stats.events += self->at_event;
    self->crowded = self->at_event && at_once ? self->crowded + 1 : 0;
    if (self->crowded > 1000 + 10 * run->dyn->end.link)
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "a link switches back and forth without end: try method = \"chung_lee\"");
}

static void general_step(adaptive *self, abut_run *run, double stop, abut_error *err) {
    keep_stable(self, run, err);
    controlled_step(self, run, stop, err);
    abut_accept_sizes(self->error, run);
    count_events(self, run, err);
    self->last = GENERAL;
    if (self->exponential && !self->at_event)
        abut_exponential_steps_follow(self->exponential, run, err);
}

/* An exponential step leaves the forces as they were before its correction, so a restart must come
 * between it and a general one. */
static void step(void *state, abut_run *run, abut_error *err) {
    adaptive *self = state;
    if (!self->at_event) self->at_event = abut_exact_steps_advance(self->exact, run, err);
    const bool finished = isinf(abut_next_sample(run->recorder));
    const double stop = finished ? run->now->time : next_stop(self, run);
    run->next->within = (run->now->time + stop) / 2;
    const bool smooth = !finished && !self->at_event && !signal_jumps(run);
    run->follows_on = smooth && self->exponential && self->last != RESTART &&
                      abut_exponential_step(self->exponential, run, stop, err);
    run->has_middle = smooth && !run->follows_on && self->last != EXPONENTIAL;
    if (run->follows_on)
        self->last = EXPONENTIAL;
    else if (run->has_middle)
        general_step(self, run, stop, err);
    else
        restart(self, run, err);
}

static void interpolate(void *state, const abut_run *run, double share, abut_moment *at,
                        abut_error *err) {
    const adaptive *self = state;
    at->within = run->next->within;
    if (self->last == EXPONENTIAL)
        abut_interpolate_linearly(state, run, share, at, err);
    else
        abut_dormand_prince_evaluate(self->step, run->now, share, at, true, err);
}

/* Stability allows a radian a step. An event costs about three. */
static double estimate(const abut_run *run, const abut_demand *demand) {
    enum { EVALUATIONS = 9 };
    (void)run;
    const double needed = abut_max(demand->span * demand->rate, demand->steps / 20);
    const double steps = abut_max(demand->stops, needed) + 3 * demand->events;
    return steps * EVALUATIONS * (demand->linear + demand->links + demand->mass_solve);
}

const abut_integrator abut_adaptive = {"adaptive", {NULL}, start, step, interpolate, estimate};
