#include "matrix/decompose.h"
#include "base/numbers.h"

#include "matrix/factor.h"

#include <cblas.h>
#include <lapacke.h>

bool abut_check_lapack(int32_t info, const char *doing, abut_error *err) {
    if (info == LAPACK_WORK_MEMORY_ERROR) return abut_out_of_memory(err, doing);
    if (info != 0)
        return abut_fail(err, ABUT_NO_CONVERGENCE, "%s failed: LAPACK code %d", doing, info);
    return abut_ok(err);
}

void abut_svd(const abut_matrix *A, abut_matrix *parts[3], abut_error *err) {
    const int32_t m = A->rows, n = A->cols, k = abut_fewer(m, n);
    ABUT_LOCAL abut_matrix *work = abut_dense_copy(A, err);
    ABUT_LOCAL abut_matrix *U = abut_dense(m, k, err);
    ABUT_LOCAL abut_matrix *s = abut_dense(k, 1, err);
    ABUT_LOCAL abut_matrix *Vt = abut_dense(k, n, err);
    if (abut_ok(err) && k > 0)
        abut_check_lapack(LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'S', m, n, work->values, m, s->values,
                                         U->values, m, Vt->values, k),
                          "the SVD", err);
    parts[2] = abut_transpose(Vt, err);
    parts[1] = abut_deliver(s, err);
    parts[0] = abut_deliver(U, err);
}

/* Rows of zeros make a wide matrix square, so that the economy SVD gives all of V. */
abut_matrix *abut_null_space(const abut_matrix *A, double tolerance, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    const int32_t n = A->cols;
    ABUT_LOCAL abut_matrix *tall = abut_resize(A, abut_more(A->rows, n), n, err);
    if (!tall) return NULL;
    abut_matrix *parts[3];
    abut_svd(tall, parts, err);
    int32_t rank = 0;
    while (parts[1] && rank < n && parts[1]->values[rank] > tolerance * parts[1]->values[0]) rank++;
    abut_matrix *space = abut_columns(parts[2], rank, n - rank, err);
    for (int32_t i = 0; i < 3; i++) abut_release(parts[i]);
    return space;
}

void abut_qr(const abut_matrix *A, abut_matrix *parts[2], abut_error *err) {
    const int32_t m = A->rows, n = A->cols, k = abut_fewer(m, n);
    ABUT_LOCAL abut_matrix *work = abut_dense_copy(A, err);
    ABUT_LOCAL abut_matrix *R = abut_dense(k, n, err);
    ABUT_LOCAL double *tau = abut_array(k, sizeof *tau, err);
    if (abut_ok(err) && k > 0 &&
        abut_check_lapack(LAPACKE_dgeqrf(LAPACK_COL_MAJOR, m, n, work->values, m, tau), "QR",
                          err)) {
        LAPACKE_dlacpy_work(LAPACK_COL_MAJOR, 'U', k, n, work->values, m, R->values, k);
        abut_check_lapack(LAPACKE_dorgqr(LAPACK_COL_MAJOR, m, k, k, work->values, m, tau), "QR",
                          err);
    }
    parts[0] = abut_resize(work, m, k, err);
    parts[1] = abut_deliver(R, err);
}

void abut_symmetric_eigen(const abut_matrix *A, abut_matrix *parts[2], abut_error *err) {
    const int32_t n = A->rows;
    abut_check_symmetric(A, n, "the matrix", err);
    ABUT_LOCAL abut_matrix *V = abut_dense_copy(A, err);
    ABUT_LOCAL abut_matrix *values = abut_dense(n, 1, err);
    if (abut_ok(err) && n > 0)
        abut_check_lapack(
            LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, V->values, n, values->values),
            "the eigenproblem", err);
    parts[0] = abut_deliver(values, err);
    parts[1] = abut_deliver(V, err);
}

abut_matrix *abut_cholesky_triangle(const abut_matrix *A, abut_error *err) {
    const int32_t n = A->rows;
    abut_check_symmetric(A, n, "the matrix", err);
    ABUT_LOCAL abut_matrix *R = abut_dense_copy(A, err);
    if (!R || n == 0) return abut_deliver(R, err);
    const lapack_int info = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', n, R->values, n);
    if (info > 0)
        abut_fail(err, ABUT_SINGULAR, "the matrix is not positive definite, at row %d", info);
    for (int32_t j = 0; j < n; j++) abut_fill(n - j - 1, 0, abut_column(R, j) + j + 1);
    return abut_deliver(R, err);
}

/* The Gram matrix of A's columns at about unit length. Each is a little shorter than the one
 * before, so that pivoting prefers the earlier of two that are alike. */
static abut_matrix *cosines(const abut_matrix *A, abut_error *err) {
    ABUT_LOCAL abut_matrix *unit = abut_scale(1, A, err);
    double *value = unit ? unit->values : NULL;
    for (int32_t j = 0; unit && j < A->cols; j++) {
        const abut_entries column = abut_entries_of(A, j);
        const double length = cblas_dnrm2(column.count, column.values, 1);
        for (int32_t k = 0; k < column.count; k++, value++)
            *value = length > 0 ? *value / length * (1 - 1e-3 * j / A->cols) : 0;
    }
    return abut_inner(unit, unit, err);
}

/* A large sparse basis is nearly always sound, and is then spared the dense pivoted search. */
abut_indices *abut_independent_columns(const abut_matrix *A, abut_error *err) {
    const int32_t n = A->cols;
    ABUT_LOCAL abut_matrix *gram = cosines(A, err);
    if (!gram) return NULL;
    if (n == 0) return abut_indices_new(0, err);
    if (abut_is_sparse(gram)) {
        ABUT_LOCAL abut_factor *factor = abut_cholesky(gram, err);
        if (!abut_recover(err, ABUT_SINGULAR)) return abut_indices_range(0, n, err);
    }
    ABUT_LOCAL abut_matrix *work = abut_dense_copy(gram, err);
    ABUT_LOCAL lapack_int *order = abut_array(n, sizeof *order, err);
    ABUT_LOCAL bool *kept = abut_array(n, sizeof *kept, err);
    if (!abut_ok(err)) return NULL;
    lapack_int rank = 0;
    const lapack_int info =
        LAPACKE_dpstrf(LAPACK_COL_MAJOR, 'L', n, work->values, n, order, &rank, 1e-12);
    if (info < 0) abut_check_lapack(info, "the search for dependent columns", err);
    for (int32_t k = 0; k < rank; k++) kept[order[k] - 1] = true;
    return abut_indices_where(n, kept, true, err);
}

abut_matrix *abut_least_squares(const abut_matrix *A, const abut_matrix *B, abut_error *err) {
    if (!abut_require(A->rows == B->rows, err,
                      "the right-hand side has %d rows, but the matrix has %d", B->rows, A->rows))
        return NULL;
    const int32_t m = A->rows, n = A->cols, tall = abut_more(m, n);
    ABUT_LOCAL abut_matrix *work = abut_dense_copy(A, err);
    ABUT_LOCAL abut_matrix *padded = abut_resize(B, tall, B->cols, err);
    ABUT_LOCAL abut_matrix *X = abut_dense_copy(padded, err);
    ABUT_LOCAL lapack_int *order = abut_array(n, sizeof *order, err);
    lapack_int rank = 0;
    if (abut_ok(err) && m > 0 && n > 0 && B->cols > 0 &&
        abut_check_lapack(LAPACKE_dgelsy(LAPACK_COL_MAJOR, m, n, B->cols, work->values, m,
                                         X->values, tall, order, 1e-14, &rank),
                          "least squares", err) &&
        rank < abut_fewer(m, n))
        abut_fail(err, ABUT_SINGULAR, "the %d by %d matrix has rank %d only", m, n, rank);
    return abut_resize(X, n, B->cols, err);
}
