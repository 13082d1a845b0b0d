#include "solve/adaptive/linear_part.h"

#include "matrix/small/exponential.h"

static void take_tangents(const abut_linear_part *self, const abut_moment *at, abut_moment *scratch,
                          abut_error *err) {
    const abut_dynamics *dyn = self->dyn;
    abut_stay(dyn, at, scratch);
    abut_deform(dyn, scratch);
    for (int32_t s = 0; s < dyn->model->set_count && abut_ok(err); s++) {
        const int64_t width = dyn->model->sets[s].law->kind->components;
        const abut_set_offsets place = dyn->offsets[s];
        abut_respond(dyn, s, at, scratch, true, err);
        for (int64_t i = 0; i < dyn->model->sets[s].count; i++) {
            const int64_t c = place.component + i * width,
                          entry = place.tangent + i * width * width;
            self->stiffness[c] = abut_max(dyn->stiffness[entry], 0);
            self->damping[c] = abut_max(dyn->damping[entry], 0);
        }
    }
}

/* -(A + B' D B), where D is diagonal. */
static abut_matrix *resistance(const abut_dynamics *dyn, const abut_matrix *A,
                               const double *diagonal, abut_error *err) {
    ABUT_LOCAL abut_matrix *D = abut_diagonal(dyn->end.component, diagonal, err);
    ABUT_LOCAL abut_matrix *B = abut_transpose(dyn->map, err);
    ABUT_LOCAL abut_matrix *DB = abut_multiply(D, B, err);
    ABUT_LOCAL abut_matrix *links = abut_multiply(dyn->map, DB, err);
    return abut_add(-1, A, -1, links, err);
}

/* A: the rows of a' are the equation of motion, differentiated. */
static abut_matrix *system_of(const abut_linear_part *self, abut_error *err) {
    const abut_dynamics *dyn = self->dyn;
    const int32_t n = dyn->n, m = self->touched->count, size = 2 * n + dyn->drives + 2 * m;
    ABUT_LOCAL abut_matrix *K = resistance(dyn, dyn->K, self->stiffness, err);
    ABUT_LOCAL abut_matrix *C = resistance(dyn, dyn->C, self->damping, err);
    ABUT_LOCAL abut_matrix *E = abut_selection(n, self->touched, err);
    ABUT_LOCAL abut_matrix *forces =
        abut_hcat(4, (const abut_matrix *[]){K, C, dyn->loads, E}, err);
    ABUT_LOCAL abut_matrix *jerks = abut_solve(dyn->mass, forces, err);
    abut_matrix *A = abut_dense(size, size, err);
    if (!A) return NULL;
    for (int32_t i = 0; i < n; i++) abut_column(A, n + i)[i] = 1;
    for (int32_t j = 0; j < jerks->cols; j++)
        abut_copy(n, abut_column(jerks, j), abut_column(A, j) + n);
    for (int32_t j = size - m; j < size; j++) abut_column(A, j)[j - m] = 1;
    return A;
}

static abut_panel changes_of(abut_linear_part *self, const abut_exponential *by, abut_error *err) {
    if (!abut_ok(err)) return (abut_panel){0};
    const int32_t n = self->dyn->n;
    ABUT_LOCAL abut_matrix *changes = abut_raw_dense(3 * n, by->integral->cols, err);
    for (int32_t j = 0; changes && j < changes->cols; j++) {
        double *column = abut_column(changes, j);
        abut_copy(2 * (int64_t)n, abut_column(by->integral, j), column);
        abut_copy(n, abut_column(by->change, j) + n, column + 2 * (int64_t)n);
    }
    return abut_panel_in(self, 1, (const abut_matrix *[]){changes}, err);
}

static void lay_out_steps(abut_linear_part *self, double longest, abut_error *err) {
    ABUT_LOCAL abut_matrix *A = system_of(self, err);
    ABUT_LOCAL abut_exponential *by = abut_exponential_of(A, ldexp(longest, 1 - ABUT_LEVELS), err);
    for (int32_t level = ABUT_LEVELS - 1; level >= 0; level--) {
        self->changes[level] = changes_of(self, by, err);
        if (level > 0) abut_double_exponential(by, err);
    }
}

abut_linear_part *abut_linear_part_new(const abut_dynamics *dyn, const abut_moment *at,
                                       abut_moment *scratch, double longest, abut_error *err) {
    ABUT_LOCAL abut_linear_part *self = abut_new(sizeof *self, NULL, err);
    ABUT_LOCAL bool *marks = abut_array(dyn->n, sizeof *marks, err);
    if (!abut_ok(err)) return NULL;
    abut_mark_rows(dyn->map, marks);
    self->dyn = dyn;
    self->touched = abut_adopt(self, abut_indices_where(dyn->n, marks, true, err), err);
    ABUT_LOCAL abut_matrix *rows = abut_submatrix(dyn->map, self->touched, NULL, err);
    ABUT_LOCAL const abut_matrix *B = abut_transpose(rows, err);
    self->map = abut_panel_in(self, 1, &B, err);
    self->stiffness = abut_lanes_in(self, dyn->end.component, err);
    self->damping = abut_lanes_in(self, dyn->end.component, err);
    self->first = abut_lanes_in(self, dyn->n, err);
    self->second = abut_lanes_in(self, dyn->end.component, err);
    if (!abut_ok(err)) return NULL;
    take_tangents(self, at, scratch, err);
    lay_out_steps(self, longest, err);
    return abut_deliver(self, err);
}
