#include "matrix/entrywise.h"

abut_matrix *abut_column_sums(const abut_matrix *A, abut_error *err) {
    abut_matrix *sums = abut_ok(err) ? abut_dense(1, A->cols, err) : NULL;
    for (int32_t j = 0; sums && j < A->cols; j++) {
        const abut_entries column = abut_entries_of(A, j);
        double sum = 0;
        for (int32_t k = 0; k < column.count; k++) sum += column.values[k];
        sums->values[j] = sum;
    }
    return sums;
}

static int32_t extreme_row(abut_entries column, int32_t rows, double sign) {
    if (column.count == 0) return 0;
    int32_t best = 0;
    for (int32_t k = 1; k < column.count; k++)
        if (sign * column.values[k] > sign * column.values[best]) best = k;
    if (column.count == rows || sign * column.values[best] > 0) return abut_row_of(column, best);
    int32_t zero = 0;
    while (zero < column.count && abut_row_of(column, zero) == zero && column.values[zero] != 0)
        zero++;
    return zero;
}

abut_indices *abut_column_extremes(const abut_matrix *A, double sign, abut_error *err) {
    if (!abut_require(A->rows > 0 && A->cols > 0, err, "the matrix is empty")) return NULL;
    abut_indices *rows = abut_indices_new(A->cols, err);
    for (int32_t j = 0; rows && j < A->cols; j++)
        rows->at[j] = extreme_row(abut_entries_of(A, j), A->rows, sign);
    return rows;
}
