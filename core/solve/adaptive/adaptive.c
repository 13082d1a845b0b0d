/* The adaptive method: error-controlled Runge-Kutta steps that end on every sample, kink and event;
 * and, while the model is linear and nothing happens, exact ones. */
#include "solve/adaptive/events.h"
#include "solve/adaptive/exact_step.h"

#include <float.h>

typedef struct {
    abut_piecewise *pieces;
    abut_dormand_prince *step;
    abut_exact_steps *exact;
    abut_moment *probe;
    double *weights;  /* the root of each DOF's mass, which gives all DOFs the same unit */
    double scales[2]; /* the largest weighted displacement and velocity so far */
    double noise; /* the weighted acceleration that rounding in the rest state's forces can give */
    double h, tolerance;
    bool at_event;
    int32_t crowded; /* events in a row with next to no time between them */
} adaptive;

/* A step of no length, after which the forces are those of the new pieces, or of a signal's jump.
 */
static void restart(adaptive *self, const abut_run *run, abut_moment *at, abut_error *err) {
    abut_piecewise_find(self->pieces, run->now, at, err);
    at->time = run->now->time;
    abut_read_signals(run->dyn, at);
    abut_piecewise_evaluate(self->pieces, run->now, at, false, err);
    abut_observe(run->dyn, at);
    abut_exact_steps_prepare(self->exact, self->probe, err);
}

static void *start(abut_run *run, abut_error *err) {
    abut_dynamics *dyn = run->dyn;
    abut_dynamics_factor_mass(dyn, err);
    ABUT_LOCAL adaptive *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    self->tolerance = abut_or(run->options.tolerance, 1e-6);
    self->h = run->resolution;
    self->pieces = abut_adopt(self, abut_piecewise_new(run, err), err);
    self->step = abut_adopt(self, abut_dormand_prince_new(self->pieces, err), err);
    self->exact = abut_adopt(self, abut_exact_steps_new(run, self->pieces, err), err);
    self->probe = abut_adopt(self, abut_moment_new(dyn, err), err);
    self->weights = abut_array_in(self, dyn->n, sizeof(double), err);
    if (!abut_require(self->tolerance >= 1e-13 && self->tolerance <= 0.1, err,
                      "tolerance must be from 1e-13 to 0.1, not %g", self->tolerance))
        return NULL;
    for (int32_t i = 0; i < dyn->n; i++) {
        self->weights[i] = sqrt(abut_get(dyn->M, i, i));
        if (self->weights[i] > 0)
            self->noise =
                abut_max(self->noise, 1e3 * DBL_EPSILON * fabs(dyn->model->standing->values[i]) /
                                          self->weights[i]);
    }
    restart(self, run, run->next, err);
    abut_swap_moments(&run->now, &run->next);
    return abut_deliver(self, err);
}

static double weighted_size(int32_t n, const double *weights, const double *x) {
    double size = 0, sum = 0;
    for (int32_t i = 0; i < n; i++) {
        size = abut_max(size, weights[i] * fabs(x[i]));
        sum += x[i];
    }
    return isfinite(sum) ? size : INFINITY;
}

/* The error over what is allowed. The scales are updated if it is small enough. */
static double judge(adaptive *self, int32_t n, const abut_moment *next) {
    const double h = self->step->h, floors[2] = {self->noise * h * h, self->noise * h};
    double scales[2], ratio = 0;
    for (int64_t k = 0; k < 2; k++) {
        const double miss = weighted_size(n, self->weights, self->step->error + k * n);
        scales[k] = abut_max(self->scales[k], weighted_size(n, self->weights, next->u + k * n));
        if (!isfinite(miss + scales[k])) return INFINITY;
        ratio = abut_max(ratio, miss / (self->tolerance * scales[k] + floors[k] + DBL_MIN));
    }
    if (ratio <= 1) abut_copy(2, scales, self->scales);
    return ratio;
}

/* The next time that a step must end on. A kink that all but falls on a sample is that sample. */
static double next_stop(const adaptive *self, const abut_run *run) {
    const double t = run->now->time, sample = abut_next_sample(run->recorder);
    double stop = abut_exact_steps_next_start(self->exact, t);
    for (int32_t i = 0; i < run->dyn->drives; i++)
        stop = abut_min(stop, abut_signal_next_kink(run->dyn->signals[i], t));
    return sample - stop < 1e-7 * run->resolution ? sample : stop;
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

static void controlled_step(adaptive *self, abut_run *run, double stop, abut_error *err) {
    const double t = run->now->time,
                 longest = abut_min(abut_or(run->options.dt, INFINITY), run->resolution);
    for (bool cut = false; abut_ok(err); cut = true) {
        const double steps = ceil((stop - t) / abut_min(self->h, longest) * (1 - 1e-7));
        run->next->time = steps <= 1 ? stop : t + (stop - t) / steps;
        abut_dormand_prince_step(self->step, run->now, run->next, err);
        const double h = self->step->h, ratio = judge(self, run->dyn->n, run->next);
        const double factor = abut_clamp(0.9 * pow(ratio + 1e-30, -0.2), 0.1, cut ? 1 : 5);
        /* A step that a stop made short says nothing against the longer one. */
        self->h = factor > 1 ? abut_max(self->h, h * factor) : h * factor;
        if (ratio <= 1) return;
        run->result->stats.rejected++;
        if (self->h < 4 * DBL_EPSILON * abut_max(t, run->resolution))
            abut_fail(err, ABUT_NO_CONVERGENCE,
                      "the step has shrunk to nothing: look for a law whose force jumps "
                      "back and forth or for unbounded motion, or loosen `tolerance`");
    }
}

static void note_event(adaptive *self, const abut_run *run, abut_error *err) {
    run->result->stats.events++;
    self->crowded = run->next->time - run->now->time < 1e-7 * self->step->h ? self->crowded + 1 : 0;
    if (self->crowded > 1000 + 10 * run->dyn->end.link)
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "a link switches back and forth without end: try method = \"chung_lee\"");
}

static void step(void *state, abut_run *run, abut_error *err) {
    adaptive *self = state;
    if (!self->at_event) abut_exact_steps_advance(self->exact, run, err);
    const bool finished = isinf(abut_next_sample(run->recorder));
    const double stop = finished ? run->now->time : next_stop(self, run);
    run->next->within = (run->now->time + stop) / 2;
    run->has_middle = !finished && !self->at_event && !signal_jumps(run);
    if (!run->has_middle) {
        restart(self, run, run->next, err);
        self->at_event = false;
        return;
    }
    controlled_step(self, run, stop, err);
    self->at_event = abut_ok(err) && abut_stop_at_event(self->step, run, self->probe, err);
    if (self->at_event)
        note_event(self, run, err);
    else
        self->crowded = 0;
}

const abut_integrator abut_adaptive = {"adaptive", start, step};
