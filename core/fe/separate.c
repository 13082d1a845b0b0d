#include "fe/separate.h"

#include <metis.h>

_Static_assert(sizeof(idx_t) == sizeof(int32_t), "METIS must have 32-bit indices");

static void add_edges(abut_triplets *edges, const abut_matrix *A, abut_error *err) {
    for (int32_t j = 0; j < A->cols; j++) {
        const abut_entries column = abut_entries_of(A, j);
        for (int32_t k = 0; k < column.count; k++) {
            const int32_t i = abut_row_of(column, k);
            if (i == j || column.values[k] == 0) continue;
            abut_triplets_add(edges, i, j, 1, err);
            abut_triplets_add(edges, j, i, 1, err);
        }
    }
}

static void partition(abut_matrix *graph, idx_t pieces, idx_t *piece, abut_error *err) {
    idx_t constraints = 1, cut;
    const int status =
        METIS_PartGraphRecursive(&graph->cols, &constraints, graph->start, graph->index, NULL, NULL,
                                 NULL, &pieces, NULL, NULL, NULL, &cut, piece);
    if (status == METIS_ERROR_MEMORY) abut_out_of_memory(err, "splitting a model");
    (void)abut_require(status == METIS_OK, err, "METIS could not split the model");
}

/* Of each edge that is cut, the end in the later piece. */
abut_indices *abut_separators(const abut_matrix *M, const abut_matrix *K, int32_t pieces,
                              abut_error *err) {
    enum { FEWEST_DOFS = 4 };
    const int32_t n = K->cols;
    (void)abut_require(pieces > 0 && pieces <= n / FEWEST_DOFS, err,
                       "%d DOFs cannot be split into %d pieces", n, pieces);
    ABUT_LOCAL abut_triplets *edges = abut_triplets_new(n, n, err);
    add_edges(edges, M, err);
    add_edges(edges, K, err);
    ABUT_LOCAL abut_matrix *graph = abut_triplets_matrix(edges, err);
    ABUT_LOCAL idx_t *piece = abut_array(n, sizeof *piece, err);
    ABUT_LOCAL bool *between = abut_array(n, sizeof *between, err);
    if (!abut_ok(err)) return NULL;
    if (pieces > 1) partition(graph, pieces, piece, err);
    for (int32_t j = 0; j < n; j++)
        for (int32_t k = graph->start[j]; k < graph->start[j + 1]; k++)
            between[j] = between[j] || piece[graph->index[k]] < piece[j];
    return abut_indices_where(n, between, true, err);
}
