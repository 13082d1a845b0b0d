/* Private: eigenproblems without symmetry, whose values and vectors are complex. */
#ifndef ABUT_EIGEN_COMPLEX_H
#define ABUT_EIGEN_COMPLEX_H

#include "matrix/factor.h"

/* In ascending magnitude; of a conjugate pair, that with the positive imaginary part is first. */
typedef struct {
    abut_matrix *values[2];  /* the real parts, and the imaginary */
    abut_matrix *vectors[2]; /* likewise, a column each, whose largest entry is 1 */
} abut_roots;

/* A x = lambda B x, without its infinite values. B may be NULL, for the identity (general.c). */
abut_roots *abut_general_eigen(const abut_matrix *A, const abut_matrix *B, abut_error *err);

/* Room for `count` roots, which abut_order_roots copies into the order and scale above. */
abut_roots *abut_roots_new(int32_t size, int32_t count, abut_error *err);
/* The first `most` of those for which `kept` is true. */
abut_roots *abut_order_roots(const abut_roots *roots, const bool *kept, int32_t most,
                             abut_error *err);

typedef struct {
    const abut_matrix *K, *C, *M;
    int32_t count; /* how many; with 0, all that lie below the cut-off */
    double below;  /* if positive, a cut-off in |lambda| */
} abut_quadratic_problem;

/* (lambda^2 M + lambda C + K) x = 0: one of each conjugate pair, and each real root but the zeros
 * of rigid motion. M may be singular. Not re-entrant, as ARPACK is not (quadratic.c). */
abut_roots *abut_quadratic_eigen(const abut_quadratic_problem *problem, abut_error *err);

/* A real linear map, which `apply` takes of each column of X. */
typedef struct {
    abut_matrix *(*apply)(const void *context, const abut_matrix *X, abut_error *err);
    const void *context;
} abut_linear_map;

/* Orthonormal columns that extend the invariant subspace `known` by the `count` values of largest
 * magnitude outside it: one more to complete a pair, or fewer if no more converge. `largest` gets
 * the greatest of those magnitudes (arnoldi.c). */
abut_matrix *abut_arnoldi(abut_linear_map map, const abut_matrix *known, int32_t count,
                          double tolerance, double *largest, abut_error *err);

#endif
