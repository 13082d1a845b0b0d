#include "matrix/product.h"
#include "matrix/suitesparse.h"

#include <cblas.h>

abut_matrix *abut_scale(double alpha, const abut_matrix *A, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    const int64_t stored = abut_stored(A);
    abut_matrix *B = abut_is_sparse(A) ? abut_sparse(A->rows, A->cols, stored, err)
                                       : abut_dense(A->rows, A->cols, err);
    if (!B) return NULL;
    abut_axpy(stored, alpha, A->values, B->values);
    if (!abut_is_sparse(A)) return B;
    memcpy(B->start, A->start, ((size_t)A->cols + 1) * sizeof *A->start);
    memcpy(B->index, A->index, (size_t)stored * sizeof *A->index);
    return B;
}

static void add_into(double alpha, const abut_matrix *A, abut_matrix *sum) {
    for (int32_t j = 0; j < A->cols; j++) {
        const abut_entries from = abut_entries_of(A, j);
        double *to = abut_column(sum, j);
        for (int32_t k = 0; k < from.count; k++) to[abut_row_of(from, k)] += alpha * from.values[k];
    }
}

/* Returns the number of entries in either column. They are written only if there is a `sum`. */
static ABUT_INLINE int32_t merge_column(double alpha, abut_entries a, double beta, abut_entries b,
                                        abut_matrix *sum, int32_t at) {
    int32_t count = 0;
    for (int32_t i = 0, j = 0; i < a.count || j < b.count; count++) {
        const int32_t in_a = i < a.count ? a.index[i] : INT32_MAX;
        const int32_t in_b = j < b.count ? b.index[j] : INT32_MAX;
        if (sum) {
            sum->index[at + count] = abut_fewer(in_a, in_b);
            sum->values[at + count] =
                (in_a <= in_b ? alpha * a.values[i] : 0) + (in_b <= in_a ? beta * b.values[j] : 0);
        }
        i += in_a <= in_b;
        j += in_b <= in_a;
    }
    return count;
}

/* CHOLMOD's sum forgets that the columns are sorted, and transposes twice to sort them again. */
static abut_matrix *merge(double alpha, const abut_matrix *A, double beta, const abut_matrix *B,
                          abut_error *err) {
    int64_t stored = 0;
    for (int32_t j = 0; j < A->cols; j++)
        stored += merge_column(alpha, abut_entries_of(A, j), beta, abut_entries_of(B, j), NULL, 0);
    abut_matrix *sum = abut_sparse(A->rows, A->cols, stored, err);
    for (int32_t j = 0; sum && j < A->cols; j++)
        sum->start[j + 1] = sum->start[j] + merge_column(alpha, abut_entries_of(A, j), beta,
                                                         abut_entries_of(B, j), sum, sum->start[j]);
    return sum;
}

abut_matrix *abut_add(double alpha, const abut_matrix *A, double beta, const abut_matrix *B,
                      abut_error *err) {
    if (!abut_require(A->rows == B->rows && A->cols == B->cols, err,
                      "cannot add a %d by %d matrix and a %d by %d one", A->rows, A->cols, B->rows,
                      B->cols))
        return NULL;
    if (abut_is_sparse(A) && abut_is_sparse(B)) return merge(alpha, A, beta, B, err);
    abut_matrix *sum = abut_dense(A->rows, A->cols, err);
    if (!sum) return NULL;
    add_into(alpha, A, sum);
    add_into(beta, B, sum);
    return sum;
}

abut_matrix *abut_transpose(const abut_matrix *A, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    if (abut_is_sparse(A)) {
        cholmod_common common;
        abut_cholmod_start(&common);
        cholmod_sparse a = abut_cholmod_sparse(A);
        return abut_cholmod_finish(cholmod_transpose(&a, 1, &common), &common, err);
    }
    abut_matrix *T = abut_dense(A->cols, A->rows, err);
    if (T && abut_stored(T) > 0)
        cblas_domatcopy(CblasColMajor, CblasTrans, A->rows, A->cols, 1, A->values, A->rows,
                        T->values, T->rows);
    return T;
}

void abut_symmetrise(abut_matrix *A) {
    for (int32_t j = 0; j < A->cols; j++) {
        double *column = abut_column(A, j);
        for (int32_t i = 0; i < j; i++) {
            double *mirror = abut_column(A, i) + j;
            column[i] = *mirror = (column[i] + *mirror) / 2;
        }
    }
}

static abut_matrix *sparse_by_sparse(const abut_matrix *A, bool transposed, const abut_matrix *B,
                                     abut_error *err) {
    ABUT_LOCAL abut_matrix *left = transposed ? abut_transpose(A, err) : abut_retain(A);
    if (!left) return NULL;
    cholmod_common common;
    abut_cholmod_start(&common);
    cholmod_sparse a = abut_cholmod_sparse(left), b = abut_cholmod_sparse(B);
    return abut_cholmod_finish(cholmod_ssmult(&a, &b, 0, true, true, &common), &common, err);
}

static void sparse_by_dense(const abut_matrix *A, bool transposed, const abut_matrix *B,
                            abut_matrix *product) {
    cholmod_common common;
    abut_cholmod_start(&common);
    cholmod_sparse a = abut_cholmod_sparse(A);
    cholmod_dense x = abut_cholmod_dense(B->rows, B->cols, B->values);
    cholmod_dense y = abut_cholmod_dense(product->rows, product->cols, product->values);
    cholmod_sdmult(&a, transposed, (double[2]){1}, (double[2]){1}, &x, &y, &common);
    cholmod_finish(&common);
}

/* Each entry of B adds a multiple of one column, or row, of A. */
static void dense_by_sparse(const abut_matrix *A, bool transposed, const abut_matrix *B,
                            abut_matrix *product) {
    for (int32_t j = 0; j < B->cols; j++)
        for (int32_t k = B->start[j]; k < B->start[j + 1]; k++) {
            const double *line = transposed ? A->values + B->index[k] : abut_column(A, B->index[k]);
            cblas_daxpy(product->rows, B->values[k], line, transposed ? A->rows : 1,
                        abut_column(product, j), 1);
        }
}

/* A or B is dense. */
static void add_product(const abut_matrix *A, bool transposed, const abut_matrix *B,
                        abut_matrix *sum, abut_error *err) {
    if (abut_stored(sum) == 0 || B->rows == 0) return;
    const bool wide = 2 * B->cols >= ABUT_WIDE && abut_stored(A) >= 8 * (int64_t)A->rows;
    if (abut_is_sparse(A) && transposed && wide)
        abut_add_wide_inner(A, B, sum, err);
    else if (abut_is_sparse(A))
        sparse_by_dense(A, transposed, B, sum);
    else if (abut_is_sparse(B))
        dense_by_sparse(A, transposed, B, sum);
    else
        cblas_dgemm(CblasColMajor, transposed ? CblasTrans : CblasNoTrans, CblasNoTrans, sum->rows,
                    B->cols, B->rows, 1, A->values, A->rows, B->values, B->rows, 1, sum->values,
                    sum->rows);
}

static abut_matrix *multiply(const abut_matrix *A, bool transposed, const abut_matrix *B,
                             abut_error *err) {
    if (!abut_ok(err)) return NULL;
    const int32_t rows = transposed ? A->cols : A->rows, depth = transposed ? A->rows : A->cols;
    if (!abut_require(depth == B->rows, err, "cannot multiply a %d by %d matrix by a %d by %d one",
                      rows, depth, B->rows, B->cols))
        return NULL;
    if (abut_is_sparse(A) && abut_is_sparse(B)) return sparse_by_sparse(A, transposed, B, err);
    ABUT_LOCAL abut_matrix *product = abut_dense(rows, B->cols, err);
    if (product) add_product(A, transposed, B, product, err);
    return abut_deliver(product, err);
}

abut_matrix *abut_sum_of_products(int32_t terms, const abut_matrix *const *factors,
                                  abut_error *err) {
    ABUT_LOCAL abut_matrix *sum = abut_dense(factors[0]->rows, factors[1]->cols, err);
    for (int32_t k = 0; k < terms && abut_ok(err); k++, factors += 2) {
        const abut_matrix *A = factors[0];
        ABUT_LOCAL abut_matrix *X = abut_to_dense(factors[1], err);
        if (abut_require(A->rows == sum->rows && A->cols == X->rows && X->cols == sum->cols, err,
                         "product %d does not fit the others", k + 1))
            add_product(A, false, X, sum, err);
    }
    return abut_deliver(sum, err);
}

abut_matrix *abut_multiply(const abut_matrix *A, const abut_matrix *B, abut_error *err) {
    return multiply(A, false, B, err);
}

abut_matrix *abut_inner(const abut_matrix *A, const abut_matrix *B, abut_error *err) {
    return multiply(A, true, B, err);
}
