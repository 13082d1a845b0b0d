#include "solve/adaptive/exact_step.h"

#include "solve/adaptive/exact_bound.h"
#include "solve/adaptive/regular.h"
#include "solve/run/scales.h"

enum { MOST_DOFS = 64, KEPT_PROPAGATORS = 128, LONGEST_STRETCH = 4096 };

/* A link that is sliding adds its friction times its travel to its set's dissipation. */
typedef struct {
    int32_t channel, watched;
    double friction;
} slider;

struct abut_exact_steps {
    const abut_piecewise *pieces;
    double interval; /* on whose multiples all samples and kinks fall; 0 if there is none */
    abut_propagator *kept[KEPT_PROPAGATORS];
    int64_t made;
    bool used, watches_loss;
    const abut_propagator *current;
    slider *sliders;
    int32_t slider_count;
    abut_exact_bound *bound;
    double *z, *signals, *moved;
    double *z_sum, *losses;            /* over the stretch; the second add up to its viscous loss */
    double *summaries, *values;        /* together, a sample; the second are the watched values */
    double *product, *rises, *changes; /* the propagator's, and its parts for `values` and z */
};

static void destroy(void *object) {
    const abut_exact_steps *self = object;
    for (int32_t i = 0; i < KEPT_PROPAGATORS; i++) abut_release(self->kept[i]);
}

/* What rules exact steps out for the whole run; or NULL. */
static const char *obstacle(const abut_run *run) {
    const abut_dynamics *dyn = run->dyn;
    if (dyn->n > MOST_DOFS) return "the model has over 64 DOFs";
    if (run->options.keep_states || run->keeps_motion) return "states are kept";
    if (run->options.envelopes) return "envelopes are kept";
    if (!isnan(run->options.dt)) return "dt is given";
    const char *irregularity = abut_irregularity(run);
    if (irregularity) return irregularity;
    if (dyn->end.margin > 0 || dyn->limits->guards->resultant_count > 0)
        return "a law's events are not linear in the motion";
    return dyn->probe->resultant_count > 0 ? "an output is a resultant" : NULL;
}

abut_exact_steps *abut_exact_steps_new(const abut_run *run, const abut_piecewise *pieces,
                                       abut_error *err) {
    ABUT_LOCAL abut_exact_steps *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    const abut_dynamics *dyn = run->dyn;
    const int32_t size = 2 * dyn->n + dyn->drives, watched = pieces->watched;
    self->pieces = pieces;
    const char *ruled_out = obstacle(run);
    abut_note_fast_path(
        run->result, "exact_steps",
        ruled_out ? ruled_out
                  : "the model was never linear, with its contacts open, for a whole step",
        err);
    self->interval = ruled_out ? 0 : run->grid;
    for (int32_t c = 0; c < dyn->summaries; c++)
        self->watches_loss |= isfinite(dyn->limits->bounds[c]);
    self->sliders = abut_array_in(self, dyn->end.link, sizeof(slider), err);
    self->bound = abut_adopt(self, abut_exact_bound_new(pieces, err), err);
    self->z = abut_lanes_in(self, size, err);
    self->signals = abut_array_in(self, dyn->drives, sizeof(double), err);
    self->moved = abut_lanes_in(self, dyn->n, err);
    self->z_sum = abut_lanes_in(self, size, err);
    self->losses = abut_lanes_in(self, size, err);
    self->values = abut_lanes_in(self, abut_padded(dyn->summaries) + watched, err);
    self->product = abut_lanes_in(self, 2 * (size + dyn->drives) + watched, err);
    if (!abut_ok(err)) return NULL;
    self->values += abut_padded(dyn->summaries);
    self->summaries = self->values - dyn->summaries;
    self->rises = self->product + size + 2 * dyn->drives;
    self->changes = self->rises + watched;
    return abut_deliver(self, err);
}

static const abut_propagator *find_propagator(abut_exact_steps *self, abut_moment *scratch,
                                              abut_error *err) {
    const size_t bytes = (size_t)self->pieces->dyn->end.component * sizeof(double);
    for (int32_t i = 0; i < KEPT_PROPAGATORS && self->kept[i]; i++)
        if (memcmp(self->kept[i]->stiffness, self->pieces->stiffness, bytes) == 0)
            return self->kept[i];
    abut_propagator **slot = &self->kept[self->made++ % KEPT_PROPAGATORS];
    abut_replace(slot, abut_propagator_new(self->pieces, self->interval, scratch, err));
    return *slot;
}

/* A closed contact is left to the general method, which follows each impact's force. */
void abut_exact_steps_prepare(abut_exact_steps *exact, abut_moment *scratch, abut_error *err) {
    const abut_piecewise *pieces = exact->pieces;
    const abut_dynamics *dyn = pieces->dyn;
    const bool possible = exact->interval > 0 && pieces->all_linear && !pieces->any_closed;
    exact->current = possible ? find_propagator(exact, scratch, err) : NULL;
    exact->slider_count = 0;
    for (int32_t s = 0; possible && s < dyn->model->set_count; s++)
        for (int32_t k = 0, c = dyn->offsets[s].component;
             k < dyn->model->sets[s].port.columns->cols; k++, c++)
            if (pieces->friction[c] != 0)
                exact->sliders[exact->slider_count++] =
                    (slider){ABUT_SUMMARIES * s + ABUT_DISSIPATION, pieces->outputs + c,
                             pieces->friction[c]};
}

double abut_exact_steps_next_start(const abut_exact_steps *exact, double t) {
    return exact->current
               ? (floor(t / exact->current->step + ABUT_SAME_TIME) + 1) * exact->current->step
               : INFINITY;
}

/* Reads the signals' slopes for the step from t. False if one of them jumps there. */
static ABUT_INLINE bool read_slopes(const abut_exact_steps *self, double t, double h) {
    const abut_dynamics *dyn = self->pieces->dyn;
    for (int32_t i = 0; i < dyn->drives; i++) {
        const abut_signal *signal = dyn->signals[i];
        const double place = (t + h / 2) / signal->dt, *y = signal->values->values;
        const bool ended = place > signal->values->rows - 1;
        if (ended && self->signals[i] != 0) return false;
        self->z[2 * dyn->n + i] =
            ended ? 0 : (y[(int32_t)place + 1] - y[(int32_t)place]) / signal->dt;
    }
    return true;
}

static ABUT_INLINE void add_energies(const abut_exact_steps *self, abut_run *run) {
    const int32_t n = run->dyn->n, drives = run->dyn->drives, size = 2 * n + drives;
    const double *z = self->z, *mean = self->product + size, *moved = mean + drives;
    for (int32_t i = 0; i < drives; i++) { /* the work, integrated by parts */
        const double rise = self->current->step * z[2 * n + i];
        self->signals[i] += rise;
        run->next->work += self->signals[i] * moved[i] - rise * mean[i];
    }
    run->supplied = abut_max(run->supplied, fabs(run->next->work));
    for (int32_t k = 0; k < self->slider_count; k++)
        self->summaries[self->sliders[k].channel] +=
            self->sliders[k].friction * self->rises[self->sliders[k].watched];
}

/* Whether the step could reach a stop on a set's dissipation. */
static ABUT_INLINE bool loses_too_much(const abut_exact_steps *self) {
    double loss = 0;
    for (int32_t k = 0; self->watches_loss && k < self->slider_count; k++) {
        const slider s = self->sliders[k];
        loss += s.friction * self->rises[s.watched];
        if (self->summaries[s.channel] + loss > self->pieces->dyn->limits->bounds[s.channel])
            return true;
    }
    return false;
}

/* A last quad may run past its part of the product. Past z, that meets zeros; past the watched
 * values, it goes unread. */
static ABUT_INLINE void take_step(const abut_exact_steps *self, abut_run *run) {
    const int32_t size = self->current->changes.cols, watched = self->pieces->watched;
    double *z = self->z, *z_sum = self->z_sum, *losses = self->losses, *values = self->values;
    const double *product = self->product, *changes = self->changes, *rises = self->rises;
    add_energies(self, run);
    for (int32_t k = 0; k < size; k += 4) {
        const abut_quad before = ABUT_QUAD(z, k);
        ABUT_QUAD(losses, k) += ABUT_QUAD(product, k) * before;
        ABUT_QUAD(z_sum, k) += before;
        ABUT_QUAD(z, k) = before + ABUT_QUAD(changes, k);
    }
    for (int32_t j = 0; j < watched; j += 4) ABUT_QUAD(values, j) += ABUT_QUAD(rises, j);
}

/* Returns the number of steps taken from step `first` on. */
ABUT_VECTORISED ABUT_FUSED static int32_t take_steps(const abut_exact_steps *self, abut_run *run,
                                                     double first) {
    const double h = self->current->step;
    const abut_exact_step ahead = {self->current, self->z, self->values, self->rises};
    int32_t taken = 0;
    for (; taken < LONGEST_STRETCH; taken++) {
        const double t = (first + taken) * h, early = abut_next_sample(run->recorder) - (t + h);
        if (isinf(early) || early < -ABUT_SAME_TIME * h || !read_slopes(self, t, h)) break;
        abut_panel_product(&self->current->changes, self->z, self->product);
        if (loses_too_much(self) || !abut_exact_bound_passes(self->bound, &ahead)) break;
        take_step(self, run);
        if (early < ABUT_SAME_TIME * h) abut_record_sample(run->recorder, self->summaries);
    }
    return taken;
}

/* Makes a moment of where the steps ended. The laws see one long step, which on their pieces is
 * exact. */
static void end_stretch(const abut_exact_steps *self, abut_run *run, double time, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    abut_moment *next = run->next;
    next->time = time;
    next->within = time - self->current->step / 2;
    abut_panel_product(&self->current->travel, self->z_sum, self->moved);
    for (int32_t i = 0; i < dyn->n; i++) next->u[i] = run->now->u[i] + self->moved[i];
    abut_copy(dyn->n, self->z, next->v);
    next->damped = run->now->damped;
    for (int32_t j = 0; j < self->current->changes.cols; j++) next->damped += self->losses[j];
    abut_read_signals(dyn, next);
    abut_piecewise_evaluate(self->pieces, run->now, next, true, err);
    abut_observe(dyn, next);
    abut_copy(dyn->summaries, self->summaries, next->channels);
    abut_copy(dyn->model->set_count, run->now->viscous, next->viscous);
    abut_copy(dyn->probe->count, self->bound->peaks, run->result->peaks->values + dyn->summaries);
    abut_raise_scale(run->scales, ABUT_DISPLACEMENT, next->u);
    abut_raise_scale(run->scales, ABUT_VELOCITY, next->v);
    abut_accept_scales(run->scales);
    abut_swap_moments(&run->now, &run->next);
}

static void begin_stretch(const abut_exact_steps *self, abut_run *run) {
    const abut_dynamics *dyn = run->dyn;
    const double *bounds = dyn->limits->bounds + dyn->summaries;
    for (int32_t j = 0; j < self->pieces->outputs; j++) {
        self->pieces->upper[j] = bounds[j];
        self->pieces->lower[j] = -bounds[j];
    }
    if (dyn->guard_rows > 0) abut_read_guards(dyn->limits, run->now);
    abut_copy(2 * (int64_t)dyn->n, run->now->v, self->z);
    abut_copy(dyn->drives, run->now->signals, self->signals);
    abut_copy(dyn->summaries + self->pieces->watched, run->now->channels, self->summaries);
    abut_fill(self->current->changes.cols, 0, self->z_sum);
    abut_fill(self->current->changes.cols, 0, self->losses);
    abut_exact_bound_begin(self->bound, run->result->peaks->values + dyn->summaries);
    run->next->work = run->now->work;
}

void abut_exact_steps_advance(abut_exact_steps *exact, abut_run *run, abut_error *err) {
    if (!exact->current || !abut_is_multiple(run->now->time, exact->current->step, ABUT_SAME_TIME))
        return;
    const double h = exact->current->step, first = round(run->now->time / h);
    begin_stretch(exact, run);
    const int32_t taken = take_steps(exact, run, first);
    if (taken == 0) return;
    end_stretch(exact, run, (first + taken) * h, err);
    if (!exact->used) abut_note_fast_path(run->result, "exact_steps", NULL, err);
    exact->used = true;
    run->result->stats.steps += taken;
    run->result->stats.longest = abut_max(run->result->stats.longest, h);
}
