#include "fe/element.h"

bool abut_locate_nodes(const abut_matrix *points, const abut_matrix *table, int32_t row,
                       int32_t count, int32_t *nodes, double (*x)[3], abut_error *err) {
    if (!abut_require(points->cols == 3 && table->cols >= count, err,
                      "a point has 3 coordinates, and this element %d nodes", count))
        return false;
    for (int32_t a = 0; a < count; a++) {
        const double node = abut_get(table, row, a);
        if (!abut_require(node >= 1 && node <= points->rows && node == floor(node), err,
                          "there is no node %g: the mesh has %d", node, points->rows))
            return false;
        nodes[a] = (int32_t)node - 1;
        for (int32_t i = 0; i < 3; i++) x[a][i] = abut_get(points, nodes[a], i);
    }
    return true;
}

/* Keeps the diagonal, scaled in each direction to the same total (Hinton, Rock and Zienkiewicz
 * 1976); unlike row sums, it is positive for every element. */
static void lump(abut_element_matrix M, int32_t dofs, int32_t node_dofs) {
    for (int32_t d = 0; d < node_dofs; d++) {
        double total = 0, diagonal = 0;
        for (int32_t i = d; i < dofs; i += node_dofs) {
            diagonal += M[i][i];
            for (int32_t j = d; j < dofs; j += node_dofs) total += M[i][j];
        }
        for (int32_t i = d; i < dofs; i += node_dofs) {
            const double mass = diagonal > 0 ? M[i][i] * total / diagonal : 0;
            abut_fill(dofs, 0, M[i]);
            M[i][i] = mass;
        }
    }
}

/* Only half of A is gathered, which halves the memory and makes the whole exactly symmetric. */
static void scatter_half(abut_element_matrix A, int32_t count, const int32_t *dofs,
                         abut_triplets *half, abut_error *err) {
    for (int32_t i = 0; i < count; i++)
        for (int32_t j = 0; j <= i; j++)
            abut_triplets_add(half, abut_more(dofs[i], dofs[j]), abut_fewer(dofs[i], dofs[j]),
                              i == j ? A[i][j] / 2 : A[i][j], err);
}

static abut_matrix *whole_of(const abut_triplets *half, abut_error *err) {
    ABUT_LOCAL abut_matrix *lower = abut_triplets_matrix(half, err);
    ABUT_LOCAL abut_matrix *upper = abut_transpose(lower, err);
    return abut_add(1, lower, 1, upper, err);
}

bool abut_check_block(const abut_block *block, const abut_assembly *how, abut_error *err) {
    return abut_require(block->kind, err, "the elements are of no known kind") &&
           abut_require(how->first->count == block->points->rows &&
                            block->numbers->rows == block->nodes->rows,
                        err, "each node needs a first DOF, and each element a number");
}

int32_t abut_form_element(const abut_block *block, const abut_assembly *how, int32_t index,
                          abut_element *element, int32_t *dofs, abut_error *err) {
    const abut_element_kind *kind = block->kind;
    const int32_t width = kind->node_dofs, count = kind->shape->nodes * width;
    int32_t nodes[ABUT_MOST_NODES] = {0};
    *element = (abut_element){kind->shape, &how->properties};
    if (!abut_locate_nodes(block->points, block->nodes, index, kind->shape->nodes, nodes,
                           element->x, err))
        return 0;
    const char *fault = kind->integrate(element);
    if (!abut_require(!fault, err, "element %.0f (%s) %s", abut_get(block->numbers, index, 0),
                      kind->name, fault))
        return 0;
    for (int32_t i = 0; i < count; i++) dofs[i] = how->first->at[nodes[i / width]] + i % width;
    return count;
}

static void add_element(const abut_block *block, const abut_assembly *how, int32_t index,
                        abut_triplets *K, abut_triplets *M, abut_error *err) {
    abut_element element;
    int32_t dofs[ABUT_MOST_ELEMENT_DOFS];
    const int32_t count = abut_form_element(block, how, index, &element, dofs, err);
    if (how->lumped) lump(element.M, count, block->kind->node_dofs);
    scatter_half(element.K, count, dofs, K, err);
    scatter_half(element.M, count, dofs, M, err);
}

void abut_assemble(const abut_block *block, const abut_assembly *how, abut_matrix *matrices[2],
                   abut_error *err) {
    matrices[0] = matrices[1] = NULL;
    if (!abut_ok(err)) return;
    ABUT_LOCAL abut_triplets *K = abut_triplets_new(how->size, how->size, err);
    ABUT_LOCAL abut_triplets *M = abut_triplets_new(how->size, how->size, err);
    abut_check_block(block, how, err);
    for (int32_t i = 0; abut_ok(err) && i < block->nodes->rows; i++)
        add_element(block, how, i, K, M, err);
    matrices[0] = whole_of(K, err);
    matrices[1] = whole_of(M, err);
}
