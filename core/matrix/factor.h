/* Factorisations, kept for any number of solves. One that is singular to working precision fails
 * as ABUT_SINGULAR, with the row in the error's `index`. A factor holds scratch space, so it serves
 * one thread at a time. */
#ifndef ABUT_MATRIX_FACTOR_H
#define ABUT_MATRIX_FACTOR_H

#include "matrix/matrix.h"

typedef struct abut_factor abut_factor;
struct abut_factor {
    const char *method;
    int32_t size;
    double factor_flops, solve_flops; /* to choose between updating a factor and starting anew */
    void (*solve)(abut_factor *factor, double *x, int32_t cols, abut_error *err);
};

/* Of a symmetric positive definite matrix, whose lower triangle is read. */
abut_factor *abut_cholesky(const abut_matrix *A, abut_error *err);

/* The same, for an A with the pattern of the matrix that `earlier` is a factor of. If that is a
 * sparse Cholesky factor, its ordering is used again, and it is overwritten. It may be NULL. */
abut_factor *abut_cholesky_again(abut_factor *earlier, const abut_matrix *A, abut_error *err);

/* Of any square matrix, with pivoting. */
abut_factor *abut_lu(const abut_matrix *A, abut_error *err);

/* Cholesky where it applies, and otherwise LU. */
abut_factor *abut_factorise(const abut_matrix *A, abut_error *err);

/* A^-1 B, dense. */
abut_matrix *abut_solve(abut_factor *factor, const abut_matrix *B, abut_error *err);

/* Overwrites the `cols` columns at x with A^-1 x. Allocates nothing after its first such call. */
static inline void abut_solve_in_place(abut_factor *factor, double *x, int32_t cols,
                                       abut_error *err) {
    if (abut_ok(err) && cols > 0) factor->solve(factor, x, cols, err);
}

#endif
