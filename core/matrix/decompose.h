/* Private: orthogonal decompositions. Results are dense, of economy size, and NULL after an error.
 */
#ifndef ABUT_MATRIX_DECOMPOSE_H
#define ABUT_MATRIX_DECOMPOSE_H

#include "matrix/matrix.h"

/* A = U diag(s) V', with s descending; `parts` gets U, s and V. */
void abut_svd(const abut_matrix *A, abut_matrix *parts[3], abut_error *err);

/* Orthonormal columns that span the x with A x = 0. Singular values up to `tolerance` times the
 * largest count as zero. */
abut_matrix *abut_null_space(const abut_matrix *A, double tolerance, abut_error *err);

/* A = Q R; `parts` gets Q and R. */
void abut_qr(const abut_matrix *A, abut_matrix *parts[2], abut_error *err);

/* A = V diag(values) V' for a symmetric A, ascending; `parts` gets the values and V. */
void abut_symmetric_eigen(const abut_matrix *A, abut_matrix *parts[2], abut_error *err);

/* The upper triangular R with R' R = A, for a symmetric, positive definite A. */
abut_matrix *abut_cholesky_triangle(const abut_matrix *A, abut_error *err);

/* Columns of A, ascending, that span the rest to within a millionth of each one's length. Of two
 * that are parallel, the first is kept. */
abut_indices *abut_independent_columns(const abut_matrix *A, abut_error *err);

/* The X that minimises |A X - B|; A must have full rank. */
abut_matrix *abut_least_squares(const abut_matrix *A, const abut_matrix *B, abut_error *err);

/* Turns what a LAPACKE driver returned into an error that names `doing`. */
bool abut_check_lapack(int32_t info, const char *doing, abut_error *err);

#endif
