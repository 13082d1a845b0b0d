/* By union and find: `of` leads from each DOF to a lower one of its part, until it is numbered. */
#include "solve/run/parts.h"

static int32_t lowest(abut_parts *self, int32_t i) {
    while (self->of[i] != i) i = self->of[i] = self->of[self->of[i]];
    return i;
}

/* Joins the DOFs of a column with one another and with `dof`, unless that is -1. Returns one. */
static int32_t join(abut_parts *self, abut_entries column, int32_t dof) {
    for (int32_t k = 0; k < column.count && self->count > 1; k++) {
        if (column.values[k] == 0) continue;
        const int32_t own = lowest(self, abut_row_of(column, k));
        const int32_t other = dof < 0 ? own : lowest(self, dof);
        dof = self->of[own] = self->of[other] = abut_fewer(own, other);
        self->count -= own != other;
    }
    return dof;
}

static void join_by_links(abut_parts *self, const abut_dynamics *dyn) {
    for (int32_t s = 0, c = 0; s < dyn->model->set_count; s++)
        for (int32_t i = 0; i < dyn->model->sets[s].count; i++)
            for (int32_t k = 0, dof = -1; k < dyn->model->sets[s].law->kind->components; k++)
                dof = join(self, abut_entries_of(dyn->map, c++), dof);
}

abut_parts *abut_parts_of(const abut_dynamics *dyn, abut_error *err) {
    abut_parts *self = abut_array(1 + (int64_t)dyn->n, sizeof(int32_t), err);
    if (!self) return NULL;
    self->count = dyn->n;
    for (int32_t i = 0; i < dyn->n; i++) self->of[i] = i;
    const abut_matrix *const matrices[] = {dyn->K, dyn->M, dyn->C};
    for (int32_t k = 0; k < ABUT_COUNT(matrices); k++)
        for (int32_t j = 0; j < dyn->n; j++) join(self, abut_entries_of(matrices[k], j), j);
    join_by_links(self, dyn);
    for (int32_t i = 0, part = 0; i < dyn->n; i++)
        self->of[i] = self->of[i] == i ? part++ : self->of[self->of[i]];
    return self;
}
