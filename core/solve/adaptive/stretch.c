#include "solve/adaptive/stretch.h"

#include "solve/adaptive/exact_bound.h"
#include "solve/adaptive/regular.h"
#include "solve/run/record/energy.h"
#include "solve/run/record/impacts.h"
#include "solve/run/scales.h"

enum { LONGEST_STRETCH = 4096 };

/* A whole interval is taken at once if it has so many parts, after so many have been taken in
 * parts. */
enum { FEWEST_PARTS = 3, FIRST_INTERVALS = 32 };

/* A link that is sliding adds its friction times its travel to its set's dissipation. */
typedef struct {
    int32_t channel, watched;
    double friction;
} slider;

struct abut_stretch {
    const abut_piecewise *pieces;
    abut_propagator *by;
    bool watches_loss;
    bool may_cut; /* the series is as accurate as the run must be */
    slider *sliders;
    int32_t slider_count;
    abut_exact_bound *bound;
    double *z, *signals, *sample_rates, *moved;
    double *part_sum, *whole_sum; /* of z, over each kind of stride in the stretch */
    double *cut_travel;           /* the change in u, over the steps that were cut */
    double *summaries, *values;   /* together, a sample; the second are the watched values */
    double *changes, *rises;      /* a stride's product, and its part for `values` */
};

abut_stretch *abut_stretch_new(const abut_run *run, const abut_piecewise *pieces, abut_error *err) {
    ABUT_LOCAL abut_stretch *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    const abut_dynamics *dyn = run->dyn;
    const int32_t size = 2 * dyn->n + dyn->drives, watched = pieces->watched;
    self->pieces = pieces;
    for (int32_t c = 0; c < dyn->summaries; c++)
        self->watches_loss |= isfinite(dyn->limits->bounds[c]);
    self->may_cut = abut_or(run->options.tolerance, 1) >= 1e-7 && run->finer == 1;
    self->sliders = abut_array_in(self, dyn->end.link, sizeof(slider), err);
    self->bound = abut_adopt(self, abut_exact_bound_new(pieces, err), err);
    self->z = abut_lanes_in(self, size, err);
    self->signals = abut_array_in(self, dyn->drives, sizeof(double), err);
    self->sample_rates = abut_array_in(self, dyn->drives, sizeof(double), err);
    self->moved = abut_lanes_in(self, dyn->n, err);
    self->cut_travel = abut_lanes_in(self, dyn->n, err);
    self->part_sum = abut_lanes_in(self, size, err);
    self->whole_sum = abut_lanes_in(self, size, err);
    self->values = abut_lanes_in(self, abut_padded(dyn->summaries) + watched, err);
    self->changes = abut_lanes_in(self, size + dyn->drives + watched + ABUT_LANES, err);
    if (!abut_ok(err)) return NULL;
    for (int32_t i = 0; i < dyn->drives; i++) self->sample_rates[i] = 1 / dyn->signals[i]->dt;
    self->values += abut_padded(dyn->summaries);
    self->summaries = self->values - dyn->summaries;
    self->rises = self->changes + abut_whole_quads(2 * dyn->n);
    return abut_deliver(self, err);
}

/* Reads the signals' slopes about a time inside the step. False if one of them jumps at its start.
 */
static ABUT_INLINE bool read_slopes(const abut_stretch *self, double within) {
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

static ABUT_INLINE void add_energies(const abut_stretch *self, abut_run *run, double h) {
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
static ABUT_INLINE bool loses_too_much(const abut_stretch *self) {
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
static ABUT_INLINE void take_stride(const abut_stretch *self, abut_run *run, double length,
                                    double *sum) {
    const int32_t size = sum ? self->by->A.cols : 0, watched = self->pieces->watched;
    double *z = self->z, *values = self->values;
    const double *changes = self->changes, *rises = self->rises;
    add_energies(self, run, length);
    for (int32_t k = 0; k < size; k += 4) ABUT_QUAD(sum, k) += ABUT_QUAD(z, k);
    for (int32_t k = 0; changes + k < rises; k += 4) ABUT_QUAD(z, k) += ABUT_QUAD(changes, k);
    for (int32_t j = 0; j < watched; j += 4) ABUT_QUAD(values, j) += ABUT_QUAD(rises, j);
}

static ABUT_INLINE bool take_part(const abut_stretch *self, abut_run *run,
                                  const abut_exact_step *ahead) {
    const abut_box *box = &self->bound->part;
    abut_panel_product(&self->by->part.changes, self->z, self->changes);
    if (loses_too_much(self)) return false;
    const bool safe = abut_starts_in(box, ahead) && abut_ends_in(box, ahead);
    if (!safe && !abut_exact_bound_inspect(self->bound, ahead)) return false;
    take_stride(self, run, self->by->step, self->part_sum);
    self->bound->whole.starts_safe = false;
    return true;
}

/* Only if it is far from any event and any peak. */
static ABUT_INLINE bool take_whole(const abut_stretch *self, abut_run *run,
                                   const abut_exact_step *ahead) {
    const abut_box *box = &self->bound->whole;
    if (!abut_starts_in(box, ahead) && !abut_exact_bound_fit_whole(self->bound, ahead))
        return false;
    abut_panel_product(&self->by->whole.changes, self->z, self->changes);
    if (loses_too_much(self) || !abut_ends_in(box, ahead)) return false;
    take_stride(self, run, self->by->whole.length, self->whole_sum);
    self->bound->part.starts_safe = false;
    return true;
}

/* A stride is made once the slower steps that it replaces have cost about as much. */
static double uses_to_next_stride(const abut_stretch *self) {
    const abut_propagator *by = self->by;
    if (by->part.length == 0) return self->may_cut ? by->A.cols - (double)by->uses : 0;
    if (by->whole.length > 0 || by->parts < FEWEST_PARTS) return INFINITY;
    return (double)FIRST_INTERVALS * by->parts - (double)by->uses;
}

/* How far a stretch has come. */
typedef struct {
    int64_t part; /* the one that it is in */
    double share; /* of that, which is behind it */
    bool at_event;
} progress;

/* Goes on to the end of the part, or to an event. False if it cannot. */
static bool take_cut(const abut_stretch *self, abut_run *run, const abut_exact_step *ahead,
                     progress *at) {
    const double left = 1 - at->share, length = left * self->by->step;
    const double event =
        self->may_cut ? abut_exact_bound_cut(self->bound, ahead, length, self->changes) : 0;
    if (event == 0 || loses_too_much(self)) return false;
    abut_exact_bound_accept_cut(self->bound, ahead);
    const abut_expansion *series = &self->bound->series;
    abut_axpy(run->dyn->n, 1, series->whole, self->cut_travel);
    take_stride(self, run, series->length, NULL);
    *at = event < 1 ? (progress){at->part, at->share + event * left, true}
                    : (progress){at->part + 1, 0, event == 1};
    return true;
}

ABUT_VECTORISED ABUT_FUSED static progress take_steps(const abut_stretch *self, abut_run *run,
                                                      progress at) {
    const abut_propagator *by = self->by;
    const double h = by->step, per_part = 1 / h;
    const double most = abut_min(uses_to_next_stride(self), LONGEST_STRETCH);
    const abut_exact_step ahead = {by, self->z, self->values, self->rises};
    for (int32_t steps = 0; steps < most && !at.at_event; steps++) {
        const int64_t from = at.part;
        const double left = abut_next_sample(run->recorder) * per_part - (double)from;
        if (isinf(left) || left < 1 - ABUT_SAME_TIME ||
            !read_slopes(self, ((double)from + 0.5) * h))
            break;
        const bool fits_whole =
            by->whole.length > 0 && from % by->parts == 0 && left > by->parts - ABUT_SAME_TIME;
        if (at.share == 0 && fits_whole && take_whole(self, run, &ahead))
            at.part += by->parts;
        else if (at.share == 0 && by->part.length > 0 && take_part(self, run, &ahead))
            at.part++;
        else if (!take_cut(self, run, &ahead, &at))
            break;
        run->result->stats.steps++;
        if (left < (double)(at.part - from) + ABUT_SAME_TIME)
            abut_record_sample(run->recorder, self->summaries);
    }
    return at;
}

ABUT_VECTORISED static void add_travel(const abut_stretch *self, const abut_stride *stride,
                                       const double *sum, double *u) {
    if (stride->length == 0) return;
    abut_panel_product(&stride->travel, sum, self->moved);
    abut_axpy(self->pieces->dyn->n, 1, self->moved, u);
}

static void record_impacts(const abut_stretch *self, abut_run *run, abut_error *err) {
    const abut_piecewise *pieces = self->pieces;
    for (int32_t j = pieces->outputs; j < self->bound->tracked; j++) {
        const int32_t c = j - pieces->outputs;
        const double overlap = self->bound->peaks[j];
        if (isfinite(overlap))
            abut_raise_impact(run, c, pieces->intercept[c] - pieces->stiffness[c] * overlap);
    }
    run->has_middle = false;
    abut_record_impacts(run, err);
}

/* Makes a moment of where the steps ended. The laws see one long step, which on their pieces is
 * exact. */
static void end_stretch(const abut_stretch *self, abut_run *run, progress at, abut_error *err) {
    const double h = self->by->step;
    const abut_dynamics *dyn = run->dyn;
    abut_moment *next = run->next;
    next->time = ((double)at.part + at.share) * h;
    next->within = ((double)at.part + (at.share > 0 ? 0.5 : -0.5)) * h;
    for (int32_t i = 0; i < dyn->n; i++) next->u[i] = run->now->u[i] + self->cut_travel[i];
    add_travel(self, &self->by->part, self->part_sum, next->u);
    add_travel(self, &self->by->whole, self->whole_sum, next->u);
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
    record_impacts(self, run, err);
    abut_swap_moments(&run->now, &run->next);
}

/* A closed contact's force is greatest with its overlap. */
static void track_contacts(const abut_stretch *self, const abut_moment *now) {
    const abut_dynamics *dyn = self->pieces->dyn;
    for (int32_t s = 0; self->pieces->any_closed && s < dyn->model->set_count; s++) {
        const abut_link_set *set = &dyn->model->sets[s];
        for (int32_t i = 0; set->law->kind->contact && i < set->count; i++) {
            const int32_t c = dyn->offsets[s].component + i * set->law->kind->components;
            if (now->deformation[c] < 0)
                abut_exact_bound_track(self->bound, self->pieces->outputs + c, now->deformation[c]);
        }
    }
}

static void find_sliders(abut_stretch *self) {
    const abut_piecewise *pieces = self->pieces;
    const abut_dynamics *dyn = pieces->dyn;
    self->slider_count = 0;
    for (int32_t s = 0, c = 0; s < dyn->model->set_count; s++)
        for (int32_t k = 0; k < dyn->model->sets[s].port.columns->cols; k++, c++)
            if (pieces->friction[c] != 0)
                self->sliders[self->slider_count++] =
                    (slider){ABUT_SUMMARIES * s + ABUT_DISSIPATION, pieces->outputs + c,
                             pieces->friction[c]};
}

static void begin_stretch(abut_stretch *self, abut_run *run) {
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
    abut_fill(self->by->A.cols, 0, self->part_sum);
    abut_fill(self->by->A.cols, 0, self->whole_sum);
    abut_exact_bound_begin(self->bound, run->result->peaks->values + dyn->summaries);
    track_contacts(self, run->now);
    find_sliders(self);
    abut_fill(dyn->n, 0, self->cut_travel);
    run->next->work = run->now->work;
}

/* Takes steps, and makes the propagator's strides as they fall due. */
static progress go_on(const abut_stretch *self, abut_run *run, progress at, abut_error *err) {
    abut_propagator *by = self->by;
    do {
        if (uses_to_next_stride(self) <= 0 && by->part.length == 0)
            abut_propagator_add_part(by, run->dyn, err);
        if (uses_to_next_stride(self) <= 0) abut_propagator_add_whole(by, run->dyn, err);
        if (!abut_ok(err)) break;
        const int64_t first = at.part;
        at = take_steps(self, run, at);
        by->uses += at.part - first;
    } while (!at.at_event && uses_to_next_stride(self) <= 0);
    return at;
}

static progress progress_at(const abut_propagator *by, double t) {
    const double place = t / by->step, part = floor(place + ABUT_SAME_TIME);
    return (progress){(int64_t)part, place - part > ABUT_SAME_TIME ? place - part : 0};
}

abut_headway abut_take_stretch(abut_stretch *self, abut_run *run, abut_propagator *by,
                               abut_error *err) {
    const progress from = progress_at(by, run->now->time);
    if (from.share > 0 && !self->may_cut) return ABUT_NOWHERE;
    self->by = by;
    begin_stretch(self, run);
    const progress to = go_on(self, run, from, err);
    if (!abut_ok(err) || (to.part == from.part && !to.at_event)) return ABUT_NOWHERE;
    end_stretch(self, run, to, err);
    abut_stats *stats = &run->result->stats;
    stats->longest = abut_max(stats->longest, abut_max(by->step, by->whole.length));
    stats->events += to.at_event;
    return to.at_event ? ABUT_TO_EVENT : ABUT_ONWARD;
}
