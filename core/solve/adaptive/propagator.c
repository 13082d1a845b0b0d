#include "solve/adaptive/propagator.h"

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

/* alpha B + beta A X */
static abut_matrix *plus_product(double alpha, const abut_matrix *B, double beta,
                                 const abut_matrix *A, const abut_matrix *X, abut_error *err) {
    ABUT_LOCAL abut_matrix *product = abut_multiply(A, X, err);
    return abut_add(alpha, B, beta, product, err);
}

/* Psi(t) by its series, which converges fast since t times the fastest rate is below a half. */
static abut_matrix *integrated_exponential(const abut_matrix *A, const abut_matrix *I, double t,
                                           abut_error *err) {
    enum { TERMS = 14 };
    abut_matrix *sum = abut_scale(t, I, err);
    for (int32_t k = TERMS; k > 1; k--) abut_replace(&sum, plus_product(t, I, t / k, A, sum, err));
    return sum;
}

static abut_matrix *top_rows(const abut_matrix *A, int32_t rows, abut_error *err) {
    return abut_ok(err) ? abut_resize(A, rows, A->cols, err) : NULL;
}

typedef struct {
    abut_matrix *half, *whole; /* Psi(h/2) and Psi(h) */
    abut_matrix *mean, *loss;  /* the mean of Psi, and the integral of exp(A t)' C exp(A t) */
} integrals;

/* Walks the step in quarters, summing by Boole's rule. */
static integrals *integrate(const abut_dynamics *dyn, const abut_matrix *A, double h,
                            abut_error *err) {
    static const double weights[] = {7.0 / 90, 32.0 / 90, 12.0 / 90, 32.0 / 90, 7.0 / 90};
    ABUT_LOCAL integrals *sums = abut_new(sizeof *sums, NULL, err);
    ABUT_LOCAL abut_matrix *I = abut_diagonal(A->rows, NULL, err);
    ABUT_LOCAL abut_matrix *C = abut_resize(dyn->C, A->rows, A->rows, err);
    ABUT_LOCAL abut_matrix *quarter = integrated_exponential(A, I, h / 4, err);
    ABUT_LOCAL abut_matrix *Psi = abut_dense(A->rows, A->rows, err);
    ABUT_LOCAL abut_matrix *mean = abut_retain(Psi);
    ABUT_LOCAL abut_matrix *loss = abut_retain(Psi);
    for (int32_t k = 0; k <= 4 && abut_ok(err); k++) {
        ABUT_LOCAL abut_matrix *E = plus_product(1, I, 1, A, Psi, err);
        ABUT_LOCAL abut_matrix *EC = abut_inner(E, C, err);
        abut_replace(&loss, plus_product(1, loss, h * weights[k], EC, E, err));
        abut_replace(&mean, abut_add(1, mean, weights[k], Psi, err));
        if (k == 2) sums->half = abut_adopt(sums, abut_retain(Psi), err);
        if (k < 4) abut_replace(&Psi, plus_product(1, Psi, 1, E, quarter, err));
    }
    if (!abut_ok(err)) return NULL;
    sums->whole = abut_adopt(sums, abut_retain(Psi), err);
    sums->mean = abut_adopt(sums, abut_retain(mean), err);
    sums->loss = abut_adopt(sums, abut_retain(loss), err);
    return abut_deliver(sums, err);
}

static abut_panel panel_of(abut_propagator *self, const abut_matrix *A, abut_error *err) {
    return abut_panel_in(self, 1, &A, err);
}

static void lay_out_step(abut_propagator *self, const abut_dynamics *dyn, const abut_matrix *A,
                         const abut_matrix *W, const integrals *sums, abut_error *err) {
    ABUT_LOCAL abut_matrix *moved = top_rows(sums->whole, dyn->n, err);
    ABUT_LOCAL abut_matrix *mean = top_rows(sums->mean, dyn->n, err);
    ABUT_LOCAL abut_matrix *slopes = abut_multiply(A, sums->whole, err);
    ABUT_LOCAL abut_matrix *rises = abut_multiply(W, sums->whole, err);
    ABUT_LOCAL abut_matrix *loads_mean = abut_inner(dyn->loads, mean, err);
    ABUT_LOCAL abut_matrix *loads_moved = abut_inner(dyn->loads, moved, err);
    ABUT_LOCAL abut_matrix *rates = top_rows(slopes, 2 * dyn->n, err);
    ABUT_LOCAL abut_matrix *changes = abut_vcat(
        5, (const abut_matrix *[]){sums->loss, loads_mean, loads_moved, rises, rates}, err);
    self->changes = panel_of(self, changes, err);
    self->travel = panel_of(self, moved, err);
}

static void lay_out_bulge(abut_propagator *self, const abut_matrix *W, const integrals *sums,
                          abut_error *err) {
    ABUT_LOCAL abut_matrix *off_chord = abut_add(1, sums->half, -0.5, sums->whole, err);
    ABUT_LOCAL abut_matrix *bulge = abut_multiply(W, off_chord, err);
    self->bulge = panel_of(self, bulge, err);
    self->abs_bulge = panel_of(self, bulge, err);
    for (int32_t i = 0; abut_ok(err) && i < self->bulge.rows * self->bulge.cols; i++)
        self->abs_bulge.values[i] = fabs(self->bulge.values[i]);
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
    const double step =
        interval / abut_max(1, ceil(interval * fastest_rate(dyn, A) / quarter_turn));
    ABUT_LOCAL integrals *sums = integrate(dyn, A, step, err);
    if (!sums) return NULL;
    ABUT_LOCAL abut_matrix *watched = abut_transpose(W, err);
    *self = (abut_propagator){stiffness, step, .A = panel_of(self, A, err),
                              .watched = abut_adopt(self, abut_to_sparse(watched, err), err)};
    lay_out_step(self, dyn, A, W, sums, err);
    lay_out_bulge(self, W, sums, err);
    return abut_deliver(self, err);
}
