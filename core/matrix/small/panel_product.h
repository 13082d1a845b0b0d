/* Private: a panel's product, in the type `vector` that the file which includes this has defined.
 * gcc keeps sums in registers only if the processor has vectors of their width, so each width is
 * compiled apart. */
#ifndef ABUT_MATRIX_SMALL_PANEL_PRODUCT_H
#define ABUT_MATRIX_SMALL_PANEL_PRODUCT_H

#include "matrix/small/panel.h"

enum { WIDTH = sizeof(vector) / sizeof(double), MOST_SUMS = 8 };

/* So many vectors of y = A x, from row `first`. */
static ABUT_INLINE void multiply_rows(const abut_panel *A, int32_t first, int32_t count,
                                      const double *restrict x, double *restrict y) {
    vector sums[MOST_SUMS] = {0};
    const double *column = A->values + first;
    for (int32_t j = 0; j < A->cols; j++, column += A->rows) {
#pragma GCC unroll 8
        for (int32_t v = 0; v < count; v++) sums[v] += ((const vector *)column)[v] * x[j];
    }
#pragma GCC unroll 8
    for (int32_t v = 0; v < count; v++) ((vector *)(y + first))[v] = sums[v];
}

/* Each count of the last rows has a loop of its own, in which the count is a constant. */
static ABUT_INLINE void multiply(const abut_panel *A, const double *restrict x,
                                 double *restrict y) {
    int32_t first = 0;
    for (; A->rows - first > MOST_SUMS * WIDTH; first += MOST_SUMS * WIDTH)
        multiply_rows(A, first, MOST_SUMS, x, y);
#pragma GCC unroll 8
    for (int32_t count = 1; count <= MOST_SUMS; count++)
        if (A->rows - first == count * WIDTH) multiply_rows(A, first, count, x, y);
}

/* The same in vectors of eight. False if the processor has none. */
bool abut_wide_panel_product(const abut_panel *A, const double *restrict x, double *restrict y);

#endif
