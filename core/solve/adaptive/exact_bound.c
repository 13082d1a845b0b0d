#include "solve/adaptive/exact_bound.h"

#include "matrix/product.h"

/* A step turns the fastest mode by at most 1.6, and 1.6^13 / 13! is 7e-8. */
enum { TERMS = 12 };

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
    self->series = abut_lanes_in(self, TERMS * size, err);
    if (!abut_ok(err)) return NULL;
    abut_fill(watched, INFINITY, self->peaks);
    return abut_deliver(self, err);
}

void abut_exact_bound_begin(abut_exact_bound *self, const double *peaks) {
    abut_copy(self->pieces->dyn->probe->count, peaks, self->peaks);
    self->part.starts_safe = self->whole.starts_safe = false;
}

/* The Taylor series of x, in the share of the step: its kth term, from 1, is h^k A^(k-1) z / k!. */
static ABUT_INLINE void expand(const abut_exact_bound *self, const abut_exact_step *step) {
    const abut_panel *A = &step->by->A;
    double *term = self->series;
    abut_copy(A->rows, step->z, term);
    for (int32_t k = 1; k <= TERMS; k++, term += A->rows) {
        const double scale = step->by->part.length / k;
        for (int32_t i = 0; i < A->rows; i += 4) ABUT_QUAD(term, i) *= scale;
        if (k < TERMS) abut_panel_product(A, term, term + A->rows);
    }
}

/* The largest magnitude on [0, 1]: the best of a few points, polished by Newton's method. */
static double largest_of(const double terms[TERMS + 1]) {
    double values[ABUT_LANES] = {0}, place = 0, largest = 0;
    for (int32_t k = TERMS; k >= 0; k--)
        for (int32_t i = 0; i < ABUT_LANES; i++)
            values[i] = values[i] * (i / (ABUT_LANES - 1.0)) + terms[k];
    for (int32_t i = 0; i < ABUT_LANES; i++) {
        if (fabs(values[i]) > largest) place = i / (ABUT_LANES - 1.0);
        largest = abut_max(largest, fabs(values[i]));
    }
    for (int32_t turn = 0; turn < 3; turn++) {
        double value = 0, slope = 0, half_curvature = 0;
        for (int32_t k = TERMS; k >= 0; k--) {
            half_curvature = half_curvature * place + slope;
            slope = slope * place + value;
            value = value * place + terms[k];
        }
        largest = abut_max(largest, fabs(value));
        if (value * half_curvature >= 0) break;
        place = abut_clamp(place - slope / (2 * half_curvature), 0, 1);
    }
    return largest;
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
    for (int32_t j = 0; j < self->pieces->watched; j++) {
        const range r = range_of(values[j], rises[j], bulges[j]);
        doubts |= (r.top > upper[j]) | (r.bottom < lower[j]);
    }
    return doubts == 0;
}

/* The peak of watched value j within a step that has been expanded. */
static ABUT_INLINE double peak_of(const abut_exact_bound *self, const abut_exact_step *step,
                                  int32_t j) {
    const abut_panel *A = &step->by->A;
    double terms[TERMS + 1] = {step->values[j]};
    for (int64_t k = 0; k < TERMS; k++)
        terms[k + 1] = abut_column_dot(step->by->watched, j, self->series + k * A->rows);
    return largest_of(terms);
}

static ABUT_INLINE void raise_peaks(const abut_exact_bound *self, const abut_exact_step *step) {
    bool expanded = false;
    for (int32_t j = 0; j < self->pieces->dyn->probe->count; j++) {
        const range r = range_of(step->values[j], step->rises[j], self->bulges[j]);
        if (abut_max(r.top, -r.bottom) <= self->peaks[j]) continue;
        self->peaks[j] = abut_max(self->peaks[j], fabs(step->values[j] + step->rises[j]));
        if (!r.turns) continue;
        if (!expanded) expand(self, step);
        expanded = true;
        self->peaks[j] = abut_max(self->peaks[j], peak_of(self, step, j));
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
    for (int32_t j = 0; j < self->pieces->watched; j++) {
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
    raise_peaks(self, step);
    refit(self, step, &step->by->part, 1, &self->part);
    return true;
}

bool abut_exact_bound_inspect(abut_exact_bound *self, const abut_exact_step *step) {
    return inspect(self, step);
}

ABUT_VECTORISED ABUT_FUSED static void fit_whole(abut_exact_bound *self,
                                                 const abut_exact_step *step) {
    refit(self, step, &step->by->whole, 0, &self->whole);
}

bool abut_exact_bound_fit_whole(abut_exact_bound *self, const abut_exact_step *step) {
    fit_whole(self, step);
    return self->whole.starts_safe;
}
