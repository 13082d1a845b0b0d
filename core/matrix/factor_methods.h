/* Private: the methods behind factor.h. Each takes a square matrix that is not empty. */
#ifndef ABUT_MATRIX_FACTOR_METHODS_H
#define ABUT_MATRIX_FACTOR_METHODS_H

#include "matrix/factor.h"

/* A pivot that cancellation has cut to this share of its entry is rounding error: a mechanism. */
#define ABUT_LOST_PIVOT 1e-12

abut_factor *abut_dense_cholesky(const abut_matrix *A, abut_error *err);
abut_factor *abut_dense_lu(const abut_matrix *A, abut_error *err);
abut_factor *abut_sparse_cholesky(const abut_matrix *A, abut_error *err);
abut_factor *abut_sparse_lu(const abut_matrix *A, abut_error *err);

/* The same factor; or, for a dense Cholesky factor, the inverse, whose product with one column
 * reads half as much as a solve does and can use threads. It costs as much as some size / 20
 * solves. */
abut_factor *abut_for_many_solves(abut_factor *factor, abut_error *err);

/* Whether the factor shows its matrix to be positive definite. */
bool abut_is_cholesky(const abut_factor *factor);

void abut_fail_singular(abut_error *err, int32_t row);

#endif
