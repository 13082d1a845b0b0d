#include "solve/adaptive/exponential_step.h"

#include "solve/adaptive/linear_part.h"
#include "solve/adaptive/regular.h"
#include "solve/adaptive/trend.h"
#include "solve/run/events.h"
#include "solve/run/scales.h"

/* With fewer bearings a run is quick enough at the general method's accuracy. */
enum { MOST_DOFS = 100, FEWEST_BEARINGS = 8, FIRST_STEPS = 8 };

/* What is allowed, as shares of the scales: of a correction to the accelerations; of their bulge
 * within a step; and of the doubt in a peak. */
static const double CORRECTION = 3e-3, BULGE = 5e-2, PEAK = 2e-3;

struct abut_exponential_steps {
    const abut_piecewise *pieces;
    abut_linear_part *linear; /* once it is needed */
    abut_slices damping;
    double longest, strictness;
    int32_t level;
    int64_t taken;
    /* The second of each pair is for the step that is being tried. */
    abut_trend loads[2], watched[2];
    double *g[2];
    double *z, *change;
    double *reached, *doubts; /* the linear channels' peaks with that step, and their errors */
};

/* Links of several components that are no contacts. */
static int32_t bearings_of(const abut_model *model) {
    int32_t count = 0;
    for (const abut_link_set *set = model->sets; set < model->sets + model->set_count; set++)
        if (set->law->kind->components > 1 && !set->law->kind->contact) count += set->count;
    return count;
}

static bool has_contacts(const abut_model *model) {
    for (int32_t s = 0; s < model->set_count; s++)
        if (model->sets[s].law->kind->contact) return true;
    return false;
}

static const char *obstacle(const abut_run *run) {
    const abut_dynamics *dyn = run->dyn;
    if (run->options.method || !isnan(run->options.tolerance) || !isnan(run->options.dt))
        return "method, tolerance or dt is given";
    if (dyn->n > MOST_DOFS) return "the model has over 100 DOFs";
    if (bearings_of(dyn->model) < FEWEST_BEARINGS) return "the model has under 8 bearings";
    return abut_irregularity(run);
}

abut_exponential_steps *abut_exponential_steps_new(const abut_run *run,
                                                   const abut_piecewise *pieces, abut_error *err) {
    const char *ruled_out = obstacle(run);
    abut_note_fast_path(
        run->result, "exponential_steps",
        ruled_out ? ruled_out : "the motion was never smooth, with the contacts open", err);
    if (ruled_out) return NULL;
    ABUT_LOCAL abut_exponential_steps *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    const int32_t n = run->dyn->n;
    self->pieces = pieces;
    self->longest = run->grid / run->finer;
    /* An impact magnifies the error in the approach to it. */
    self->strictness = (has_contacts(run->dyn->model) ? 4 : 1) * pow(run->finer, 3);
    for (int32_t k = 0; k < 2; k++) {
        self->loads[k] = abut_trend_in(self, n, err);
        self->watched[k] = abut_trend_in(self, pieces->watched, err);
        self->g[k] = abut_lanes_in(self, n, err);
    }
    self->z = abut_lanes_in(self, 4 * (int64_t)n + run->dyn->drives, err);
    self->change = abut_lanes_in(self, 3 * (int64_t)n, err);
    self->reached = abut_lanes_in(self, pieces->outputs, err);
    self->doubts = abut_lanes_in(self, pieces->outputs, err);
    return abut_deliver(self, err);
}

/* The trends of the step that is being tried. */
static ABUT_INLINE void extend_loads(abut_exponential_steps *self, const abut_moment *to,
                                     double h) {
    abut_linear_part_loads(self->linear, to, self->g[1]);
    abut_extend_trend(&self->loads[0], self->g[0], self->g[1], h, &self->loads[1]);
}

static ABUT_INLINE void extend_watched(abut_exponential_steps *self, const abut_moment *from,
                                       const abut_moment *to) {
    abut_extend_trend(&self->watched[0], abut_watched(self->pieces, from),
                      abut_watched(self->pieces, to), to->time - from->time, &self->watched[1]);
}

static void keep_trends(abut_exponential_steps *self) {
    double *spare = self->g[0];
    self->g[0] = self->g[1];
    self->g[1] = spare;
    abut_swap_trends(&self->loads[0], &self->loads[1]);
    abut_swap_trends(&self->watched[0], &self->watched[1]);
}

static bool suits(const abut_piecewise *pieces) {
    return !pieces->any_closed && !pieces->all_linear;
}

/* The trends start level, as they are at rest. After so long a step they have no bend. */
static void begin(abut_exponential_steps *self, abut_run *run, abut_error *err) {
    if (!self->linear) {
        self->linear = abut_adopt(
            self, abut_linear_part_new(run->dyn, run->now, run->trial, self->longest, err), err);
        self->damping = abut_slices_in(self, run->dyn->C, err);
        if (!abut_ok(err)) return;
        self->loads[0].count = self->loads[1].count = self->linear->touched->count;
        self->loads[0].step = self->watched[0].step = 1e6 * self->longest;
        self->level = ABUT_LEVELS - 1;
    }
    abut_linear_part_loads(self->linear, run->now, self->g[0]);
}

void abut_exponential_steps_follow(abut_exponential_steps *self, abut_run *run, abut_error *err) {
    if (!suits(self->pieces)) return;
    begin(self, run, err);
    if (!abut_ok(err)) return;
    const abut_moment *const points[] = {run->now, run->middle, run->next};
    for (int32_t k = 0; k < 2; k++) {
        extend_loads(self, points[k + 1], points[k + 1]->time - points[k]->time);
        extend_watched(self, points[k], points[k + 1]);
        keep_trends(self);
    }
}

static ABUT_INLINE void predict(const abut_exponential_steps *self, const abut_run *run, double h) {
    const int32_t n = run->dyn->n, drives = run->dyn->drives, m = self->loads[0].count;
    const abut_trend *g = &self->loads[0];
    double *slopes = self->z + 2 * (int64_t)n, *rates = slopes + drives;
    abut_copy(2 * (int64_t)n, run->now->v, self->z);
    for (int32_t i = 0; i < drives; i++)
        slopes[i] = (run->next->signals[i] - run->now->signals[i]) / h;
    for (int32_t j = 0; j < m; j++) {
        rates[j] = g->slope[j] + g->step * g->bend[j];
        rates[m + j] = 2 * g->bend[j];
    }
    abut_panel_product(&self->linear->changes[self->level], self->z, self->change);
    for (int32_t i = 0; i < 3 * n; i++) run->next->u[i] = run->now->u[i] + self->change[i];
}

/* The new parabola differs from the old by its gain in bend, times s (s + the last step). */
static ABUT_INLINE void correct(const abut_exponential_steps *self, const abut_run *run) {
    const abut_panel *all = &self->linear->changes[self->level];
    const int32_t m = self->loads[0].count;
    const abut_panel by_loads = {all->rows, 2 * m, abut_panel_column(all, all->cols - 2 * m)};
    for (int32_t j = 0; j < m; j++) {
        const double gain = self->loads[1].bend[j] - self->loads[0].bend[j];
        self->z[j] = self->loads[0].step * gain;
        self->z[m + j] = 2 * gain;
    }
    abut_panel_product(&by_loads, self->z, self->change);
    abut_axpy(3 * (int64_t)run->dyn->n, 1, self->change, run->next->u);
    abut_linear_part_correct(self->linear, self->change, run->next);
}

/* Over what is allowed. A mode that turns a whole cycle in a step would look still from its ends,
 * but for this: the change in velocity tells the mean acceleration. */
static ABUT_INLINE double motion_error(const abut_exponential_steps *self, const abut_run *run,
                                       double h) {
    const abut_moment *now = run->now, *next = run->next;
    const int32_t n = run->dyn->n;
    double *error = self->change + 2 * (int64_t)n;
    for (int32_t i = 0; i < n; i++) {
        const double bulge = 1.5 * ((next->v[i] - now->v[i]) / h - (now->a[i] + next->a[i]) / 2);
        error[i] = abut_max(fabs(error[i]) * (1 / CORRECTION), fabs(bulge) * (1 / BULGE));
    }
    return self->strictness * abut_relative_error(run->scales, ABUT_ACCELERATION, error, next->a);
}

/* A parabola is off, within its step, by a sixteenth of what the one before it missed of the end;
 * and at a corner by up to a quarter. That matters only if the step comes near the peak. */
static ABUT_INLINE double peak_error(const abut_exponential_steps *self, const abut_run *run) {
    const int32_t first = run->dyn->summaries, count = run->dyn->probe->count;
    const double *start = run->now->channels + first, *end = run->next->channels + first;
    const double *peaks = run->result->peaks->values + first;
    const double *earlier = self->watched[0].bend, *bend = self->watched[1].bend;
    const double h = self->watched[1].step, span = h * (h + self->watched[0].step);
    const double weight = self->strictness / (16 * PEAK);
    double *reached = self->reached, *doubts = self->doubts;
    int64_t any = 0;
#pragma omp simd reduction(| : any)
    for (int32_t j = 0; j < count; j++) {
        const double miss = span * fabs(bend[j] - earlier[j]), peak = peaks[j];
        const double most = abut_parabola_peak(start[j], end[j], -h * h / 4 * bend[j]);
        const double doubt = most + miss / 4 > peak ? weight * miss : 0;
        const bool counts = 8 * doubt > abut_max(peak, most);
        reached[j] = abut_max(peak, most);
        doubts[j] = counts ? doubt : 0;
        any |= counts;
    }
    double worst = 0;
    for (int32_t j = 0; any && j < count; j++)
        if (doubts[j] > worst * reached[j])
            worst = abut_max(worst, doubts[j] / abut_max(abut_channel_scale(run->scales, first + j),
                                                         reached[j]));
    return worst;
}

/* Whether a link could leave its piece, or a recorded value pass its limit. */
static ABUT_INLINE bool could_hold_event(const abut_exponential_steps *self, const abut_run *run) {
    const abut_piecewise *pieces = self->pieces;
    const double *start = abut_watched(pieces, run->now), *end = abut_watched(pieces, run->next);
    const double *bounds = run->dyn->limits->bounds + run->dyn->summaries;
    const double *bend = self->watched[1].bend, h = self->watched[1].step;
    const double *reached = self->reached, *lower = pieces->lower, *upper = pieces->upper;
    int64_t doubts = 0;
#pragma omp simd reduction(| : doubts)
    for (int32_t j = 0; j < run->dyn->probe->count; j++) doubts |= reached[j] > bounds[j];
#pragma omp simd reduction(| : doubts)
    for (int32_t j = pieces->outputs; j < pieces->watched; j++) {
        const double reach = h * h / 2 * fabs(bend[j]);
        doubts |= (abut_max(start[j], end[j]) + reach > upper[j]) |
                  (abut_min(start[j], end[j]) - reach < lower[j]);
    }
    return doubts != 0;
}

/* Returns the error over what is allowed, or infinity if the step could hold an event. */
ABUT_VECTORISED ABUT_FUSED static double try_step(abut_exponential_steps *self, abut_run *run,
                                                  abut_error *err) {
    abut_dynamics *dyn = run->dyn;
    abut_moment *next = run->next;
    const double h = next->time - run->now->time;
    abut_read_signals(dyn, next);
    predict(self, run, h);
    abut_linear_part_deform(self->linear, next);
    abut_piecewise_forces(self->pieces, run->now, next, true, err);
    extend_loads(self, next, h);
    correct(self, run);
    dyn->evaluations++;
    const double in_motion = motion_error(self, run, h);
    if (!(in_motion <= 1)) return in_motion;
    abut_slices_product(&self->damping, next->v, dyn->scratch);
    next->damping_power = abut_dot(dyn->n, next->v, dyn->scratch);
    abut_piecewise_observe(self->pieces, run->now, next);
    extend_watched(self, run->now, next);
    const double in_peaks = peak_error(self, run);
    if (could_hold_event(self, run)) return INFINITY;
    /* From rest, each of the first steps dwarfs all before it, however short they are. */
    return abut_max(in_motion, self->taken < FIRST_STEPS ? abut_min(in_peaks, 1) : in_peaks);
}

static void take_step(abut_exponential_steps *self, abut_run *run, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    abut_copy(dyn->probe->count, self->reached, run->result->peaks->values + dyn->summaries);
    keep_trends(self);
    abut_raise_scale(run->scales, ABUT_DISPLACEMENT, run->next->u);
    abut_raise_scale(run->scales, ABUT_VELOCITY, run->next->v);
    abut_accept_scales(run->scales);
    if (self->taken++ == 0) abut_note_fast_path(run->result, "exponential_steps", NULL, err);
}

bool abut_exponential_step(abut_exponential_steps *self, abut_run *run, double stop,
                           abut_error *err) {
    if (!suits(self->pieces)) return false;
    if (!self->linear) begin(self, run, err);
    for (; abut_ok(err); self->level++) {
        const double h = self->longest / (1 << self->level), place = run->now->time / h;
        const int64_t taken = (int64_t)(place + 0.5);
        const double end = (double)(taken + 1) * h;
        if (fabs(place - (double)taken) > ABUT_SAME_TIME || end > stop + ABUT_SAME_TIME * h) break;
        run->next->time = end > stop - ABUT_SAME_TIME * h ? stop : end;
        const double ratio = try_step(self, run, err);
        if (ratio <= 1) {
            take_step(self, run, err);
            /* Twice the step has eight times the error, and must start on its own grid. */
            if (ratio < 1.0 / 8 && self->level > 0 && taken % 2 == 1) self->level--;
            return true;
        }
        run->result->stats.rejected++;
        if (self->level == ABUT_LEVELS - 1 || isinf(ratio)) break;
    }
    return false;
}
