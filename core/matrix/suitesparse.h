/* Private: the border between abut's matrices and CHOLMOD's. */
#ifndef ABUT_MATRIX_SUITESPARSE_H
#define ABUT_MATRIX_SUITESPARSE_H

#include "matrix/matrix.h"

#include <suitesparse/cholmod.h>

/* Starts a workspace that prints nothing. */
void abut_cholmod_start(cholmod_common *common);

/* Views that share the matrix's memory. */
cholmod_sparse abut_cholmod_sparse(const abut_matrix *A);
cholmod_dense abut_cholmod_dense(int32_t rows, int32_t cols, const double *values);

/* Copies the result of an operation, or fails if it is NULL; frees it and the workspace. */
abut_matrix *abut_cholmod_finish(cholmod_sparse *result, cholmod_common *common, abut_error *err);

#endif
