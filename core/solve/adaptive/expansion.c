#include "solve/adaptive/expansion.h"

#include "matrix/product.h"
#include "solve/run/events.h"

abut_expansion abut_expansion_in(void *parent, const abut_dynamics *dyn, abut_error *err) {
    const int64_t size = abut_padded(2 * dyn->n + dyn->drives);
    return (abut_expansion){dyn, .terms = abut_lanes_in(parent, (ABUT_TERMS + 1) * size, err),
                            .whole = abut_lanes_in(parent, size, err),
                            .mean = abut_lanes_in(parent, size, err),
                            .off_chord = abut_lanes_in(parent, size, err)};
}

static ABUT_INLINE double *term_of(const abut_expansion *self, int64_t k) {
    return self->terms + (k - 1) * self->by->A.rows;
}

static ABUT_INLINE void scale_term(const abut_expansion *self, int32_t k, double factor) {
    double *term = term_of(self, k);
    for (int32_t i = 0; i < self->by->A.rows; i += 4) ABUT_QUAD(term, i) *= factor;
}

ABUT_VECTORISED ABUT_FUSED static void expand(const abut_expansion *self, const double *z) {
    abut_copy(self->by->A.rows, z, self->terms);
    for (int32_t k = 1; k < ABUT_TERMS; k += self->by->powers.rows / self->by->A.rows)
        abut_panel_product(&self->by->powers, term_of(self, k), term_of(self, k + 1));
    double factor = 1;
#pragma GCC unroll 12
    for (int32_t k = 1; k <= ABUT_TERMS; k++)
        scale_term(self, k, factor *= self->length * (1.0 / k));
}

void abut_expand(abut_expansion *self, const abut_propagator *by, const double *z, double length) {
    self->by = by;
    self->length = length;
    expand(self, z);
}

void abut_expansion_shorten(abut_expansion *self, double share) {
    double power = 1;
    for (int32_t k = 1; k <= ABUT_TERMS; k++) scale_term(self, k, power *= share);
    self->length *= share;
}

static ABUT_INLINE void sum_terms(const abut_expansion *self) {
    for (int32_t i = 0; i < self->by->A.rows; i += 4) {
        abut_quad whole = {0}, mean = {0}, off_chord = {0};
#pragma GCC unroll 12
        for (int32_t k = ABUT_TERMS; k >= 1; k--) {
            const abut_quad term = ABUT_QUAD(term_of(self, k), i);
            whole += term;
            mean += term * (1.0 / (k + 1));
            off_chord += term * (1.0 / (1 << k) - 0.5);
        }
        ABUT_QUAD(self->whole, i) = whole;
        ABUT_QUAD(self->mean, i) = mean;
        ABUT_QUAD(self->off_chord, i) = off_chord;
    }
}

/* z is the slope of x, so it changes by A times the change in x. */
ABUT_VECTORISED ABUT_FUSED static void sum(const abut_expansion *self, double *changes,
                                           double *bulges) {
    const abut_dynamics *dyn = self->dyn;
    double *rises = changes + abut_whole_quads(2 * dyn->n);
    double *mean = rises + self->by->watched->cols;
    sum_terms(self);
    abut_panel_product(&self->by->A, self->whole, changes);
    abut_slices_product(&self->by->reading, self->whole, rises);
    abut_slices_product(&self->by->reading, self->off_chord, bulges);
    abut_gather(dyn->loads, self->mean, mean);
    abut_gather(dyn->loads, self->whole, mean + dyn->drives);
}

void abut_expansion_sum(const abut_expansion *self, double *changes, double *bulges) {
    sum(self, changes, bulges);
}

typedef struct {
    double terms[ABUT_TERMS + 1];
} polynomial;

static polynomial polynomial_of(const abut_expansion *self, int32_t j, double start, double side) {
    polynomial p = {{side * start}};
    const abut_entries row = abut_entries_of(self->by->watched, j);
    for (int32_t e = 0; e < row.count; e++)
        for (int32_t k = 1; k <= ABUT_TERMS; k++)
            p.terms[k] += side * row.values[e] * term_of(self, k)[abut_row_of(row, e)];
    return p;
}

enum { POINTS = 8 };

/* At the ends of so many equal parts of [0, 1]. */
ABUT_VECTORISED ABUT_FUSED static void tabulate(const polynomial *p, double values[POINTS + 1]) {
    const abut_quad early = (abut_quad){1, 2, 3, 4} / POINTS, late = early + 0.5;
    abut_quad first = {0}, second = {0};
    for (int32_t k = ABUT_TERMS; k >= 0; k--) {
        first = first * early + p->terms[k];
        second = second * late + p->terms[k];
    }
    values[0] = p->terms[0];
    ABUT_QUAD(values, 1) = first;
    ABUT_QUAD(values, 5) = second;
}

/* The best of a few points, polished by Newton's method. */
double abut_expansion_peak(const abut_expansion *self, int32_t j, double start) {
    const polynomial p = polynomial_of(self, j, start, 1);
    double values[POINTS + 1], place = 0, largest = 0;
    tabulate(&p, values);
    for (int32_t i = 0; i <= POINTS; i++) {
        if (fabs(values[i]) > largest) place = (double)i / POINTS;
        largest = abut_max(largest, fabs(values[i]));
    }
    for (int32_t turn = 0; turn < 3; turn++) {
        double value = 0, slope = 0, half_curvature = 0;
        for (int32_t k = ABUT_TERMS; k >= 0; k--) {
            half_curvature = half_curvature * place + slope;
            slope = slope * place + value;
            value = value * place + p.terms[k];
        }
        largest = abut_max(largest, fabs(value));
        const double better = abut_clamp(place - slope / (2 * half_curvature), 0, 1);
        if (value * half_curvature >= 0 || fabs(better - place) < 1e-5) break;
        place = better;
    }
    return largest;
}

typedef struct {
    const polynomial *p;
    double from, span;
} section;

static double value_at(double share, void *context) {
    const section *s = context;
    const double x = s->from + share * s->span, square = x * x, *terms = s->p->terms;
    double even = terms[ABUT_TERMS], odd = 0;
    for (int32_t k = ABUT_TERMS - 2; k >= 0; k -= 2) {
        even = even * square + terms[k];
        odd = odd * square + terms[k + 1];
    }
    return even + x * odd;
}

double abut_expansion_crossing(const abut_expansion *self, int32_t j, double start, double bound,
                               double side) {
    const polynomial excess = polynomial_of(self, j, start - bound, side);
    double values[POINTS + 1];
    tabulate(&excess, values);
    for (int32_t i = 0; i < POINTS; i += 2) {
        const abut_course y = {values[i], values[i + 1], values[i + 2]};
        if (abut_max(y.start, y.end) + abut_reach(y) <= 0) continue;
        section s = {&excess, (double)i / POINTS, 2.0 / POINTS};
        const double share = abut_first_crossing(value_at, &s, y);
        if (share <= 1) return s.from + share * s.span;
    }
    return INFINITY;
}
