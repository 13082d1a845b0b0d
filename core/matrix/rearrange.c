#include "base/limits.h"
#include "base/numbers.h"
#include "matrix/entrywise.h"

abut_matrix *abut_reshape(const abut_matrix *A, int32_t rows, int32_t cols, abut_error *err) {
    if (!abut_require((int64_t)rows * cols == (int64_t)A->rows * A->cols, err,
                      "cannot reshape a %d by %d matrix to %d by %d", A->rows, A->cols, rows, cols))
        return NULL;
    if (!abut_is_sparse(A)) {
        abut_matrix *B = abut_raw_dense(rows, cols, err);
        if (B) abut_copy(abut_stored(A), A->values, B->values);
        return B;
    }
    ABUT_LOCAL abut_triplets *moved = abut_triplets_new(rows, cols, err);
    for (int32_t j = 0; j < A->cols && abut_ok(err); j++)
        for (int32_t k = A->start[j]; k < A->start[j + 1]; k++) {
            const int64_t place = (int64_t)j * A->rows + A->index[k];
            abut_triplets_add(moved, (int32_t)(place % rows), (int32_t)(place / rows), A->values[k],
                              err);
        }
    return abut_triplets_matrix(moved, err);
}

/* Stores the product of two columns from place `used` on, and returns the next place. */
static int64_t kron_column(abut_entries a, abut_entries b, int32_t b_rows, abut_matrix *product,
                           int64_t used) {
    for (int32_t p = 0; p < a.count; p++)
        for (int32_t q = 0; q < b.count; q++, used++) {
            product->values[used] = a.values[p] * b.values[q];
            if (product->index)
                product->index[used] = abut_row_of(a, p) * b_rows + abut_row_of(b, q);
        }
    return used;
}

abut_matrix *abut_kron(const abut_matrix *A, const abut_matrix *B, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    const int64_t rows = (int64_t)A->rows * B->rows, cols = (int64_t)A->cols * B->cols;
    if (!abut_require(rows <= ABUT_MOST_ROWS && cols <= ABUT_MOST_ROWS, err,
                      "the product would be %lld by %lld, over the limit of %d", (long long)rows,
                      (long long)cols, ABUT_MOST_ROWS))
        return NULL;
    abut_matrix *product =
        abut_is_sparse(A) || abut_is_sparse(B)
            ? abut_sparse((int32_t)rows, (int32_t)cols, abut_stored(A) * abut_stored(B), err)
            : abut_raw_dense((int32_t)rows, (int32_t)cols, err);
    int64_t used = 0;
    for (int32_t j = 0; product && j < cols; j++) {
        used = kron_column(abut_entries_of(A, j / B->cols), abut_entries_of(B, j % B->cols),
                           B->rows, product, used);
        if (product->start) product->start[j + 1] = (int32_t)used;
    }
    return product;
}
