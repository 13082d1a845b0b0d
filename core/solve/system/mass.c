#include "solve/system/mass.h"

#include "matrix/product.h"
#include "solve/system/enforced.h"

typedef struct {
    abut_factor base;
    const abut_indices *massless;
    abut_factor *mass;           /* with ones for the missing masses */
    abut_factor *stiffness;      /* among the massless DOFs */
    const abut_matrix *coupling; /* their columns of K */
    double *small;
} condensed;

static void follow(const condensed *self, double *x, abut_error *err) {
    abut_gather(self->coupling, x, self->small);
    abut_solve_in_place(self->stiffness, self->small, 1, err);
    for (int32_t k = 0; k < self->massless->count; k++) x[self->massless->at[k]] -= self->small[k];
}

static void solve_condensed(abut_factor *factor, double *x, int32_t cols, abut_error *err) {
    const condensed *self = (const condensed *)factor;
    for (int32_t j = 0; j < cols; j++, x += factor->size) {
        for (int32_t k = 0; k < self->massless->count; k++)
            self->small[k] = x[self->massless->at[k]];
        abut_solve_in_place(self->stiffness, self->small, 1, err);
        abut_scatter(self->coupling, -1, self->small, x);
        for (int32_t k = 0; k < self->massless->count; k++) x[self->massless->at[k]] = 0;
        abut_solve_in_place(self->mass, x, 1, err);
        follow(self, x, err);
    }
}

static bool is_condensed(const abut_dynamics *dyn) {
    return dyn->mass && dyn->mass->solve == solve_condensed;
}

void abut_follow_statically(const abut_dynamics *dyn, double *x, abut_error *err) {
    if (is_condensed(dyn)) follow((const condensed *)dyn->mass, x, err);
}

/* The DOFs without mass; NULL if there is none, or if a link or a load acts on one. */
static abut_indices *massless_dofs(const abut_dynamics *dyn, abut_error *err) {
    ABUT_LOCAL bool *marks = abut_array(dyn->n, sizeof *marks, err);
    if (!marks || dyn->enforced) return NULL;
    abut_mark_rows(dyn->map, marks);
    abut_mark_rows(dyn->loads, marks);
    int32_t count = 0;
    for (int32_t i = 0; i < dyn->n; i++) {
        const bool massless = abut_get(dyn->M, i, i) == 0;
        if (massless && marks[i]) return NULL;
        marks[i] = massless;
        count += massless;
    }
    return count > 0 && count < dyn->n ? abut_indices_where(dyn->n, marks, true, err) : NULL;
}

/* Damping does no harm if it pulls on no massless DOF that follows statically, as Rayleigh's does
 * not. One motion without a pattern shows that. */
static bool damping_follows(const condensed *self, const abut_dynamics *dyn, abut_error *err) {
    double *x = dyn->scratch;
    for (int32_t i = 0; i < dyn->n; i++) x[i] = sin(1.0 + i * (double)i);
    follow(self, x, err);
    for (int32_t k = 0; k < self->massless->count; k++) {
        const abut_entries row = abut_entries_of(dyn->C, self->massless->at[k]);
        double net = 0, gross = 0;
        for (int32_t e = 0; e < row.count; e++) {
            net += row.values[e] * x[abut_row_of(row, e)];
            gross += fabs(row.values[e] * x[abut_row_of(row, e)]);
        }
        if (fabs(net) > 1e-10 * gross) return false;
    }
    return true;
}

static abut_factor *condense(const abut_dynamics *dyn, abut_error *err) {
    ABUT_LOCAL abut_indices *massless = massless_dofs(dyn, err);
    ABUT_LOCAL condensed *self = massless ? abut_new(sizeof *self, NULL, err) : NULL;
    if (!self) return NULL;
    ABUT_LOCAL abut_matrix *own = abut_submatrix(dyn->K, massless, massless, err);
    abut_fill(dyn->n, 0, dyn->scratch);
    for (int32_t k = 0; k < massless->count; k++) dyn->scratch[massless->at[k]] = 1;
    ABUT_LOCAL abut_matrix *ones = abut_diagonal(dyn->n, dyn->scratch, err);
    ABUT_LOCAL abut_matrix *filled = abut_add(1, dyn->M, 1, ones, err);
    self->massless = abut_adopt(self, abut_retain(massless), err);
    self->mass = abut_adopt(self, abut_cholesky(filled, err), err);
    self->stiffness = abut_adopt(self, abut_cholesky(own, err), err);
    self->coupling = abut_adopt(self, abut_submatrix(dyn->K, NULL, massless, err), err);
    self->small = abut_array_in(self, massless->count, sizeof(double), err);
    if (abut_recover(err, ABUT_SINGULAR) || !abut_ok(err) || !damping_follows(self, dyn, err))
        return NULL;
    const double solve = self->mass->solve_flops + 2 * self->stiffness->solve_flops +
                         4 * (double)abut_stored(self->coupling);
    self->base = (abut_factor){"condensed", dyn->n, 0, solve, solve_condensed};
    return abut_deliver(self, err);
}

bool abut_factor_mass(abut_dynamics *dyn, abut_error *err) {
    if (!abut_ok(err)) return false;
    if (is_condensed(dyn)) dyn->mass = NULL;
    ABUT_LOCAL abut_matrix *M = dyn->mass ? NULL : abut_free_part(dyn->enforced, dyn->M, 1, err);
    if (M) dyn->mass = abut_adopt(dyn, abut_cholesky(M, err), err);
    if (abut_recover(err, ABUT_SINGULAR))
        abut_fail(err, ABUT_SINGULAR,
                  "DOF %d has no positive mass of its own, which an explicit method needs: "
                  "give it some, or use method = \"generalized_alpha\"",
                  err->index + 1);
    return abut_ok(err);
}

bool abut_factor_or_condense_mass(abut_dynamics *dyn, abut_error *err) {
    if (!dyn->mass) dyn->mass = abut_adopt(dyn, condense(dyn, err), err);
    return is_condensed(dyn) || abut_factor_mass(dyn, err);
}

abut_factor *abut_factor_padded_mass(const abut_matrix *M, abut_error *err) {
    ABUT_LOCAL abut_matrix *trace = abut_diagonal_of(M, err);
    if (!trace) return NULL;
    for (int32_t i = 0; i < trace->rows; i++)
        trace->values[i] = trace->values[i] > 0 ? 1e-11 * trace->values[i] : 1;
    ABUT_LOCAL abut_matrix *added = abut_diagonal(trace->rows, trace->values, err);
    ABUT_LOCAL abut_matrix *padded = abut_add(1, M, 1, added, err);
    return abut_cholesky(padded, err);
}
