#include "matrix/gmres.h"

#include "matrix/product.h"

#include <cblas.h>

enum { STEPS = ABUT_GMRES_STEPS, ROWS = STEPS + 1 };

/* Makes vector k of the basis orthonormal to those before it; `parts` gets what it was made of. */
static void orthonormalise(const abut_krylov *problem, double *basis, int64_t k, double *parts) {
    const int32_t n = problem->size;
    double *x = basis + k * n, *weighted = basis + (int64_t)ROWS * n;
    for (int64_t j = 0; j <= k; j++) {
        abut_entrywise_product(n, problem->weights, x, weighted);
        parts[j] = abut_long_dot(n, basis + j * n, weighted);
        if (j < k) abut_long_axpy(n, -parts[j], basis + j * n, x);
    }
    parts[k] = sqrt(parts[k]);
    if (parts[k] > 0) cblas_dscal(n, 1 / parts[k], x, 1);
}

int32_t abut_gmres(abut_krylov problem, double *x, abut_error *err) {
    const int64_t n = problem.size;
    ABUT_LOCAL double *basis = abut_raw_array(n * (ROWS + 1), sizeof *basis, err);
    if (!basis) return 0;
    double R[ROWS * STEPS], right[ROWS] = {0}, cosines[STEPS], sines[STEPS];
    abut_copy(n, x, basis);
    orthonormalise(&problem, basis, 0, right);
    if (!(right[0] > 0)) return 0;
    const double enough = problem.tolerance * right[0];
    int32_t k = 0;
    for (; k < STEPS && fabs(right[k]) > enough && abut_ok(err); k++) {
        double *column = R + (int64_t)k * ROWS;
        problem.apply(problem.context, basis + k * n, basis + (k + 1) * n, err);
        orthonormalise(&problem, basis, k + 1, column);
        for (int32_t j = 0; j < k; j++)
            cblas_drot(1, column + j, 1, column + j + 1, 1, cosines[j], sines[j]);
        cblas_drotg(column + k, column + k + 1, cosines + k, sines + k);
        cblas_drot(1, right + k, 1, right + k + 1, 1, cosines[k], sines[k]);
    }
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, k, R, ROWS, right, 1);
    cblas_dgemv(CblasColMajor, CblasNoTrans, problem.size, k, 1, basis, problem.size, right, 1, 0,
                x, 1);
    return k;
}
