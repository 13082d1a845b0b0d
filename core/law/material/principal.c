#include "law/material/principal.h"

/* Jacobi's rotation, which clears A[p][q]. */
static ABUT_INLINE void rotate(double A[3][3], double axis[3][3], int32_t p, int32_t q) {
    if (A[p][q] == 0) return;
    const int32_t r = 3 - p - q;
    const double half = (A[q][q] - A[p][p]) / 2;
    const double t = A[p][q] / (half + copysign(sqrt(half * half + A[p][q] * A[p][q]), half));
    const double c = 1 / sqrt(1 + t * t), s = t * c, rp = A[r][p], rq = A[r][q];
    A[p][p] -= t * A[p][q];
    A[q][q] += t * A[p][q];
    A[p][q] = A[q][p] = 0;
    A[r][p] = A[p][r] = c * rp - s * rq;
    A[r][q] = A[q][r] = s * rp + c * rq;
    for (int32_t k = 0; k < 3; k++) {
        const double first = axis[p][k], second = axis[q][k];
        axis[p][k] = c * first - s * second;
        axis[q][k] = s * first + c * second;
    }
}

/* At this size, a call to LAPACK costs several times the whole law. */
abut_principal abut_principal_strains(const double *strain) {
    enum { MOST_SWEEPS = 8 };
    const double negligible = 1e-15 * abut_largest(ABUT_STRAINS, strain);
    double A[3][3], axis[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int32_t i = 0; i < 3; i++) {
        A[i][i] = strain[i];
        A[i][(i + 1) % 3] = A[(i + 1) % 3][i] = strain[3 + i] / 2;
    }
    for (int32_t sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        if (fabs(A[0][1]) > negligible) rotate(A, axis, 0, 1);
        if (fabs(A[1][2]) > negligible) rotate(A, axis, 1, 2);
        if (fabs(A[0][2]) > negligible) rotate(A, axis, 0, 2);
    }
    abut_principal sorted = {0};
    for (int32_t i = 0; i < 3; i++) {
        int32_t rank = 0;
        for (int32_t j = 0; j < 3; j++) rank += j < i ? A[j][j] >= A[i][i] : A[j][j] > A[i][i];
        sorted.value[rank] = A[i][i];
        abut_copy(3, axis[i], sorted.axis[rank]);
    }
    return sorted;
}

/* (a b' + b a') / 2, laid out as a stress. */
static void dyad(const double *a, const double *b, double *tensor) {
    for (int32_t i = 0; i < 3; i++) {
        const int32_t j = (i + 1) % 3;
        tensor[i] = a[i] * b[i];
        tensor[3 + i] = (a[i] * b[j] + a[j] * b[i]) / 2;
    }
}

void abut_add_principal(const abut_principal *strain, const double values[3], double shear,
                        double *tensor) {
    for (int32_t i = 0; i < 3; i++) {
        double along[ABUT_STRAINS];
        dyad(strain->axis[i], strain->axis[i], along);
        abut_axpy(3, values[i], along, tensor);
        abut_axpy(3, shear * values[i], along + 3, tensor + 3);
    }
}

/* The axes turn with a shear between them, which gives the modulus (si - sj) / (2 (ei - ej)). */
void abut_principal_tangent(const abut_principal *strain, const abut_dual stress[3],
                            double (*tangent)[ABUT_STRAINS]) {
    const double close = 1e-9 * abut_largest(3, strain->value);
    memset(tangent, 0, ABUT_STRAINS * sizeof *tangent);
    for (int32_t i = 0; i < 3; i++) {
        const int32_t j = (i + 1) % 3;
        const double apart = strain->value[i] - strain->value[j];
        const double turning = fabs(apart) > close ? (stress[i].value - stress[j].value) / apart
                                                   : stress[j].by[j] - stress[i].by[j];
        double along[ABUT_STRAINS], across[ABUT_STRAINS], gradient[ABUT_STRAINS] = {0};
        dyad(strain->axis[i], strain->axis[i], along);
        dyad(strain->axis[i], strain->axis[j], across);
        abut_add_principal(strain, stress[i].by, 1, gradient);
        for (int32_t c = 0; c < ABUT_STRAINS; c++) {
            abut_axpy(ABUT_STRAINS, along[c], gradient, tangent[c]);
            abut_axpy(ABUT_STRAINS, 2 * turning * across[c], across, tangent[c]);
        }
    }
}
