/* Private: a sparse matrix laid out for the processor's vectors. Its rows are cut into slices of
 * four, and each slice keeps the columns in which any of its rows has an entry. That suits rows
 * that are like their neighbours, as those of outputs and of links are. The sums are those of
 * abut_gather, to the bit. */
#ifndef ABUT_MATRIX_SMALL_SLICES_H
#define ABUT_MATRIX_SMALL_SLICES_H

#include "matrix/small/panel.h"

typedef struct {
    int32_t rows;
    int32_t *start, *index; /* of each slice's columns, and what those are */
    double *values;         /* four for each of them */
} abut_slices;

/* Those of A'. They live as long as `parent`. */
abut_slices abut_slices_in(void *parent, const abut_matrix *A, abut_error *err);

/* y = A' x, and nothing is written past it. For use within an ABUT_VECTORISED function. */
static ABUT_INLINE void abut_slices_product(const abut_slices *A, const double *restrict x,
                                            double *restrict y) {
    for (int32_t row = 0, k = 0; row < A->rows; row += 4) {
        abut_quad sum = {0};
        for (const int32_t end = A->start[row / 4 + 1]; k < end; k++)
            sum += ABUT_QUAD(A->values, 4 * (int64_t)k) * x[A->index[k]];
        if (row + 4 <= A->rows) {
            ABUT_QUAD(y, row) = sum;
            continue;
        }
        y[row] = sum[0];
        if (row + 1 < A->rows) y[row + 1] = sum[1];
        if (row + 2 < A->rows) y[row + 2] = sum[2];
    }
}

#endif
