/* Private: the two ways to eigenvectors. Both work on the inverted problem
 * M x = mu (K - shift M) x, in which a massless DOF gives mu = 0 and no trouble. */
#ifndef ABUT_EIGEN_METHODS_H
#define ABUT_EIGEN_METHODS_H

#include "eigen/eigen.h"

/* Up to `count` of the lowest modes, M-normalised; fewer if M's rank is less. `shifted` is
 * K - shift M, and must be positive definite. */
abut_matrix *abut_lapack_modes(const abut_matrix *shifted, const abut_matrix *M, int32_t count,
                               abut_error *err);

typedef struct {
    abut_factor *shifted;
    const abut_matrix *M;
    const abut_matrix *known; /* M-orthonormal modes to leave out, or NULL */
    int32_t count;
    double tolerance;
    const abut_matrix
        *inner; /* if not NULL, a K + c M that takes the place of M as inner product */
} abut_lanczos_problem;

/* The M-orthonormal vectors of largest |mu|; `distances` gets each one's 1 / |mu|. */
abut_matrix *abut_lanczos(const abut_lanczos_problem *problem, double *distances, abut_error *err);

/* The `count` modes nearest the shift, with every copy of a repeated one. */
abut_matrix *abut_arpack_modes(abut_factor *shifted, const abut_matrix *M, const abut_matrix *inner,
                               int32_t count, abut_error *err);

/* The largest eigenvalue of A x = lambda M x, from below and within 1%; `mass` is M's factor. */
double abut_largest_eigenvalue(const abut_matrix *A, const abut_matrix *M, abut_factor *mass,
                               abut_error *err);

#endif
