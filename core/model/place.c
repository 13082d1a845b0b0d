#include "model/place.h"

#include "base/numbers.h"

static const abut_matrix *attached(const abut_model *model, const char *name, int32_t cols) {
    const int32_t found = ABUT_FIND(model->attachments, model->attachment_count, name);
    const abut_matrix *table = found < 0 ? NULL : model->attachments[found].matrix;
    return table && table->cols == cols ? table : NULL;
}

/* `dofs` has a row for each node: its first DOF, from 1, and how many it has. -1 if none fits. */
static int32_t node_of(const abut_matrix *dofs, int32_t original) {
    for (int32_t node = 0; original >= 0 && node < dofs->rows; node++) {
        const double past_first = original + 1 - abut_get(dofs, node, 0);
        if (past_first >= 0 && past_first < abut_get(dofs, node, 1)) return node;
    }
    return -1;
}

bool abut_place_of(const abut_model *model, abut_entries column, double place[3]) {
    const abut_matrix *points = attached(model, "points", 3), *dofs = attached(model, "dofs", 2);
    if (!points || !dofs || points->rows != dofs->rows) return false;
    int32_t count = 0;
    abut_fill(3, 0, place);
    for (int32_t k = 0; k < column.count; k++) {
        if (column.values[k] == 0) continue;
        const int32_t node = node_of(dofs, model->original->at[abut_row_of(column, k)]);
        if (node < 0) continue;
        count++;
        for (int32_t d = 0; d < 3; d++) place[d] += (abut_get(points, node, d) - place[d]) / count;
    }
    return count > 0;
}
