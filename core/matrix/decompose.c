#include "matrix/decompose.h"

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
