/* Private: a small dense matrix laid out for the processor's vectors. At this size, a call to BLAS
 * or a sparse product's indices would cost more than the arithmetic. Each sum is taken in the same
 * order at every vector width. */
#ifndef ABUT_MATRIX_SMALL_PANEL_H
#define ABUT_MATRIX_SMALL_PANEL_H

#include "base/numbers.h"
#include "matrix/matrix.h"

enum { ABUT_LANES = 8 }; /* numbers in the widest vector, and in a line of the cache */

/* A loop over each lane i of each of a few vectors v, unrolled and vectorised. */
#define ABUT_EACH_LANE(v, vectors, i)                                                              \
    _Pragma("GCC unroll 4") for (int32_t v = 0; (v) < (vectors); (v)++)                            \
        _Pragma("omp simd") for (int32_t i = 0; (i) < ABUT_LANES; (i)++)

/* Four numbers of an array, to be worked on at once. gcc keeps these in registers at every vector
 * width, as it does neither arrays nor wider types. A comparison gives an abut_quad_mask. */
typedef double abut_quad __attribute__((vector_size(32), aligned(8), may_alias));
typedef int64_t abut_quad_mask __attribute__((vector_size(32)));
#define ABUT_QUAD(array, j) (*(abut_quad *)((array) + (j)))

typedef struct {
    int32_t rows, cols; /* the rows are padded with zeros to whole vectors */
    double *values;     /* by columns, aligned */
} abut_panel;

static inline int32_t abut_padded(int32_t n) {
    return (n + ABUT_LANES - 1) / ABUT_LANES * ABUT_LANES;
}

static inline double *abut_panel_column(const abut_panel *A, int32_t j) {
    return A->values + (int64_t)j * A->rows;
}

/* Zeros, aligned and padded to whole vectors, that live as long as `parent`; borrowed. */
double *abut_lanes_in(void *parent, int64_t count, abut_error *err);

/* The blocks one above another, each padded. Its values live as long as `parent`. */
abut_panel abut_panel_in(void *parent, int32_t count, const abut_matrix *const *blocks,
                         abut_error *err);

/* y = A x, padding and all. */
void abut_panel_product(const abut_panel *A, const double *restrict x, double *restrict y);

/* y = A' x, where x is padded as the rows are. For use within an ABUT_VECTORISED function. */
static ABUT_INLINE void abut_panel_dots(const abut_panel *A, const double *restrict x,
                                        double *restrict y) {
    for (int32_t j = 0; j < A->cols; j++) {
        const double *column = abut_panel_column(A, j);
        abut_quad low = {0}, high = {0};
        for (int32_t i = 0; i < A->rows; i += ABUT_LANES) {
            low += ABUT_QUAD(column, i) * ABUT_QUAD(x, i);
            high += ABUT_QUAD(column, i + 4) * ABUT_QUAD(x, i + 4);
        }
        low += high;
        y[j] = (low[0] + low[2]) + (low[1] + low[3]);
    }
}

#endif
