#include "solve/adaptive/exact_step.h"

#include "solve/adaptive/exact_bound.h"
#include "solve/adaptive/regular.h"
#include "solve/run/energy.h"
#include "solve/run/scales.h"

enum { MOST_DOFS = 64, KEPT_PROPAGATORS = 128, LONGEST_STRETCH = 4096 };

/* A whole interval is taken at once if it has so many parts, and so many intervals have been taken
 * in parts that making the stride should pay. */
enum { FEWEST_PARTS = 3, FIRST_INTERVALS = 32 };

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
    abut_propagator *current;
    slider *sliders;
    int32_t slider_count;
    abut_exact_bound *bound;
    double *z, *signals, *sample_rates, *moved;
    double *part_sum, *whole_sum; /* of z, over each kind of stride in the stretch */
    double *summaries, *values;   /* together, a sample; the second are the watched values */
    double *changes, *rises;      /* a stride's product, and its part for `values` */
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
    self->sample_rates = abut_array_in(self, dyn->drives, sizeof(double), err);
    self->moved = abut_lanes_in(self, dyn->n, err);
    self->part_sum = abut_lanes_in(self, size, err);
    self->whole_sum = abut_lanes_in(self, size, err);
    self->values = abut_lanes_in(self, abut_padded(dyn->summaries) + watched, err);
    self->changes = abut_lanes_in(self, size + dyn->drives + watched + 4, err);
    if (!abut_ok(err)) return NULL;
    for (int32_t i = 0; !ruled_out && i < dyn->drives; i++)
        self->sample_rates[i] = 1 / dyn->signals[i]->dt;
    self->values += abut_padded(dyn->summaries);
    self->summaries = self->values - dyn->summaries;
    self->rises = self->changes + abut_whole_quads(2 * dyn->n);
    return abut_deliver(self, err);
}

static abut_propagator *find_propagator(abut_exact_steps *self, abut_moment *scratch,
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
    if (!exact->current) return INFINITY;
    const double h = exact->current->part.length;
    return (floor(t / h + ABUT_SAME_TIME) + 1) * h;
}

/* Reads the signals' slopes about a time inside the step. False if one of them jumps at its start.
 */
static ABUT_INLINE bool read_slopes(const abut_exact_steps *self, double within) {
    const abut_dynamics *dyn = self->pieces->dyn;
    for (int32_t i = 0; i < dyn->drives; i++) {
        const abut_signal *signal = dyn->signals[i];
        const double rate = self->sample_rates[i], place = within * rate,
                     *y = signal->values->values;
        const bool ended = place > signal->values->rows - 1;
        if (ended && self->signals[i] != 0) return false;
        self->z[2 * dyn->n + i] = ended ? 0 : (y[(int32_t)place + 1] - y[(int32_t)place]) * rate;
    }
    return true;
}

static ABUT_INLINE void add_energies(const abut_exact_steps *self, abut_run *run, double h) {
    const int32_t drives = run->dyn->drives;
    const double *slopes = self->z + 2 * (int64_t)run->dyn->n;
    const double *mean = self->rises + self->pieces->watched, *moved = mean + drives;
    for (int32_t i = 0; i < drives; i++) { /* the work, integrated by parts */
        const double rise = h * slopes[i];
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

/* A last quad may run past its part of the product. Past v and a, that meets zeros; past the
 * watched values, it goes unread. */
static ABUT_INLINE void take_stride(const abut_exact_steps *self, abut_run *run, double length,
                                    double *sum) {
    const int32_t size = self->current->A.cols, watched = self->pieces->watched;
    double *z = self->z, *values = self->values;
    const double *changes = self->changes, *rises = self->rises;
    add_energies(self, run, length);
    for (int32_t k = 0; k < size; k += 4) ABUT_QUAD(sum, k) += ABUT_QUAD(z, k);
    for (int32_t k = 0; changes + k < rises; k += 4) ABUT_QUAD(z, k) += ABUT_QUAD(changes, k);
    for (int32_t j = 0; j < watched; j += 4) ABUT_QUAD(values, j) += ABUT_QUAD(rises, j);
}

static ABUT_INLINE bool take_part(const abut_exact_steps *self, abut_run *run,
                                  const abut_exact_step *ahead) {
    const abut_box *box = &self->bound->part;
    abut_panel_product(&self->current->part.changes, self->z, self->changes);
    if (loses_too_much(self)) return false;
    const bool safe = abut_starts_in(box, ahead) && abut_ends_in(box, ahead);
    if (!safe && !abut_exact_bound_inspect(self->bound, ahead)) return false;
    take_stride(self, run, self->current->part.length, self->part_sum);
    self->bound->whole.starts_safe = false;
    return true;
}

/* Only if it is far from any event and any peak. */
static ABUT_INLINE bool take_whole(const abut_exact_steps *self, abut_run *run,
                                   const abut_exact_step *ahead) {
    const abut_box *box = &self->bound->whole;
    if (!abut_starts_in(box, ahead) && !abut_exact_bound_fit_whole(self->bound, ahead))
        return false;
    abut_panel_product(&self->current->whole.changes, self->z, self->changes);
    if (loses_too_much(self) || !abut_ends_in(box, ahead)) return false;
    take_stride(self, run, self->current->whole.length, self->whole_sum);
    self->bound->part.starts_safe = false;
    return true;
}

/* Goes on from the start of part `first`, and returns the part that it has come to. */
ABUT_VECTORISED ABUT_FUSED static int64_t take_steps(const abut_exact_steps *self, abut_run *run,
                                                     int64_t first) {
    abut_propagator *by = self->current;
    const double h = by->part.length;
    const bool awaits_whole = by->parts >= FEWEST_PARTS && by->whole.length == 0;
    const int64_t most = awaits_whole ? (int64_t)FIRST_INTERVALS * by->parts : LONGEST_STRETCH;
    const abut_exact_step ahead = {by, self->z, self->values, self->rises};
    int64_t at = first;
    for (int64_t steps = 0; steps < most && steps < LONGEST_STRETCH; steps++) {
        const double left = abut_next_sample(run->recorder) / h - (double)at;
        if (isinf(left) || left < 1 - ABUT_SAME_TIME || !read_slopes(self, ((double)at + 0.5) * h))
            break;
        const bool whole = by->whole.length > 0 && at % by->parts == 0 &&
                           left > by->parts - ABUT_SAME_TIME && take_whole(self, run, &ahead);
        if (!whole && !take_part(self, run, &ahead)) break;
        const int32_t taken = whole ? by->parts : 1;
        at += taken;
        run->result->stats.steps++;
        if (left < taken + ABUT_SAME_TIME) abut_record_sample(run->recorder, self->summaries);
    }
    return at;
}

ABUT_VECTORISED static void add_travel(const abut_exact_steps *self, const abut_stride *stride,
                                       const double *sum, double *u) {
    if (stride->length == 0) return;
    abut_panel_product(&stride->travel, sum, self->moved);
    abut_axpy(self->pieces->dyn->n, 1, self->moved, u);
}

/* Makes a moment of where the steps ended. The laws see one long step, which on their pieces is
 * exact. */
static void end_stretch(const abut_exact_steps *self, abut_run *run, double time, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    abut_moment *next = run->next;
    next->time = time;
    next->within = time - self->current->part.length / 2;
    abut_copy(dyn->n, run->now->u, next->u);
    add_travel(self, &self->current->part, self->part_sum, next->u);
    add_travel(self, &self->current->whole, self->whole_sum, next->u);
    abut_copy(dyn->n, self->z, next->v);
    abut_read_signals(dyn, next);
    abut_piecewise_evaluate(self->pieces, run->now, next, true, err);
    abut_observe(dyn, next);
    abut_copy(dyn->summaries, self->summaries, next->channels);
    abut_copy(dyn->model->set_count, run->now->viscous, next->viscous);
    abut_damp_the_balance(run);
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
    abut_fill(self->current->A.cols, 0, self->part_sum);
    abut_fill(self->current->A.cols, 0, self->whole_sum);
    abut_exact_bound_begin(self->bound, run->result->peaks->values + dyn->summaries);
    run->next->work = run->now->work;
}

void abut_exact_steps_advance(abut_exact_steps *exact, abut_run *run, abut_error *err) {
    abut_propagator *by = exact->current;
    if (!by || !abut_is_multiple(run->now->time, by->part.length, ABUT_SAME_TIME)) return;
    if (by->parts >= FEWEST_PARTS && by->whole.length == 0 &&
        by->uses >= (int64_t)FIRST_INTERVALS * by->parts)
        abut_propagator_add_whole(by, run->dyn, err);
    const double h = by->part.length;
    const int64_t first = llround(run->now->time / h);
    begin_stretch(exact, run);
    const int64_t reached = take_steps(exact, run, first);
    if (reached == first) return;
    by->uses += reached - first;
    end_stretch(exact, run, (double)reached * h, err);
    if (!exact->used) abut_note_fast_path(run->result, "exact_steps", NULL, err);
    exact->used = true;
    run->result->stats.longest =
        abut_max(run->result->stats.longest, abut_max(h, by->whole.length));
}
