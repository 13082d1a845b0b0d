#include "solve/adaptive/propagator.h"

#include "matrix/small/exponential.h"

/* The derivatives by x of (v, a, 0), which is A, and of the watched values. The equations are
 * affine, so differences of unit size give them, and outputs need no second formulation. */
static void differentiate(const abut_piecewise *pieces, abut_moment *at, abut_matrix *A,
                          abut_matrix *W, abut_error *err) {
    const abut_dynamics *dyn = pieces->dyn;
    const int32_t n = dyn->n;
    ABUT_LOCAL double *base = abut_array(n + W->rows, sizeof *base, err);
    for (int32_t j = -1; j < A->cols && abut_ok(err); j++) {
        abut_fill(3 * (int64_t)n + dyn->drives, 0, at->u);
        if (j >= 0) *(j < 2 * n ? at->u + j : at->signals + (j - 2 * n)) = 1;
        abut_piecewise_evaluate(pieces, at, at, false, err);
        abut_observe(dyn, at);
        abut_read_guards(dyn->limits, at);
        abut_copy(n, at->a, j < 0 ? base : abut_column(A, j) + n);
        abut_copy(pieces->watched, abut_watched(pieces, at), j < 0 ? base + n : abut_column(W, j));
        if (j < 0) continue;
        abut_copy(n, at->v, abut_column(A, j));
        abut_axpy(n, -1, base, abut_column(A, j) + n);
        abut_axpy(W->rows, -1, base + n, abut_column(W, j));
    }
}

/* Gershgorin's bound on the highest frequency and on the fastest decay, scaled by the masses. */
static double fastest_rate(const abut_dynamics *dyn, const abut_matrix *A) {
    const int32_t n = dyn->n;
    double rate = 0;
    for (int32_t i = 0; i < n; i++) {
        double stiffness = 0, damping = 0;
        for (int32_t j = 0; j < n; j++) {
            const double mass = abut_get(dyn->M, j, j);
            const double scale = mass > 0 ? sqrt(abut_get(dyn->M, i, i) / mass) : 0;
            stiffness += scale * fabs(abut_get(A, n + i, j));
            damping += scale * fabs(abut_get(A, n + i, n + j));
        }
        rate = abut_max(rate, abut_max(sqrt(stiffness), damping));
    }
    return rate;
}

/* Each load's displacement changes at the rate L' v. */
static abut_matrix *with_loads(const abut_dynamics *dyn, const abut_matrix *A, abut_error *err) {
    abut_matrix *system = abut_resize(A, A->rows + dyn->drives, A->rows + dyn->drives, err);
    for (int32_t k = 0; system && k < dyn->drives; k++)
        for (int32_t i = 0; i < dyn->n; i++)
            abut_column(system, i)[A->rows + k] = abut_get(dyn->loads, i, k);
    return system;
}

/* Some rows of a matrix of that system, in the columns of z. */
static abut_matrix *rows_of(const abut_propagator *self, const abut_matrix *X, int32_t first,
                            int32_t count, abut_error *err) {
    abut_matrix *rows = abut_raw_dense(count, self->A.cols, err);
    for (int32_t j = 0; rows && j < rows->cols; j++)
        abut_copy(count, abut_column(X, j) + first, abut_column(rows, j));
    return rows;
}

static abut_matrix *rises_of(const abut_propagator *self, const abut_exponential *by,
                             abut_error *err) {
    if (!abut_ok(err)) return NULL;
    ABUT_LOCAL abut_matrix *Psi = rows_of(self, by->integral, 0, self->A.cols, err);
    return abut_inner(self->watched, Psi, err);
}

static abut_panel panel_of(abut_propagator *self, const abut_matrix *A, abut_error *err) {
    return abut_panel_in(self, 1, &A, err);
}

/* A small product takes the time of its longest sum, however many rows it has. */
static abut_panel powers_of(abut_propagator *self, const abut_matrix *A, abut_error *err) {
    if (!abut_ok(err)) return (abut_panel){0};
    const int32_t count = self->A.rows <= 16 ? 4 : self->A.rows <= 32 ? 2 : 1;
    if (count == 1) return self->A;
    ABUT_LOCAL abut_matrix *second = abut_multiply(A, A, err);
    ABUT_LOCAL abut_matrix *third = count > 2 ? abut_multiply(second, A, err) : NULL;
    ABUT_LOCAL abut_matrix *fourth = count > 2 ? abut_multiply(second, second, err) : NULL;
    return abut_panel_in(self, count, (const abut_matrix *[]){A, second, third, fourth}, err);
}

/* All but its reach. */
static abut_stride stride_of(abut_propagator *self, const abut_dynamics *dyn, double length,
                             const abut_exponential *by, const abut_matrix *rises,
                             abut_error *err) {
    if (!abut_ok(err)) return (abut_stride){0};
    const int32_t size = self->A.cols;
    ABUT_LOCAL abut_matrix *rates = rows_of(self, by->change, 0, 2 * dyn->n, err);
    ABUT_LOCAL abut_matrix *quads =
        rates ? abut_resize(rates, abut_whole_quads(rates->rows), size, err) : NULL;
    ABUT_LOCAL abut_matrix *integral = rows_of(self, by->integral, size, dyn->drives, err);
    ABUT_LOCAL abut_matrix *mean = abut_scale(1 / length, integral, err);
    ABUT_LOCAL abut_matrix *moved = rows_of(self, by->change, size, dyn->drives, err);
    ABUT_LOCAL abut_matrix *changes =
        abut_vcat(4, (const abut_matrix *[]){quads, rises, mean, moved}, err);
    ABUT_LOCAL abut_matrix *travel = rows_of(self, by->integral, 0, dyn->n, err);
    return (abut_stride){length, panel_of(self, changes, err), panel_of(self, travel, err)};
}

/* Makes each entry of the reach at least as large as that of `off_chord`. */
static void extend_reach(const abut_panel *reach, const abut_matrix *off_chord) {
    for (int32_t j = 0; j < reach->cols; j++) {
        double *column = abut_panel_column(reach, j);
        for (int32_t i = 0; i < off_chord->rows; i++)
            column[i] = abut_max(fabs(column[i]), fabs(abut_column(off_chord, j)[i]));
    }
}

void abut_propagator_add_part(abut_propagator *self, const abut_dynamics *dyn, abut_error *err) {
    const double length = self->step;
    ABUT_LOCAL abut_exponential *by = abut_exponential_of(self->system, length / 2, err);
    ABUT_LOCAL abut_matrix *halfway = rises_of(self, by, err);
    abut_double_exponential(by, err);
    ABUT_LOCAL abut_matrix *rises = rises_of(self, by, err);
    ABUT_LOCAL abut_matrix *bulge = abut_add(1, halfway, -0.5, rises, err);
    self->part = stride_of(self, dyn, length, by, rises, err);
    self->bulge = panel_of(self, bulge, err);
    self->part.reach = panel_of(self, bulge, err);
    if (abut_ok(err)) extend_reach(&self->part.reach, bulge);
}

abut_propagator *abut_propagator_new(const abut_piecewise *pieces, double interval,
                                     abut_moment *scratch, abut_error *err) {
    const double quarter_turn = 1.6;
    const abut_dynamics *dyn = pieces->dyn;
    const int32_t size = 2 * dyn->n + dyn->drives;
    ABUT_LOCAL abut_propagator *self = abut_new(sizeof *self, NULL, err);
    ABUT_LOCAL abut_matrix *A = abut_dense(size, size, err);
    ABUT_LOCAL abut_matrix *W = abut_dense(pieces->watched, size, err);
    double *stiffness = abut_array_in(self, dyn->end.component, sizeof(double), err);
    if (!abut_ok(err)) return NULL;
    abut_copy(dyn->end.component, pieces->stiffness, stiffness);
    differentiate(pieces, scratch, A, W, err);
    const double parts = abut_clamp(ceil(interval * fastest_rate(dyn, A) / quarter_turn), 1, 1e9);
    ABUT_LOCAL abut_matrix *watched = abut_transpose(W, err);
    *self = (abut_propagator){stiffness,
                              (int32_t)parts,
                              interval / parts,
                              .A = panel_of(self, A, err),
                              .watched = abut_adopt(self, abut_to_sparse(watched, err), err),
                              .system = abut_adopt(self, with_loads(dyn, A, err), err)};
    self->powers = powers_of(self, A, err);
    self->reading = abut_slices_in(self, self->watched, err);
    return abut_deliver(self, err);
}

/* The reach is taken at each half of a part. There the rises obey R(t + s) = R(t) exp(A s) + R(s).
 */
void abut_propagator_add_whole(abut_propagator *self, const abut_dynamics *dyn, abut_error *err) {
    const double half = self->step / 2, length = self->parts * self->step;
    ABUT_LOCAL abut_exponential *by = abut_exponential_of(self->system, length, err);
    ABUT_LOCAL abut_exponential *by_half = abut_exponential_of(self->system, half, err);
    ABUT_LOCAL abut_matrix *rises = rises_of(self, by, err);
    ABUT_LOCAL abut_matrix *first = rises_of(self, by_half, err);
    if (!abut_ok(err)) return;
    ABUT_LOCAL abut_matrix *change = rows_of(self, by_half->change, 0, self->A.cols, err);
    ABUT_LOCAL abut_matrix *so_far = abut_dense(rises->rows, rises->cols, err);
    abut_stride whole = stride_of(self, dyn, length, by, rises, err);
    whole.reach = panel_of(self, so_far, err);
    for (int32_t k = 1; k < 2 * self->parts; k++) {
        ABUT_LOCAL abut_matrix *gain = abut_multiply(so_far, change, err);
        if (!gain) return;
        abut_axpy(abut_stored(gain), 1, first->values, gain->values);
        abut_axpy(abut_stored(gain), 1, gain->values, so_far->values);
        ABUT_LOCAL abut_matrix *off_chord = abut_add(1, so_far, -k * half / length, rises, err);
        if (off_chord) extend_reach(&whole.reach, off_chord);
    }
    if (abut_ok(err)) self->whole = whole;
}
