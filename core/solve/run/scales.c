#include "solve/run/scales.h"

#include "matrix/product.h"
#include "solve/run/parts.h"

#include <float.h>

enum { KINDS = ABUT_ACCELERATION + 1 };

/* A channel that stays under this share of what the motion could make of it is judged as if it were
 * that large: it may be nothing but rounding, as the twist of a symmetric building is. */
static const double NEGLIGIBLE = 1e-3;

/* A channel could be as large as `gain` times one of the scales. */
typedef struct {
    int32_t part;
    abut_quantity quantity;
    double gain;
} source;

struct abut_scales {
    const abut_dynamics *dyn;
    const double *peaks;
    const abut_parts *parts;
    double *masses;
    double *kept[KINDS], *trial[KINDS], *sums; /* squares, for each part */
    source *sources;                           /* for each channel */
};

static void square_by_part(const abut_scales *self, const double *x, double *sums) {
    const double *masses = self->masses;
    double whole = 0;
    if (self->parts->count == 1) {
#pragma omp simd reduction(+ : whole)
        for (int32_t i = 0; i < self->dyn->n; i++) whole += masses[i] * x[i] * x[i];
        *sums = whole;
        return;
    }
    abut_fill(self->parts->count, 0, sums);
    for (int32_t i = 0; i < self->dyn->n; i++) sums[self->parts->of[i]] += masses[i] * x[i] * x[i];
}

static void expect_at_least(const abut_scales *self, abut_quantity quantity, double factor) {
    for (int32_t p = 0; p < self->parts->count; p++)
        self->trial[quantity][p] = self->kept[quantity][p] =
            abut_max(self->kept[quantity][p], factor * fabs(self->sums[p]));
}

/* The motion that an acceleration, whose squares are in `sums`, would make in a time. */
static void expect_for(const abut_scales *self, double share, double time) {
    expect_at_least(self, ABUT_ACCELERATION, pow(share, 2));
    expect_at_least(self, ABUT_VELOCITY, pow(share * time, 2));
    expect_at_least(self, ABUT_DISPLACEMENT, pow(share * time * time, 2));
}

static void expect_force(const abut_scales *self, abut_entries force, double share, double time) {
    abut_fill(self->parts->count, 0, self->sums);
    for (int32_t k = 0; k < force.count; k++) {
        const int32_t i = abut_row_of(force, k);
        if (self->masses[i] > 0)
            self->sums[self->parts->of[i]] += force.values[k] * force.values[k] / self->masses[i];
    }
    expect_for(self, share, time);
}

/* An enforced DOF may have no mass itself, so it is taken to shake its part, a very little. */
static void expect_enforced(const abut_scales *self, abut_drive drive, double time) {
    abut_fill(self->parts->count, 0, self->sums);
    if (drive.dofs->count == 0) return;
    const int32_t part = self->parts->of[drive.dofs->at[0]];
    for (int32_t i = 0; i < self->dyn->n; i++)
        if (self->parts->of[i] == part)
            self->sums[part] = abut_max(self->sums[part], self->masses[i]);
    const double acceleration =
        abut_signal_peak(drive.signal) * pow(time, (int32_t)drive.quantity - 2);
    expect_for(self, 1e-6 * acceleration, time);
}

void abut_expect_work(abut_scales *scales, const double *force, const double *displacement) {
    abut_fill(scales->parts->count, 0, scales->sums);
    for (int32_t i = 0; i < scales->dyn->n; i++)
        scales->sums[scales->parts->of[i]] += force[i] * displacement[i];
    expect_at_least(scales, ABUT_VELOCITY, 1);
}

/* Each guess is meant to be too small. Forces that cancel in the rest state leave rounding. */
static void expect(abut_scales *self, const abut_run *run, double rate) {
    const abut_dynamics *dyn = run->dyn;
    const double quickest = 1 / abut_max(rate, 1 / run->grid);
    for (int32_t d = 0; d < dyn->drives; d++) {
        const double time =
            abut_min(abut_signal_resolution(dyn->signals[d]), run->options.duration);
        if (run->options.drives[d].dofs)
            expect_enforced(self, run->options.drives[d], time);
        else
            expect_force(self, abut_entries_of(dyn->loads, d),
                         abut_signal_peak(dyn->signals[d]) / 10, abut_min(time, quickest));
    }
    const double rounding = 1e4 * DBL_EPSILON / abut_min(abut_or(run->options.tolerance, 1), 1e-6);
    expect_force(self, abut_entries_of(dyn->model->standing, 0), abut_min(rounding, 1), quickest);
    expect_force(self, (abut_entries){dyn->n, NULL, run->now->net}, 0.1, quickest);
    abut_expect_work(self, run->now->net, run->now->u);
}

/* The force in a link's component that would give an acceleration of unit size. */
static source force_source(const abut_scales *self, int32_t component) {
    const abut_entries row = abut_entries_of(self->dyn->map, component);
    source found = {.quantity = ABUT_ACCELERATION};
    double squared = 0;
    for (int32_t k = 0; k < row.count; k++) {
        const int32_t i = abut_row_of(row, k);
        if (row.values[k] != 0) found.part = self->parts->of[i];
        if (self->masses[i] > 0) squared += row.values[k] * row.values[k] / self->masses[i];
    }
    found.gain = squared > 0 ? 1 / sqrt(squared) : 0;
    return found;
}

static source source_of(const abut_scales *self, abut_entries weights) {
    const int32_t n = self->dyn->n, forces = 3 * n + self->dyn->drives;
    source largest = {0};
    for (int32_t k = 0; k < weights.count; k++) {
        const int32_t row = abut_row_of(weights, k), i = row % n;
        source one = row >= forces ? force_source(self, row - forces) : (source){0};
        if (row < 3 * n && self->masses[i] > 0)
            one = (source){self->parts->of[i], (abut_quantity)(row / n), 1 / sqrt(self->masses[i])};
        one.gain *= fabs(weights.values[k]);
        if (one.gain > largest.gain) largest = one;
    }
    return largest;
}

abut_scales *abut_scales_new(const abut_run *run, double rate, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    ABUT_LOCAL abut_scales *self = abut_new(sizeof *self, NULL, err);
    const abut_parts *parts = abut_adopt(self, abut_parts_of(dyn, err), err);
    if (!parts) return NULL;
    *self = (abut_scales){dyn, run->result->peaks->values, parts};
    self->masses = abut_array_in(self, dyn->n, sizeof(double), err);
    self->sums = abut_array_in(self, (2 * KINDS + 1) * (int64_t)parts->count, sizeof(double), err);
    self->sources = abut_array_in(self, dyn->channels, sizeof(source), err);
    if (!abut_ok(err)) return NULL;
    for (int64_t k = 0; k < KINDS; k++) {
        self->kept[k] = self->sums + (1 + k) * parts->count;
        self->trial[k] = self->kept[k] + KINDS * parts->count;
    }
    for (int32_t i = 0; i < dyn->n; i++) self->masses[i] = abut_get(dyn->M, i, i);
    for (int32_t j = 0; j < dyn->probe->count; j++)
        self->sources[dyn->summaries + j] = source_of(self, abut_entries_of(dyn->probe->rows, j));
    expect(self, run, rate);
    return abut_retain(self);
}

void abut_raise_scale(abut_scales *scales, abut_quantity quantity, const double *value) {
    double *trial = scales->trial[quantity];
    square_by_part(scales, value, trial);
    for (int32_t p = 0; p < scales->parts->count; p++)
        trial[p] = abut_max(scales->kept[quantity][p], trial[p]);
}

/* For the squares in `sums`. */
static double worst_ratio(const abut_scales *self, abut_quantity quantity) {
    const double *trial = self->trial[quantity];
    double worst = 0;
    for (int32_t p = 0; p < self->parts->count; p++) {
        if (!isfinite(trial[p] + self->sums[p])) return INFINITY;
        worst = abut_max(worst, self->sums[p] / (trial[p] + DBL_MIN));
    }
    return sqrt(worst);
}

double abut_relative_error(abut_scales *scales, abut_quantity quantity, const double *error,
                           const double *value) {
    abut_raise_scale(scales, quantity, value);
    square_by_part(scales, error, scales->sums);
    return worst_ratio(scales, quantity);
}

double abut_inertial_error(abut_scales *scales, abut_quantity quantity, const double *error) {
    const abut_dynamics *dyn = scales->dyn;
    abut_apply(dyn->M, error, dyn->scratch);
    abut_fill(scales->parts->count, 0, scales->sums);
    for (int32_t i = 0; i < dyn->n; i++)
        scales->sums[scales->parts->of[i]] += error[i] * dyn->scratch[i];
    return worst_ratio(scales, quantity);
}

void abut_accept_scales(abut_scales *scales) {
    for (int32_t k = 0; k < KINDS * scales->parts->count; k++)
        scales->kept[0][k] = scales->trial[0][k];
}

double abut_channel_scale(const abut_scales *scales, int32_t channel) {
    const source s = scales->sources[channel];
    const double peak = scales->peaks[channel], floor = NEGLIGIBLE * s.gain;
    const double squared = floor * floor * scales->trial[s.quantity][s.part];
    return peak * peak > squared ? peak : sqrt(squared) + DBL_MIN;
}

double abut_loss_scale(const abut_scales *scales, int32_t set) {
    const int32_t part = scales->sources[scales->dyn->summaries + set].part;
    return abut_max(scales->peaks[ABUT_SUMMARIES * set + ABUT_DISSIPATION],
                    NEGLIGIBLE * scales->trial[ABUT_VELOCITY][part] + DBL_MIN);
}
