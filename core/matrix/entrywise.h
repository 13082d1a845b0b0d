/* Private: arithmetic entry by entry, sums and extremes, and matrices made by rearranging. */
#ifndef ABUT_MATRIX_ENTRYWISE_H
#define ABUT_MATRIX_ENTRYWISE_H

#include "matrix/matrix.h"

/* Entry by entry (entrywise.c). A sparse matrix stays so if its zeros do. A result that is not
 * finite is an error that names its place. */
abut_matrix *abut_map_entries(double (*f)(double), const abut_matrix *A, abut_error *err);
/* Either matrix may be one row, one column or one entry, which is repeated to the other's size. */
abut_matrix *abut_combine_entries(double (*f)(double, double), const abut_matrix *A,
                                  const abut_matrix *B, abut_error *err);

/* Of each column (totals.c). The zeros of a sparse matrix count. */
abut_matrix *abut_column_sums(const abut_matrix *A, abut_error *err); /* one row */
/* The first row at which sign times the entry is greatest. */
abut_indices *abut_column_extremes(const abut_matrix *A, double sign, abut_error *err);

/* Rearranging (rearrange.c). */
abut_matrix *abut_reshape(const abut_matrix *A, int32_t rows, int32_t cols, abut_error *err);
/* Kronecker's product; sparse if either factor is. */
abut_matrix *abut_kron(const abut_matrix *A, const abut_matrix *B, abut_error *err);

/* Each column of Y, given at the ascending x, at the points `at`: by straight lines, or by the
 * natural cubic spline. Beyond the ends it is constant. x and `at` are dense (interpolate.c). */
abut_matrix *abut_interpolate_columns(const abut_matrix *x, const abut_matrix *Y,
                                      const abut_matrix *at, bool spline, abut_error *err);

#endif
