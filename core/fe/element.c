#include "fe/element.h"

#include <cblas.h>
#include <lapacke.h>

const abut_element_kind *abut_element_kind_named(const char *name) {
    static const abut_element_kind kinds[] = {
        {"hex8", &abut_hex8, 3, abut_solid, abut_solid_strain},
        {"tet4", &abut_tet4, 3, abut_solid, abut_solid_strain},
        {"tet10", &abut_tet10, 3, abut_solid, abut_solid_strain},
        {"hex20", &abut_hex20, 3, abut_solid, abut_solid_strain},
        {"hex20r", &abut_hex20r, 3, abut_reduced_solid, abut_reduced_solid_strain},
        {"wedge6", &abut_wedge6, 3, abut_solid, abut_solid_strain},
        {"wedge15", &abut_wedge15, 3, abut_solid, abut_solid_strain},
        {"quad8", &abut_quad8, 6, abut_curved_shell, abut_curved_shell_strain},
        {"quad4", &abut_quad4, 6, abut_shell, abut_shell_strain},
        {"tri3", &abut_tri3, 6, abut_shell, abut_shell_strain},
        {"line2", &abut_line2, 6, abut_beam, abut_beam_strain},
    };
    for (int32_t i = 0; i < ABUT_COUNT(kinds); i++)
        if (strcmp(kinds[i].name, name) == 0) return &kinds[i];
    return NULL;
}

void abut_add_square(abut_element_matrix A, int32_t n, double factor, const double *row) {
    for (int32_t i = 0; i < n; i++)
        if (row[i] != 0) abut_axpy(n, factor * row[i], row, A[i]);
}

/* With Kii = L L' and W = L^-1 Kio, what remains is Koo - W' W. */
bool abut_condense_element(abut_element_matrix K, int32_t outer, int32_t inner) {
    enum { STRIDE = ABUT_MOST_ELEMENT_DOFS };
    if (inner == 0) return true;
    double *L = &K[outer][outer], *W = &K[0][outer];
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', inner, L, STRIDE) != 0) return false;
    LAPACKE_dtrtrs_work(LAPACK_COL_MAJOR, 'L', 'N', 'N', inner, outer, L, STRIDE, W, STRIDE);
    for (int32_t i = 0; i < outer; i++)
        for (int32_t j = 0; j < outer; j++) K[i][j] -= abut_dot(inner, &K[i][outer], &K[j][outer]);
    return true;
}

/* The inner DOFs are -L'^-1 W times the outer. */
void abut_condense_tensor(const abut_element_matrix K, int32_t outer, int32_t inner,
                          abut_tensor_rows rows) {
    for (int32_t c = 0; inner > 0 && c < ABUT_TENSOR; c++) {
        cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, inner, &K[outer][outer],
                    ABUT_MOST_ELEMENT_DOFS, rows[c] + outer, 1);
        for (int32_t i = 0; i < outer; i++)
            rows[c][i] -= abut_dot(inner, &K[i][outer], rows[c] + outer);
    }
}

void abut_add_dyad(abut_tensor_rows rows, double factor, const double *a, const double *b,
                   int32_t first, int32_t n, const double *row) {
    static const int32_t axes[ABUT_TENSOR][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}};
    for (int32_t c = 0; c < ABUT_TENSOR; c++) {
        const int32_t i = axes[c][0], j = axes[c][1];
        abut_axpy(n, factor * (a[i] * b[j] + a[j] * b[i]) / 2, row, rows[c] + first);
    }
}
