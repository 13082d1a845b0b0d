/* A sparse matrix's transpose times many dense columns, as in projecting onto a basis. CHOLMOD
 * takes four columns at a pass, in scalars. Sixteen, laid side by side for the processor's vectors,
 * are some three times as fast. */
#include "matrix/product.h"
#include "matrix/small/panel.h"

enum { WIDTH = ABUT_WIDE, QUADS = WIDTH / 4 };

/* y += A' x for `count` columns of y, where x has WIDTH numbers a row. */
ABUT_VECTORISED static void add_pass(const abut_matrix *A, const double *restrict x, int32_t count,
                                     double *restrict y) {
    for (int32_t j = 0; j < A->cols; j++) {
        abut_quad sums[QUADS] = {0};
        for (int32_t k = A->start[j]; k < A->start[j + 1]; k++) {
            const double *row = x + (int64_t)A->index[k] * WIDTH;
#pragma GCC unroll 4
            for (int64_t q = 0; q < QUADS; q++) sums[q] += ABUT_QUAD(row, 4 * q) * A->values[k];
        }
        double each[WIDTH];
        for (int64_t q = 0; q < QUADS; q++) ABUT_QUAD(each, 4 * q) = sums[q];
        for (int64_t c = 0; c < count; c++) y[c * A->cols + j] += each[c];
    }
}

void abut_add_wide_inner(const abut_matrix *A, const abut_matrix *X, abut_matrix *sum,
                         abut_error *err) {
    ABUT_LOCAL void *owner = abut_new(1, NULL, err);
    double *rows = abut_lanes_in(owner, (int64_t)X->rows * WIDTH, err);
    for (int32_t first = 0; rows && first < X->cols; first += WIDTH) {
        const int32_t count = abut_fewer(WIDTH, X->cols - first);
        for (int64_t i = 0; i < X->rows; i++)
            for (int32_t c = 0; c < count; c++) rows[i * WIDTH + c] = abut_column(X, first + c)[i];
        add_pass(A, rows, count, abut_column(sum, first));
    }
}
