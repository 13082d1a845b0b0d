#include "base/numbers.h"
#include "matrix/decompose.h"
#include "matrix/entrywise.h"

#include <lapacke.h>

/* The second derivatives c that make the slopes continuous, with c = 0 at both ends:
 * h[i-1] c[i-1] + 2 (h[i-1] + h[i]) c[i] + h[i] c[i+1] = 6 (slope[i] - slope[i-1]). */
static abut_matrix *curvatures(const double *x, const abut_matrix *Y, abut_error *err) {
    const int32_t n = Y->rows;
    ABUT_LOCAL abut_matrix *C = abut_dense(n, Y->cols, err);
    ABUT_LOCAL double *diagonal = abut_array(n, sizeof *diagonal, err);
    ABUT_LOCAL double *beside = abut_array(n, sizeof *beside, err);
    if (!abut_ok(err) || n < 3 || Y->cols == 0) return abut_deliver(C, err);
    for (int32_t i = 1; i < n - 1; i++) {
        const double before = x[i] - x[i - 1], after = x[i + 1] - x[i];
        diagonal[i] = 2 * (before + after);
        beside[i] = after;
        for (int32_t j = 0; j < Y->cols; j++) {
            const double *y = abut_column(Y, j);
            abut_column(C, j)[i] = 6 * ((y[i + 1] - y[i]) / after - (y[i] - y[i - 1]) / before);
        }
    }
    abut_check_lapack(LAPACKE_dptsv_work(LAPACK_COL_MAJOR, n - 2, Y->cols, diagonal + 1, beside + 1,
                                         C->values + 1, n),
                      "the spline", err);
    return abut_deliver(C, err);
}

/* The i from 0 to n - 2 with x[i] <= point < x[i + 1], or the nearest. */
static int32_t interval_of(int32_t n, const double *x, double point) {
    int32_t low = 0, high = n - 1;
    while (high - low > 1) {
        const int32_t middle = low + (high - low) / 2;
        *(x[middle] <= point ? &low : &high) = middle;
    }
    return low;
}

static bool check_points(const abut_matrix *x, const abut_matrix *Y, abut_error *err) {
    if (!abut_require(x->rows >= 2, err, "x needs two points or more, not %d", x->rows) ||
        !abut_require(Y->rows == x->rows, err, "x has %d points, but y has %d rows", x->rows,
                      Y->rows))
        return false;
    for (int32_t i = 1; i < x->rows; i++)
        if (!abut_require(x->values[i] > x->values[i - 1], err,
                          "x must ascend, but entry %d is %g, after %g", i + 1, x->values[i],
                          x->values[i - 1]))
            return false;
    return true;
}

abut_matrix *abut_interpolate_columns(const abut_matrix *x, const abut_matrix *Y,
                                      const abut_matrix *at, bool spline, abut_error *err) {
    if (!check_points(x, Y, err)) return NULL;
    ABUT_LOCAL abut_matrix *dense = abut_to_dense(Y, err);
    ABUT_LOCAL abut_matrix *C = dense && spline ? curvatures(x->values, dense, err) : NULL;
    abut_matrix *result = abut_raw_dense(at->rows, Y->cols, err);
    for (int32_t k = 0; result && dense && k < at->rows; k++) {
        const int32_t i = interval_of(x->rows, x->values, at->values[k]);
        const double h = x->values[i + 1] - x->values[i];
        const double t = abut_clamp((at->values[k] - x->values[i]) / h, 0, 1), s = 1 - t;
        for (int32_t j = 0; j < Y->cols; j++) {
            const double *y = abut_column(dense, j) + i, *c = C ? abut_column(C, j) + i : NULL;
            const double bow = c ? h * h / 6 * s * t * ((1 + s) * c[0] + (1 + t) * c[1]) : 0;
            abut_column(result, j)[k] = s * y[0] + t * y[1] - bow;
        }
    }
    return result;
}
