#include "solve/adaptive/small_model.h"

static abut_matrix *beside(const abut_matrix *left, const abut_matrix *right, abut_error *err) {
    return abut_hcat(2, (const abut_matrix *[]){left, right}, err);
}

/* M^-1 [left, -right], with `left` times `sign`. */
static abut_matrix *accelerations(const abut_dynamics *dyn, double sign, const abut_matrix *left,
                                  const abut_matrix *right, abut_error *err) {
    ABUT_LOCAL abut_matrix *first = abut_scale(sign, left, err);
    ABUT_LOCAL abut_matrix *second = abut_scale(-1, right, err);
    ABUT_LOCAL abut_matrix *forces = beside(first, second, err);
    return abut_solve(dyn->mass, forces, err);
}

abut_small_model *abut_small_model_new(const abut_dynamics *dyn, abut_error *err) {
    enum { MOST_DOFS = 48, MOST_COMPONENTS = 96 };
    const int32_t n = dyn->n, room = abut_more(2 * abut_padded(n), dyn->end.component);
    if (n > MOST_DOFS || dyn->end.component > MOST_COMPONENTS || dyn->enforced || dyn->drag)
        return NULL;
    ABUT_LOCAL abut_small_model *self = abut_new(sizeof *self, NULL, err);
    ABUT_LOCAL const abut_matrix *B = abut_transpose(dyn->map, err);
    ABUT_LOCAL abut_matrix *motion = accelerations(dyn, -1, dyn->K, dyn->C, err);
    ABUT_LOCAL abut_matrix *none = abut_sparse(n, n, 0, err);
    ABUT_LOCAL abut_matrix *resisted = beside(none, dyn->C, err);
    ABUT_LOCAL const abut_matrix *forcing = accelerations(dyn, 1, dyn->loads, dyn->map, err);
    ABUT_LOCAL abut_matrix *standing = abut_solve(dyn->mass, dyn->model->standing, err);
    if (!abut_ok(err)) return NULL;
    self->map = abut_panel_in(self, 1, &B, err);
    self->motion = abut_panel_in(self, 2, (const abut_matrix *[]){motion, resisted}, err);
    self->forcing = abut_panel_in(self, 1, &forcing, err);
    self->held = abut_panel_in(self, 1, (const abut_matrix *[]){motion}, err);
    self->held_standing = abut_lanes_in(self, n, err);
    self->standing = standing->values;
    abut_adopt(self, abut_retain(standing), err);
    self->first = abut_lanes_in(self, room, err);
    self->second = abut_lanes_in(self, room, err);
    return abut_deliver(self, err);
}

void abut_small_model_hold(const abut_small_model *self, const abut_dynamics *dyn,
                           const double *intercept, const double *stiffness) {
    const int32_t n = dyn->n;
    abut_copy(n, self->standing, self->held_standing);
    for (int32_t j = 0; j < n; j++)
        abut_copy(n, abut_panel_column(&self->motion, j), abut_panel_column(&self->held, j));
    for (int32_t c = 0; c < dyn->end.component; c++) {
        const double *pull = abut_panel_column(&self->forcing, dyn->drives + c);
        const abut_entries row = abut_entries_of(dyn->map, c);
        abut_axpy(n, intercept[c] + stiffness[c] * dyn->gap[c], pull, self->held_standing);
        for (int32_t k = 0; k < row.count && stiffness[c] != 0; k++)
            abut_axpy(n, stiffness[c] * row.values[k], pull,
                      abut_panel_column(&self->held, abut_row_of(row, k)));
    }
}
