#include "solve/newton/krylov.h"

#include "matrix/gmres.h"
#include "matrix/product.h"

struct abut_krylov_update {
    const abut_changes *changes;
    abut_factor *factor;
    abut_matrix packed; /* the columns of B' that have changed, side by side */
    double *weights;    /* the diagonal of A, which makes the norm one of energy, roughly */
    double *solution;
};

abut_krylov_update *abut_krylov_update_new(const abut_changes *changes, abut_error *err) {
    ABUT_LOCAL abut_krylov_update *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    const abut_matrix *map = changes->map;
    self->changes = changes;
    self->packed.rows = map->rows;
    self->packed.values =
        abut_adopt(self, abut_raw_array(abut_stored(map), sizeof(double), err), err);
    self->weights = abut_array_in(self, map->rows, sizeof(double), err);
    self->solution = abut_array_in(self, map->rows, sizeof(double), err);
    return abut_deliver(self, err);
}

void abut_krylov_update_reset(abut_krylov_update *self, const abut_matrix *A, abut_factor *factor) {
    self->factor = factor;
    for (int32_t i = 0; i < A->rows; i++) self->weights[i] = fabs(abut_get(A, i, i));
}

static void pack(abut_krylov_update *self) {
    const abut_changes *changes = self->changes;
    self->packed.cols = changes->count;
    for (int32_t c = 0; c < changes->count; c++)
        abut_copy(self->packed.rows, abut_column(changes->map, changes->items[c].component),
                  abut_column(&self->packed, c));
}

/* y = x + A^-1 B' D B x */
static void apply(void *context, const double *x, double *y, abut_error *err) {
    const abut_krylov_update *self = context;
    abut_dense_product(&self->packed, true, 1, x, 0, abut_moved_by(self->changes));
    abut_find_amounts(self->changes);
    abut_dense_product(&self->packed, false, 1, self->changes->amounts, 0, y);
    abut_solve_in_place(self->factor, y, 1, err);
    abut_axpy(self->packed.rows, 1, x, y);
}

double abut_krylov_update_solve(abut_krylov_update *self, double *x, double precision,
                                abut_error *err) {
    const int32_t n = self->packed.rows;
    pack(self);
    abut_copy(n, x, self->solution);
    abut_solve_in_place(self->factor, self->solution, 1, err);
    const int32_t steps =
        abut_gmres((abut_krylov){n, apply, self, self->weights, precision}, self->solution, err);
    if (steps == ABUT_GMRES_STEPS || abut_first_not_finite(n, self->solution) >= 0) return INFINITY;
    abut_copy(n, self->solution, x);
    return steps * (4.0 * n * self->packed.cols + self->factor->solve_flops);
}
