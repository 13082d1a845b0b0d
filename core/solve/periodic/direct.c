/* The whole Jacobian, as one dense matrix. */
#include "solve/periodic/inverse.h"

#include <cblas.h>

typedef struct {
    abut_inverse base;
    const abut_equations *eq;
    const abut_matrix *M, *C, *K, *map; /* dense */
    double *J;
    lapack_int *pivots;
    double *active, *forces; /* B' for the active links, and B' times a term's tangents */
} direct;

static void add_block(const direct *self, int64_t row, int64_t col, double factor,
                      const abut_matrix *A) {
    const int64_t n = self->eq->n, size = self->eq->size;
    for (int32_t j = 0; j < n; j++)
        abut_axpy(n, factor, abut_column(A, j), self->J + (col * n + j) * size + row * n);
}

static void add_linear_part(const direct *self) {
    const abut_equations *eq = self->eq;
    add_block(self, 0, 0, 1, self->K);
    add_block(self, 0, 0, abut_tether(eq->omega), self->M);
    for (int32_t j = 1; j < eq->terms; j++) {
        const int32_t harmonic = (j + 1) / 2, partner = j % 2 ? j + 1 : j - 1;
        const double omega = harmonic * eq->omega, turn = j % 2 ? omega : -omega;
        add_block(self, j, j, 1, self->K);
        add_block(self, j, j, -omega * omega, self->M);
        add_block(self, j, partner, turn, self->C);
        add_block(self, j, partner, -turn * eq->decay, self->M);
    }
}

/* Adds the forces on the DOFs, as a series, for a unit of one column of a link's tangent. */
static void spread(const direct *self, const abut_loop *link, int64_t column, double *forces) {
    const int64_t n = self->eq->n, terms = self->eq->terms;
    const double *tangent = link->tangent + column * link->width * terms;
    for (int32_t c = 0; c < link->width; c++)
        for (int64_t j = 0; j < terms; j++)
            abut_axpy(n, tangent[c * terms + j], abut_column(self->map, link->first + c),
                      forces + j * n);
}

/* The columns of B' E B for one term of the motion. */
static void add_links(const direct *self, int64_t term) {
    const abut_equations *eq = self->eq;
    int32_t count = 0;
    for (int32_t i = 0; i < eq->loops->count; i++) {
        const abut_loop *link = &eq->loops->each[i];
        for (int32_t c = 0; link->active && c < link->width; c++, count++) {
            double *forces = self->forces + (int64_t)count * eq->series;
            abut_fill(eq->series, 0, forces);
            spread(self, link, (int64_t)c * eq->terms + term, forces);
            abut_copy(eq->n, abut_column(self->map, link->first + c),
                      self->active + (int64_t)count * eq->n);
        }
    }
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, eq->series, eq->n, count, 1, self->forces,
                eq->series, self->active, eq->n, 1, self->J + term * eq->n * eq->size, eq->size);
}

static int32_t factor(abut_inverse *inverse, abut_error *err) {
    const direct *self = (const direct *)inverse;
    const abut_equations *eq = self->eq;
    const int64_t size = eq->size, series = eq->series;
    if (!abut_ok(err)) return 0;
    abut_fill(size * size, 0, self->J);
    add_linear_part(self);
    for (int32_t term = 0; term < eq->terms; term++) add_links(self, term);
    for (int64_t k = 0; k < ABUT_SCALARS; k++) {
        abut_copy(series, eq->columns + k * series, self->J + (series + k) * size);
        cblas_dcopy(eq->size, eq->rows + k * size, 1, self->J + series + k, eq->size);
    }
    return abut_signed_lu(eq->size, self->J, self->pivots);
}

static void solve(abut_inverse *inverse, const double *weights, double *x, abut_error *err) {
    (void)weights;
    const direct *self = (const direct *)inverse;
    if (abut_ok(err)) abut_solve_lu(self->eq->size, self->J, self->pivots, x);
}

abut_inverse *abut_direct_inverse(abut_equations *eq, abut_error *err) {
    ABUT_LOCAL direct *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    const int64_t size = eq->size, components = eq->map->cols;
    *self = (direct){{factor, solve}, eq};
    self->M = abut_adopt(self, abut_to_dense(eq->M, err), err);
    self->C = abut_adopt(self, abut_to_dense(eq->C, err), err);
    self->K = abut_adopt(self, abut_to_dense(eq->K, err), err);
    self->map = abut_adopt(self, abut_to_dense(eq->map, err), err);
    self->J = abut_array_in(self, size * size, sizeof(double), err);
    self->pivots = abut_array_in(self, size, sizeof *self->pivots, err);
    self->active = abut_array_in(self, eq->n * components, sizeof(double), err);
    self->forces = abut_array_in(self, eq->series * components, sizeof(double), err);
    return abut_deliver(self, err);
}
