#include "matrix/product.h"

#include <cblas.h>
#include <stdlib.h>

/* What OpenBLAS itself calls before a fork. Only its pthreads build has it. */
extern int blas_thread_shutdown_(void) __attribute__((weak));
extern void openblas_read_env(void) __attribute__((weak));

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

/* Four sums a column, so that no addition waits for the one before it. */
void abut_sparse_symmetric_product(const abut_matrix *A, const double *x, double *y) {
    for (int32_t j = 0; j < A->cols; j++) {
        const double *values = A->values;
        const int32_t *index = A->index, end = A->start[j + 1];
        double sums[4] = {0};
        int32_t k = A->start[j];
        for (; end - k >= 4; k += 4)
            for (int32_t lane = 0; lane < 4; lane++)
                sums[lane] += values[k + lane] * x[index[k + lane]];
        for (; k < end; k++) sums[0] += values[k] * x[index[k]];
        y[j] = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    }
}

ABUT_VECTORISED void abut_entrywise_product(int32_t n, const double *restrict a,
                                            const double *restrict x, double *restrict y) {
    for (int32_t i = 0; i < n; i++) y[i] = a[i] * x[i];
}

int32_t abut_blas_threads(int32_t threads) {
    const int32_t before = openblas_get_num_threads();
    if (threads != before) openblas_set_num_threads(threads);
    return before;
}

/* The time is a power of two, in cycles. It is read when the threads next start. */
void abut_blas_spin_briefly(void) {
    static const char name[] = "OPENBLAS_THREAD_TIMEOUT";
    if (!openblas_read_env || getenv(name) || setenv(name, "23", 0) != 0) return;
    openblas_read_env();
    unsetenv(name);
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
