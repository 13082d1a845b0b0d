#include "matrix/small/panel.h"

typedef abut_quad vector;
#include "matrix/small/panel_product.h"

double *abut_lanes_in(void *parent, int64_t count, abut_error *err) {
    const size_t line = ABUT_LANES * sizeof(double);
    char *space = abut_array_in(parent, count + 2 * (int64_t)ABUT_LANES, sizeof(double), err);
    return space ? (double *)(space + line - (uintptr_t)space % line) : NULL;
}

abut_panel abut_panel_in(void *parent, int32_t count, const abut_matrix *const *blocks,
                         abut_error *err) {
    if (!abut_ok(err)) return (abut_panel){0};
    abut_panel panel = {.cols = blocks[0]->cols};
    for (int32_t b = 0; b < count; b++) panel.rows += abut_padded(blocks[b]->rows);
    double *to = panel.values = abut_lanes_in(parent, (int64_t)panel.rows * panel.cols, err);
    for (int32_t j = 0; to && j < panel.cols; j++)
        for (int32_t b = 0; b < count; to += abut_padded(blocks[b++]->rows)) {
            const abut_entries from = abut_entries_of(blocks[b], j);
            for (int32_t k = 0; k < from.count; k++) to[abut_row_of(from, k)] = from.values[k];
        }
    return panel;
}

ABUT_VECTORISED ABUT_FUSED static void by_quads(const abut_panel *A, const double *restrict x,
                                                double *restrict y) {
    multiply(A, x, y);
}

void abut_panel_product(const abut_panel *A, const double *restrict x, double *restrict y) {
    if (!abut_wide_panel_product(A, x, y)) by_quads(A, x, y);
}
