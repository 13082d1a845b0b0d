/* Taylor's series for a fraction of the time, which is then doubled (Moler and Van Loan 2003). */
#include "matrix/small/exponential.h"

#include "base/numbers.h"

#include <cblas.h>

static void destroy(void *object) {
    const abut_exponential *self = object;
    abut_release(self->integral);
    abut_release(self->change);
}

/* C = alpha A B + beta C, for square matrices. */
static void multiply(double alpha, const abut_matrix *A, const abut_matrix *B, double beta,
                     abut_matrix *C) {
    const int32_t n = A->rows;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, alpha, A->values, n, B->values,
                n, beta, C->values, n);
}

/* The powers X to X^4. */
enum { POWERS = 4 };

/* S = the sum of X^k / (first + k + 1)! for k from 0 to 3. */
static void four_terms(abut_matrix *const X[POWERS], int32_t first, abut_matrix *S) {
    const int64_t size = abut_stored(S);
    double weight = 1 / tgamma(first + 2);
    abut_fill(size, 0, S->values);
    for (int32_t i = 0; i < S->rows; i++) abut_column(S, i)[i] = weight;
    for (int32_t k = 1; k < POWERS; k++) {
        weight /= first + k + 1;
        abut_axpy(size, weight, X[k - 1]->values, S->values);
    }
}

/* A bound on the spectral radius of X that its units do not spoil, as they do its norm: Collatz
 * and Wielandt's for |X^4|, with weights from a few rounds of the power method. */
static double radius_of(const abut_matrix *fourth, abut_error *err) {
    enum { ROUNDS = 4 };
    const int32_t n = fourth->rows;
    ABUT_LOCAL double *x = abut_array(2 * (int64_t)n, sizeof *x, err);
    if (!x) return 0;
    double *y = x + n, bound = 0;
    abut_fill(n, 1, x);
    for (int32_t round = 0; round < ROUNDS; round++) {
        abut_fill(n, 0, y);
        for (int32_t j = 0; j < n; j++)
            for (int32_t i = 0; i < n; i++) y[i] += fabs(abut_column(fourth, j)[i]) * x[j];
        bound = 0;
        for (int32_t i = 0; i < n; i++) bound = abut_max(bound, x[i] > 0 ? y[i] / x[i] : 0);
        abut_copy(n, y, x);
    }
    return sqrt(sqrt(bound));
}

/* Twelve terms, by the rule of Paterson and Stockmeyer (1973). Under a radius of a third, the first
 * that is left out is 3e-16. Returns the number of times that t was halved for that. */
static int32_t sum_series(const abut_exponential *self, abut_matrix *const X[POWERS], double t,
                          abut_error *err) {
    const double radius = radius_of(X[3], err);
    if (!abut_require(isfinite(radius), err, "the matrix exponential overflows")) return 0;
    const int32_t halvings = radius > 1.0 / 3 ? ilogb(3 * radius) + 1 : 0;
    const int32_t size = (int32_t)abut_stored(X[0]);
    for (int32_t k = 0; k < POWERS; k++)
        cblas_dscal(size, ldexp(1, -(k + 1) * halvings), X[k]->values, 1);
    four_terms(X, 8, self->integral);
    four_terms(X, 4, self->change);
    multiply(1, X[3], self->integral, 1, self->change);
    four_terms(X, 0, self->integral);
    multiply(1, X[3], self->change, 1, self->integral);
    multiply(1, X[0], self->integral, 0, self->change);
    cblas_dscal(size, ldexp(t, -halvings), self->integral->values, 1);
    return halvings;
}

abut_exponential *abut_exponential_of(const abut_matrix *A, double t, abut_error *err) {
    ABUT_LOCAL abut_exponential *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    self->integral = abut_raw_dense(A->rows, A->rows, err);
    self->change = abut_raw_dense(A->rows, A->rows, err);
    ABUT_LOCAL abut_matrix *X = abut_scale(t, A, err);
    ABUT_LOCAL abut_matrix *second = abut_multiply(X, X, err);
    ABUT_LOCAL abut_matrix *third = abut_multiply(second, X, err);
    ABUT_LOCAL abut_matrix *fourth = abut_multiply(second, second, err);
    if (!abut_ok(err)) return NULL;
    const int32_t halvings = sum_series(self, (abut_matrix *[]){X, second, third, fourth}, t, err);
    for (int32_t k = 0; k < halvings; k++) abut_double_exponential(self, err);
    return abut_deliver(self, err);
}

/* Both are multiplied by exp(A t) + I. */
void abut_double_exponential(abut_exponential *self, abut_error *err) {
    if (!abut_ok(err)) return;
    abut_matrix **const parts[] = {&self->integral, &self->change};
    for (int32_t k = 0; k < ABUT_COUNT(parts); k++) {
        abut_matrix *doubled = abut_dense_copy(*parts[k], err);
        if (!doubled) return;
        multiply(1, self->change, *parts[k], 2, doubled);
        abut_replace(parts[k], doubled);
    }
}
