/* Private: products of a matrix and a plain array, for inner loops. Those without an error to set
 * allocate nothing.
 */
#ifndef ABUT_MATRIX_PRODUCT_H
#define ABUT_MATRIX_PRODUCT_H

#include "base/numbers.h"
#include "matrix/matrix.h"

enum { ABUT_LONG = 32 }; /* numbers that repay a call */

void abut_dense_product(const abut_matrix *A, bool transposed, double alpha, const double *x,
                        double beta, double *y);

/* y = A x for a symmetric A, of which a dense product reads only half. */
void abut_dense_symmetric_product(const abut_matrix *A, const double *x, double *y);

/* y = A x for a sparse symmetric A, whose columns are long. */
void abut_sparse_symmetric_product(const abut_matrix *A, const double *x, double *y);

void abut_entrywise_product(int32_t n, const double *a, const double *x, double *y);

double abut_long_dot(int32_t n, const double *x, const double *y);
void abut_long_axpy(int32_t n, double alpha, const double *x, double *y);

static inline double abut_any_dot(int32_t n, const double *x, const double *y) {
    return n < ABUT_LONG ? abut_dot(n, x, y) : abut_long_dot(n, x, y);
}

/* y = A' x */
static inline void abut_gather(const abut_matrix *A, const double *restrict x, double *restrict y) {
    if (!abut_is_sparse(A)) {
        abut_dense_product(A, true, 1, x, 0, y);
        return;
    }
    for (int32_t j = 0, k = 0; j < A->cols; j++) {
        double sum = 0;
        for (; k < A->start[j + 1]; k++) sum += A->values[k] * x[A->index[k]];
        y[j] = sum;
    }
}

/* y += alpha A x */
static inline void abut_scatter(const abut_matrix *A, double alpha, const double *restrict x,
                                double *restrict y) {
    if (!abut_is_sparse(A)) {
        abut_dense_product(A, false, alpha, x, 1, y);
        return;
    }
    for (int32_t j = 0, k = 0; j < A->cols; j++)
        for (const double share = alpha * x[j]; k < A->start[j + 1]; k++)
            y[A->index[k]] += A->values[k] * share;
}

/* In a diagonal matrix with no entry missing, both the starts and the rows count up from 0. No
 * other symmetric matrix has the two alike. */
static inline bool abut_is_whole_diagonal(const abut_matrix *A) {
    return A->start[A->cols] == A->cols && A->cols >= ABUT_LONG &&
           memcmp(A->start, A->index, (size_t)A->cols * sizeof *A->index) == 0;
}

/* y = A x for a symmetric A. */
static inline void abut_apply(const abut_matrix *A, const double *restrict x, double *restrict y) {
    if (!abut_is_sparse(A))
        abut_dense_symmetric_product(A, x, y);
    else if (abut_is_whole_diagonal(A))
        abut_entrywise_product(A->cols, A->values, x, y);
    else if (A->start[A->cols] == 0)
        abut_fill(A->cols, 0, y);
    else if (A->start[A->cols] / 16 > A->cols)
        abut_sparse_symmetric_product(A, x, y);
    else
        abut_gather(A, x, y);
}

/* x' A x for a symmetric A; `scratch` gets A x. */
static inline double abut_quadratic(const abut_matrix *A, const double *x, double *scratch) {
    abut_apply(A, x, scratch);
    return abut_any_dot(A->rows, x, scratch);
}

/* Column j of A times x; and y += alpha times that column. */
static inline double abut_column_dot(const abut_matrix *A, int32_t j, const double *x) {
    const abut_entries column = abut_entries_of(A, j);
    if (!column.index) return abut_long_dot(column.count, column.values, x);
    double sum = 0;
    for (int32_t k = 0; k < column.count; k++) sum += column.values[k] * x[column.index[k]];
    return sum;
}

static inline void abut_column_axpy(const abut_matrix *A, int32_t j, double alpha, double *y) {
    const abut_entries column = abut_entries_of(A, j);
    if (!column.index) abut_long_axpy(column.count, alpha, column.values, y);
    for (int32_t k = 0; column.index && k < column.count; k++)
        y[column.index[k]] += alpha * column.values[k];
}

/* A1 X1 + A2 X2 + ..., dense, with no matrix made for a term (arithmetic.c). */
abut_matrix *abut_sum_of_products(int32_t terms, const abut_matrix *const *factors,
                                  abut_error *err);

enum { ABUT_WIDE = 16 }; /* columns */

/* sum += A' X, for a sparse A and a dense X (wide_product.c). */
void abut_add_wide_inner(const abut_matrix *A, const abut_matrix *X, abut_matrix *sum,
                         abut_error *err);

/* Sets the number of threads that BLAS may use, and returns the number until now. */
int32_t abut_blas_threads(int32_t threads);

/* After each task, BLAS's threads wait for the next at full load for some 25 ms. This cuts that to
 * an eighth, unless the user has chosen a time. */
void abut_blas_spin_briefly(void);

/* Ends BLAS's idle threads, which would spin for a while; they return when there is work. */
void abut_blas_rest(void);

#endif
