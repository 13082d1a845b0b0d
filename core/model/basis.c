#include "model/basis.h"

abut_basis *abut_basis_new(abut_basis description, abut_error *err) {
    ABUT_LOCAL abut_basis *T = abut_new(sizeof *T, NULL, err);
    if (!T) return NULL;
    T->direct = abut_adopt(T, abut_retain(description.direct), err);
    if (description.interior) {
        T->interior = abut_adopt(T, abut_retain(description.interior), err);
        T->stiffness = abut_adopt(T, abut_retain(description.stiffness), err);
        T->coupling = abut_adopt(T, abut_retain(description.coupling), err);
        if (description.whole) T->whole = abut_adopt(T, abut_retain(description.whole), err);
        T->factor = abut_adopt(T, abut_factorise(T->stiffness, err), err);
    }
    return abut_deliver(T, err);
}

abut_matrix *abut_basis_expand(const abut_basis *T, const abut_matrix *X, abut_error *err) {
    ABUT_LOCAL abut_matrix *direct = abut_multiply(T->direct, X, err);
    if (!T->interior) return abut_deliver(direct, err);
    ABUT_LOCAL abut_matrix *forces = abut_multiply(T->coupling, X, err);
    ABUT_LOCAL abut_matrix *inside = abut_solve(T->factor, forces, err);
    if (abut_ok(err) && abut_is_sparse(direct)) abut_replace(&direct, abut_to_dense(direct, err));
    for (int32_t j = 0; abut_ok(err) && j < X->cols; j++)
        for (int32_t k = 0; k < inside->rows; k++)
            abut_column(direct, j)[T->interior->index[k]] -= abut_column(inside, j)[k];
    return abut_deliver(direct, err);
}

abut_matrix *abut_basis_restrict(const abut_basis *T, const abut_matrix *Y, abut_error *err) {
    ABUT_LOCAL abut_matrix *direct = abut_inner(T->direct, Y, err);
    ABUT_LOCAL abut_matrix *forces = T->interior ? abut_inner(T->interior, Y, err) : NULL;
    if (!forces || abut_nonzeros(forces) == 0) return abut_deliver(direct, err);
    ABUT_LOCAL abut_matrix *inside = abut_solve(T->factor, forces, err);
    ABUT_LOCAL abut_matrix *reactions = abut_inner(T->coupling, inside, err);
    return abut_add(1, direct, -1, reactions, err);
}

/* T' A = (A direct)' - coupling' stiffness^-1 (A interior)', whose sparse products are formed once.
 */
typedef struct {
    abut_matrix *by_direct, *by_interior; /* NULL where there is no such term */
    abut_matrix *result;
} projection;

/* Static columns put no force on the interior; so for the `whole` K the second term adds nothing on
 * or above the diagonal. */
static projection prepare(const abut_basis *T, const abut_matrix *A, void *owner, abut_error *err) {
    const int32_t size = T->direct->cols;
    if (abut_stored(A) == 0)
        return (projection){.result = abut_adopt(owner, abut_sparse(size, size, 0, err), err)};
    projection p = {abut_adopt(owner, abut_multiply(A, T->direct, err), err)};
    if (T->interior && A != T->whole)
        p.by_interior = abut_adopt(owner, abut_multiply(A, T->interior, err), err);
    p.result = abut_adopt(owner, abut_dense(size, size, err), err);
    return p;
}

static void project_columns(const abut_basis *T, const projection *p, const abut_matrix *columns,
                            int32_t first, abut_error *err) {
    if (!p->by_direct) return;
    ABUT_LOCAL abut_matrix *block = abut_inner(p->by_direct, columns, err);
    if (p->by_interior) {
        ABUT_LOCAL abut_matrix *inside = abut_inner(p->by_interior, columns, err);
        if (inside) abut_solve_in_place(T->factor, inside->values, inside->cols, err);
        ABUT_LOCAL abut_matrix *reactions = abut_inner(T->coupling, inside, err);
        abut_replace(&block, abut_add(1, block, -1, reactions, err));
    }
    if (block) abut_copy(abut_stored(block), block->values, abut_column(p->result, first));
}

static void mirror_upper(abut_matrix *A) {
    for (int32_t j = 0; j < A->cols; j++)
        for (int32_t i = 0; i < j; i++) abut_column(A, i)[j] = abut_column(A, j)[i];
}

/* A few columns of T at a time, each block serving all the matrices. */
static void project_in_blocks(const abut_basis *T, int32_t count, const abut_matrix **matrices[],
                              abut_error *err) {
    enum { BLOCK = 64 };
    const int32_t size = T->direct->cols;
    ABUT_LOCAL abut_matrix *identity = abut_diagonal(size, NULL, err);
    ABUT_LOCAL projection *each = abut_array(count, sizeof *each, err);
    for (int32_t k = 0; k < count && abut_ok(err); k++)
        each[k] = prepare(T, *matrices[k], each, err);
    for (int32_t first = 0; first < size && abut_ok(err); first += BLOCK) {
        ABUT_LOCAL abut_matrix *units =
            abut_columns(identity, first, abut_fewer(BLOCK, size - first), err);
        ABUT_LOCAL abut_matrix *expanded = abut_basis_expand(T, units, err);
        ABUT_LOCAL abut_matrix *columns = abut_to_dense(expanded, err);
        for (int32_t k = 0; k < count; k++) project_columns(T, &each[k], columns, first, err);
    }
    for (int32_t k = 0; k < count && abut_ok(err); k++) {
        if (each[k].by_direct) mirror_upper(each[k].result);
        abut_replace(matrices[k], abut_compact(each[k].result, err));
    }
}

static abut_matrix *sparse_congruence(const abut_matrix *A, const abut_matrix *T, abut_error *err) {
    ABUT_LOCAL abut_matrix *AT = abut_multiply(A, T, err);
    ABUT_LOCAL abut_matrix *product = abut_inner(T, AT, err);
    ABUT_LOCAL abut_matrix *mirror = abut_transpose(product, err);
    return abut_add(0.5, product, 0.5, mirror, err);
}

void abut_basis_project(const abut_basis *T, int32_t count, const abut_matrix **matrices[],
                        abut_error *err) {
    if (T->interior || !abut_is_sparse(T->direct)) {
        project_in_blocks(T, count, matrices, err);
        return;
    }
    for (int32_t k = 0; k < count; k++)
        abut_replace(matrices[k], sparse_congruence(*matrices[k], T->direct, err));
}

abut_indices *abut_basis_kept(const abut_basis *T, abut_error *err) {
    abut_indices *kept = abut_indices_new(T->direct->rows, err);
    if (!kept) return NULL;
    for (int32_t i = 0; i < kept->count; i++) kept->at[i] = ABUT_FIXED;
    for (int32_t j = 0; j < T->direct->cols; j++) {
        const abut_entries column = abut_entries_of(T->direct, j);
        for (int32_t k = 0; k < column.count; k++) {
            int32_t *slot = &kept->at[abut_row_of(column, k)];
            if (column.values[k] != 0)
                *slot = *slot == ABUT_FIXED && column.values[k] == 1 ? j : ABUT_MIXED;
        }
    }
    for (int32_t k = 0; T->interior && k < T->interior->cols; k++)
        kept->at[T->interior->index[k]] = ABUT_MIXED;
    return kept;
}
