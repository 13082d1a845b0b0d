#include "solve/adaptive/exact_bound.h"

/* How far past its chord a value is taken to reach, in bulges: generous, as the step is long. */
static const double MARGIN = 1.5;

static abut_box box_in(void *parent, int64_t size, int64_t watched, abut_error *err) {
    const abut_box box = {abut_lanes_in(parent, size, err), abut_lanes_in(parent, watched, err),
                          abut_lanes_in(parent, watched, err)};
    if (!abut_ok(err)) return box;
    abut_fill(watched, -INFINITY, box.low);
    abut_fill(watched, INFINITY, box.high);
    return box;
}

abut_exact_bound *abut_exact_bound_new(const abut_piecewise *pieces, abut_error *err) {
    ABUT_LOCAL abut_exact_bound *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    const int64_t size = abut_padded(2 * pieces->dyn->n + pieces->dyn->drives),
                  watched = abut_padded(pieces->watched);
    self->pieces = pieces;
    self->peaks = abut_lanes_in(self, watched, err);
    self->part = box_in(self, size, watched, err);
    self->whole = box_in(self, size, watched, err);
    self->bulges = abut_lanes_in(self, watched, err);
    self->series = abut_expansion_in(self, pieces->dyn, err);
    if (!abut_ok(err)) return NULL;
    abut_fill(watched, INFINITY, self->peaks);
    return abut_deliver(self, err);
}

void abut_exact_bound_begin(abut_exact_bound *self, const double *peaks) {
    const int32_t channels = self->pieces->dyn->probe->count;
    abut_copy(channels, peaks, self->peaks);
    abut_fill(self->tracked - channels, INFINITY, self->peaks + channels);
    self->tracked = channels;
    self->part.starts_safe = self->whole.starts_safe = false;
}

void abut_exact_bound_track(abut_exact_bound *self, int32_t j, double value) {
    self->peaks[j] = fabs(value);
    self->tracked = abut_more(self->tracked, j + 1);
}

/* The range of a value within the step, by the parabola through its three points. */
typedef struct {
    double bottom, top;
    bool turns;
} range;

static ABUT_INLINE range range_of(double start, double rise, double bulge) {
    const bool turns = 4 * MARGIN * fabs(bulge) > fabs(rise);
    const double reach = turns ? MARGIN * fabs(bulge) : 0;
    return (range){abut_min(start, start + rise) - reach, abut_max(start, start + rise) + reach,
                   turns};
}

static ABUT_INLINE bool within_bounds(const abut_exact_bound *self, const abut_exact_step *step) {
    const double *values = step->values, *rises = step->rises, *bulges = self->bulges;
    const double *lower = self->pieces->lower, *upper = self->pieces->upper;
    int64_t doubts = 0;
#pragma omp simd reduction(| : doubts)
    for (int32_t j = 0; j < abut_padded(self->pieces->watched); j++) {
        const range r = range_of(values[j], rises[j], bulges[j]);
        doubts |= (r.top > upper[j]) | (r.bottom < lower[j]);
    }
    return doubts == 0;
}

/* Raises the peaks to the end of the step, and returns whether one could be higher within it. */
static ABUT_INLINE bool raise_peaks_to_end(const abut_exact_bound *self,
                                           const abut_exact_step *step) {
    const double *values = step->values, *rises = step->rises, *bulges = self->bulges;
    double *peaks = self->peaks;
    int64_t doubts = 0;
#pragma omp simd reduction(| : doubts)
    for (int32_t j = 0; j < abut_padded(self->tracked); j++) {
        const range r = range_of(values[j], rises[j], bulges[j]);
        peaks[j] = abut_max(peaks[j], fabs(values[j] + rises[j]));
        doubts |= r.turns & (abut_max(r.top, -r.bottom) > peaks[j]);
    }
    return doubts != 0;
}

/* For a step that has been expanded. */
static void raise_peaks_within(const abut_exact_bound *self, const abut_exact_step *step) {
    for (int32_t j = 0; j < self->tracked; j++) {
        const range r = range_of(step->values[j], step->rises[j], self->bulges[j]);
        if (r.turns && abut_max(r.top, -r.bottom) > self->peaks[j])
            self->peaks[j] =
                abut_max(self->peaks[j], abut_expansion_peak(&self->series, j, step->values[j]));
    }
}

/* The box leaves z room to grow, and shrinks slowly as the motion dies down. The next step starts
 * from the values plus `onward` times their rises. */
static ABUT_INLINE void refit(const abut_exact_bound *self, const abut_exact_step *step,
                              const abut_stride *stride, double onward, abut_box *box) {
    const double room = 2, decay = 0.97;
    const double *z = step->z, *values = step->values, *rises = step->rises, *peaks = self->peaks;
    const double *lower = self->pieces->lower, *upper = self->pieces->upper, *most = self->bulges;
    double *sizes = box->sizes, *low = box->low, *high = box->high;
    int64_t doubts = 0;
#pragma omp simd
    for (int32_t k = 0; k < step->by->A.rows; k++)
        sizes[k] = abut_max(room * fabs(z[k]), decay * sizes[k]);
    abut_panel_product(&stride->reach, sizes, self->bulges);
#pragma omp simd reduction(| : doubts)
    for (int32_t j = 0; j < abut_padded(self->pieces->watched); j++) {
        const double start = values[j] + onward * rises[j];
        low[j] = abut_max(lower[j], -peaks[j]) + MARGIN * most[j];
        high[j] = abut_min(upper[j], peaks[j]) - MARGIN * most[j];
        doubts |= (start > high[j]) | (start < low[j]);
    }
    box->starts_safe = doubts == 0;
}

ABUT_VECTORISED ABUT_FUSED static bool inspect(abut_exact_bound *self,
                                               const abut_exact_step *step) {
    abut_panel_product(&step->by->bulge, step->z, self->bulges);
    if (!within_bounds(self, step)) return false;
    if (raise_peaks_to_end(self, step)) {
        abut_expand(&self->series, step->by, step->z, step->by->step);
        raise_peaks_within(self, step);
    }
    refit(self, step, &step->by->part, 1, &self->part);
    return true;
}

bool abut_exact_bound_inspect(abut_exact_bound *self, const abut_exact_step *step) {
    return inspect(self, step);
}

/* Of a step that has been expanded; 0 if it could pass a limit. */
static double first_event(const abut_exact_bound *self, const abut_exact_step *step) {
    const abut_piecewise *pieces = self->pieces;
    double first = INFINITY;
    for (int32_t j = 0; j < pieces->watched; j++) {
        const double start = step->values[j], lower = pieces->lower[j], upper = pieces->upper[j];
        const range r = range_of(start, step->rises[j], self->bulges[j]);
        if (r.top <= upper && r.bottom >= lower) continue;
        if (j < pieces->outputs) return 0;
        if (r.top > upper)
            first = abut_min(first, abut_expansion_crossing(&self->series, j, start, upper, 1));
        if (r.bottom < lower)
            first = abut_min(first, abut_expansion_crossing(&self->series, j, start, lower, -1));
    }
    return first;
}

/* Events that crowd together are left to the general method, which knows how to get past them. */
ABUT_VECTORISED static double cut(abut_exact_bound *self, const abut_exact_step *step,
                                  double length, double *changes) {
    const double crowded = 1e-3;
    abut_expand(&self->series, step->by, step->z, length);
    abut_expansion_sum(&self->series, changes, self->bulges);
    const double first = within_bounds(self, step) ? INFINITY : first_event(self, step);
    if (first * length < crowded * step->by->step) return 0;
    if (first < 1) {
        abut_expansion_shorten(&self->series, first);
        abut_expansion_sum(&self->series, changes, self->bulges);
    }
    return first;
}

double abut_exact_bound_cut(abut_exact_bound *self, const abut_exact_step *step, double length,
                            double *changes) {
    return cut(self, step, length, changes);
}

void abut_exact_bound_accept_cut(abut_exact_bound *self, const abut_exact_step *step) {
    if (raise_peaks_to_end(self, step)) raise_peaks_within(self, step);
    self->part.starts_safe = self->whole.starts_safe = false;
}

ABUT_VECTORISED ABUT_FUSED static void fit_whole(abut_exact_bound *self,
                                                 const abut_exact_step *step) {
    refit(self, step, &step->by->whole, 0, &self->whole);
}

bool abut_exact_bound_fit_whole(abut_exact_bound *self, const abut_exact_step *step) {
    fit_whole(self, step);
    return self->whole.starts_safe;
}
