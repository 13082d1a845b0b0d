#include "base/numbers.h"
#include "eigen/complex.h"
#include "matrix/decompose.h"

#include <float.h>
#include <lapacke.h>
#include <stdlib.h>

abut_roots *abut_roots_new(int32_t size, int32_t count, abut_error *err) {
    ABUT_LOCAL abut_roots *roots = abut_new(sizeof *roots, NULL, err);
    for (int32_t part = 0; roots && part < 2; part++) {
        roots->values[part] = abut_adopt(roots, abut_dense(count, 1, err), err);
        roots->vectors[part] = abut_adopt(roots, abut_dense(size, count, err), err);
    }
    return abut_deliver(roots, err);
}

typedef struct {
    double magnitude;
    int32_t column;
} ranked;

static int by_magnitude(const void *first, const void *second) {
    const ranked *a = first, *b = second;
    if (a->magnitude == b->magnitude) return a->column - b->column;
    return a->magnitude > b->magnitude ? 1 : -1;
}

/* Divides by the largest entry. Of those that tie but for rounding, the first decides. */
static void copy_root(const abut_roots *from, int32_t j, abut_roots *to, int32_t k) {
    const double *re = abut_column(from->vectors[0], j), *im = abut_column(from->vectors[1], j);
    const int32_t n = from->vectors[0]->rows;
    double size = 0, c = 1, s = 0;
    for (int32_t i = 0; i < n; i++) {
        const double entry = hypot(re[i], im[i]);
        if (entry <= size * (1 + 1e-6)) continue;
        size = entry;
        c = re[i] / size;
        s = im[i] / size;
    }
    for (int32_t i = 0; i < n; i++) {
        abut_column(to->vectors[0], k)[i] = (c * re[i] + s * im[i]) / size;
        abut_column(to->vectors[1], k)[i] = (c * im[i] - s * re[i]) / size;
    }
    for (int32_t part = 0; part < 2; part++)
        to->values[part]->values[k] = from->values[part]->values[j];
}

abut_roots *abut_order_roots(const abut_roots *roots, const bool *kept, int32_t most,
                             abut_error *err) {
    if (!abut_ok(err)) return NULL;
    const double *re = roots->values[0]->values, *im = roots->values[1]->values;
    ABUT_LOCAL ranked *order = abut_array(roots->values[0]->rows, sizeof *order, err);
    if (!order) return NULL;
    int32_t count = 0;
    for (int32_t j = 0; j < roots->values[0]->rows; j++)
        if (kept[j]) order[count++] = (ranked){hypot(re[j], im[j]), j};
    qsort(order, (size_t)count, sizeof *order, by_magnitude);
    count = abut_fewer(count, most);
    abut_roots *ordered = abut_roots_new(roots->vectors[0]->rows, count, err);
    for (int32_t k = 0; ordered && k < count; k++) copy_root(roots, order[k].column, ordered, k);
    return ordered;
}

/* LAPACK gives a pair's vector as two real columns: its real part, then its imaginary part. */
static void unpack_pairs(abut_roots *roots) {
    const int32_t n = roots->vectors[0]->rows;
    double *re = roots->values[0]->values, *im = roots->values[1]->values;
    for (int32_t j = 0; j + 1 < n; j++) {
        if (im[j] == 0) continue;
        const double *imaginary = abut_column(roots->vectors[0], j + 1);
        abut_axpy(n, 1, imaginary, abut_column(roots->vectors[1], j));
        abut_axpy(n, -1, imaginary, abut_column(roots->vectors[1], j + 1));
        abut_copy(n, abut_column(roots->vectors[0], j), abut_column(roots->vectors[0], j + 1));
        re[j + 1] = re[j];
        im[j + 1] = -im[j];
        j++;
    }
}

/* The QZ method gives each value as alpha / beta, where a beta lost in rounding is infinity. */
static void solve_pencil(abut_matrix *A, const abut_matrix *given, abut_roots *roots, bool *finite,
                         abut_error *err) {
    const int32_t n = A->rows;
    const double a_noise = n * DBL_EPSILON * abut_norm(A);
    const double b_noise = n * DBL_EPSILON * abut_norm(given);
    double *re = roots->values[0]->values, *im = roots->values[1]->values;
    ABUT_LOCAL abut_matrix *B = abut_dense_copy(given, err);
    ABUT_LOCAL double *beta = abut_array(n, sizeof *beta, err);
    if (!abut_ok(err) ||
        !abut_check_lapack(LAPACKE_dggev(LAPACK_COL_MAJOR, 'N', 'V', n, A->values, n, B->values, n,
                                         re, im, beta, NULL, 1, roots->vectors[0]->values, n),
                           "the eigenproblem", err))
        return;
    for (int32_t j = 0; j < n; j++) {
        finite[j] = fabs(beta[j]) > b_noise;
        if (!finite[j] && hypot(re[j], im[j]) <= a_noise)
            abut_fail(err, ABUT_SINGULAR, "A - lambda B is singular for every lambda");
        re[j] /= finite[j] ? beta[j] : 1;
        im[j] /= finite[j] ? beta[j] : 1;
    }
}

abut_roots *abut_general_eigen(const abut_matrix *A, const abut_matrix *B, abut_error *err) {
    if (!abut_require(A->rows == A->cols, err, "the matrix is %d by %d, not square", A->rows,
                      A->cols) ||
        !abut_require(!B || (B->rows == A->rows && B->cols == A->cols), err,
                      "B is %d by %d, not %d by %d", B->rows, B->cols, A->rows, A->cols))
        return NULL;
    const int32_t n = A->rows;
    ABUT_LOCAL abut_matrix *work = abut_dense_copy(A, err);
    ABUT_LOCAL abut_roots *roots = abut_roots_new(n, n, err);
    ABUT_LOCAL bool *finite = abut_array(n, sizeof *finite, err);
    if (!abut_ok(err) || n == 0) return abut_deliver(roots, err);
    for (int32_t j = 0; j < n; j++) finite[j] = true;
    if (B)
        solve_pencil(work, B, roots, finite, err);
    else
        abut_check_lapack(LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'V', n, work->values, n,
                                        roots->values[0]->values, roots->values[1]->values, NULL, 1,
                                        roots->vectors[0]->values, n),
                          "the eigenproblem", err);
    unpack_pairs(roots);
    return abut_order_roots(roots, finite, n, err);
}
