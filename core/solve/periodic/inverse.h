/* Private: ways to solve with the Jacobian of a harmonic balance. */
#ifndef ABUT_SOLVE_PERIODIC_INVERSE_H
#define ABUT_SOLVE_PERIODIC_INVERSE_H

#include "solve/periodic/balance.h"

#include <lapacke.h>

typedef struct abut_inverse abut_inverse;
struct abut_inverse {
    /* After abut_linearise. Returns the sign of the determinant, which is 0 if it is singular. */
    int32_t (*factor)(abut_inverse *self, abut_error *err);
    /* In place. An error counts by its squares, times `weights`. */
    void (*solve)(abut_inverse *self, const double *weights, double *x, abut_error *err);
};

/* Over all the DOFs, for a model that has few, or fewer than its links have components. */
abut_inverse *abut_direct_inverse(abut_equations *eq, abut_error *err);

/* Over the active links' components. */
abut_inverse *abut_condensed_inverse(abut_equations *eq, abut_error *err);

/* Factors A in place, and returns the sign of its determinant. */
static inline int32_t abut_signed_lu(int32_t n, double *A, lapack_int *pivots) {
    if (n > 0 && LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, A, n, pivots) != 0) return 0;
    int32_t sign = 1;
    for (int64_t i = 0; i < n; i++)
        if ((A[i * n + i] < 0) != (pivots[i] != i + 1)) sign = -sign;
    return sign;
}

static inline void abut_solve_lu(int32_t n, const double *A, const lapack_int *pivots, double *x) {
    if (n > 0) LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, A, n, pivots, x, n);
}

#endif
