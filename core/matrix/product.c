#include "matrix/product.h"

#include <cblas.h>

/* What OpenBLAS itself calls before a fork. Only its pthreads build has it. */
extern int blas_thread_shutdown_(void) __attribute__((weak));

void abut_dense_product(const abut_matrix *A, bool transposed, double alpha, const double *x,
                        double beta, double *y) {
    /* OpenBLAS multiplies y by a zero beta, which would keep a NaN from a failed trial alive. */
    if (beta == 0) abut_fill(transposed ? A->cols : A->rows, 0, y);
    if (abut_stored(A) == 0) return;
    cblas_dgemv(CblasColMajor, transposed ? CblasTrans : CblasNoTrans, A->rows, A->cols, alpha,
                A->values, A->rows, x, 1, beta == 0 ? 1 : beta, y, 1);
}

void abut_dense_symmetric_product(const abut_matrix *A, const double *x, double *y) {
    abut_fill(A->rows, 0, y);
    if (A->rows > 0)
        cblas_dsymv(CblasColMajor, CblasLower, A->rows, 1, A->values, A->rows, x, 1, 1, y, 1);
}

int32_t abut_blas_threads(int32_t threads) {
    const int32_t before = openblas_get_num_threads();
    if (threads != before) openblas_set_num_threads(threads);
    return before;
}

void abut_blas_rest(void) {
    if (blas_thread_shutdown_) blas_thread_shutdown_();
}

double abut_long_dot(int32_t n, const double *x, const double *y) {
    return cblas_ddot(n, x, 1, y, 1);
}

void abut_long_axpy(int32_t n, double alpha, const double *x, double *y) {
    cblas_daxpy(n, alpha, x, 1, y, 1);
}
