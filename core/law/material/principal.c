#include "law/material/principal.h"

static void cross(const double *a, const double *b, double *product) {
    for (int32_t i = 0; i < 3; i++)
        product[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

static void make_unit(double *a) {
    const double scale = 1 / sqrt(abut_dot(3, a, a));
    for (int32_t i = 0; i < 3; i++) a[i] *= scale;
}

/* a' A b */
static double between(const double *a, double A[3][3], const double *b) {
    double sum = 0;
    for (int32_t i = 0; i < 3; i++) sum += a[i] * abut_dot(3, A[i], b);
    return sum;
}

/* For a deviator whose squares add up to 6: the value that stands apart from the other two, which
 * the cubic gives accurately, and its axis. */
static double lone_value(double A[3][3], double *axis) {
    double rows[3][3], longest = 0;
    cross(A[0], A[1], axis);
    const double half_determinant = abut_dot(3, axis, A[2]) / 2;
    const double value =
        copysign(2 * cos(acos(abut_min(fabs(half_determinant), 1)) / 3), half_determinant);
    memcpy(rows, A, sizeof rows);
    for (int32_t i = 0; i < 3; i++) rows[i][i] -= value;
    for (int32_t i = 0; i < 3; i++) {
        double normal[3];
        cross(rows[i], rows[(i + 1) % 3], normal);
        if (abut_dot(3, normal, normal) > longest) abut_copy(3, normal, axis);
        longest = abut_max(longest, abut_dot(3, normal, normal));
    }
    make_unit(axis);
    return value;
}

/* The other two lie in the plane across that axis, where Mohr's circle gives them. */
static void find_pair(double A[3][3], const double *lone, double values[2], double axes[2][3]) {
    double u[3], v[3];
    cross(lone, fabs(lone[0]) < 0.7 ? (const double[]){1, 0, 0} : (const double[]){0, 1, 0}, u);
    make_unit(u);
    cross(lone, u, v);
    const double uu = between(u, A, u), vv = between(v, A, v), uv = between(u, A, v);
    const double half = (uu - vv) / 2, radius = sqrt(half * half + uv * uv);
    const double along_u = radius < 1e-100 ? 1 : half >= 0 ? half + radius : uv;
    const double along_v = half >= 0 ? uv : radius - half;
    values[0] = (uu + vv) / 2 + radius;
    values[1] = (uu + vv) / 2 - radius;
    for (int32_t i = 0; i < 3; i++) axes[0][i] = along_u * u[i] + along_v * v[i];
    make_unit(axes[0]);
    cross(lone, axes[0], axes[1]);
}

/* After Scherzinger and Dohrmann (2008). At this size, LAPACK costs many times the whole law. */
abut_principal abut_principal_strains(const double *strain) {
    const double mean = (strain[0] + strain[1] + strain[2]) / 3;
    double A[3][3], squares = 0, axis[3];
    for (int32_t i = 0; i < 3; i++) {
        A[i][i] = (strain[i] - strain[(i + 1) % 3] + (strain[i] - strain[(i + 2) % 3])) / 3;
        A[i][(i + 1) % 3] = A[(i + 1) % 3][i] = strain[3 + i] / 2;
        squares += A[i][i] * A[i][i] + strain[3 + i] * strain[3 + i] / 2;
    }
    abut_principal found = {{mean, mean, mean}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    const double size = sqrt(squares / 6);
    if (!(size > 1e-100)) return found;
    for (int32_t k = 0; k < 9; k++) A[k / 3][k % 3] *= 1 / size;
    const double value = lone_value(A, axis);
    const int32_t lone = value > 0 ? 0 : 2, pair = value > 0 ? 1 : 0;
    found.value[lone] = value;
    abut_copy(3, axis, found.axis[lone]);
    find_pair(A, axis, found.value + pair, found.axis + pair);
    for (int32_t i = 0; i < 3; i++) found.value[i] = mean + size * found.value[i];
    return found;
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
