#include "matrix/factor_methods.h"

#include <math.h>
#include <string.h>

typedef struct {
    abut_factor base;
    double *inverse;
    bool positive;
} diagonal_factor;

void abut_fail_singular(abut_error *err, int32_t row) {
    if (!abut_ok(err)) return;
    abut_fail(err, ABUT_SINGULAR, "the matrix is singular, at row %d", row + 1);
    err->index = row;
}

static void solve_diagonal(abut_factor *factor, double *x, int32_t cols, abut_error *err) {
    (void)err;
    const double *inverse = ((const diagonal_factor *)factor)->inverse;
    for (int32_t j = 0; j < cols; j++, x += factor->size)
        for (int32_t i = 0; i < factor->size; i++) x[i] *= inverse[i];
}

static abut_factor *invert_diagonal(const abut_matrix *A, bool positive, abut_error *err) {
    const int32_t n = A->rows;
    ABUT_LOCAL diagonal_factor *self = abut_new(sizeof *self, NULL, err);
    double *inverse = abut_array_in(self, n, sizeof *inverse, err);
    if (!inverse) return NULL;
    *self = (diagonal_factor){{"diagonal", n, n, n, solve_diagonal}, inverse, positive};
    for (int32_t i = 0; i < n; i++) {
        inverse[i] = 1 / abut_get(A, i, i);
        if (!isfinite(inverse[i]) || (positive && inverse[i] < 0)) abut_fail_singular(err, i);
    }
    return abut_deliver(self, err);
}

static bool check_square(const abut_matrix *A, abut_error *err) {
    return abut_require(A->rows == A->cols, err, "a %d by %d matrix is not square", A->rows,
                        A->cols);
}

abut_factor *abut_cholesky(const abut_matrix *A, abut_error *err) {
    if (!check_square(A, err)) return NULL;
    if (abut_is_diagonal(A)) return invert_diagonal(A, true, err);
    return abut_is_sparse(A) ? abut_sparse_cholesky(A, err) : abut_dense_cholesky(A, err);
}

abut_factor *abut_lu(const abut_matrix *A, abut_error *err) {
    if (!check_square(A, err)) return NULL;
    if (abut_is_diagonal(A)) return invert_diagonal(A, false, err);
    return abut_is_sparse(A) ? abut_sparse_lu(A, err) : abut_dense_lu(A, err);
}

abut_factor *abut_factorise(const abut_matrix *A, abut_error *err) {
    int32_t where[2];
    if (abut_ok(err) && abut_is_symmetric(A, 1e-13, where)) {
        abut_factor *factor = abut_cholesky(A, err);
        if (!abut_recover(err, ABUT_SINGULAR)) return factor;
    }
    return abut_lu(A, err);
}

abut_matrix *abut_solve(abut_factor *factor, const abut_matrix *B, abut_error *err) {
    if (!abut_require(B->rows == factor->size, err,
                      "the right-hand side has %d rows, but the matrix has %d", B->rows,
                      factor->size))
        return NULL;
    ABUT_LOCAL abut_matrix *X = abut_dense_copy(B, err);
    if (X) abut_solve_in_place(factor, X->values, X->cols, err);
    return abut_deliver(X, err);
}

bool abut_is_cholesky(const abut_factor *factor) {
    if (factor->solve == solve_diagonal) return ((const diagonal_factor *)factor)->positive;
    return strstr(factor->method, "Cholesky") != NULL;
}
