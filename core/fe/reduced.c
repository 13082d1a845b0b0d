/* Reduced integration: the stiffness of a quadratic element from two points along each axis. */
#include "fe/element.h"

const char *abut_reduced_solid(abut_element *e) {
    const char *fault = abut_solid(e);
    memset(e->M, 0, sizeof e->M); /* eight points would leave it singular */
    for (int32_t q = 0; !fault && q < abut_hex20.points; q++) {
        const double *point = abut_hex20.rule[q];
        const abut_sample here = abut_sample_at(&abut_hex20, e->x, point);
        if (!(here.jacobian > 0)) return "is inverted or flat";
        for (int32_t i = 0; i < 3; i++) {
            double motion[ABUT_MOST_ELEMENT_DOFS] = {0};
            for (int32_t a = 0; a < abut_hex20.nodes; a++) motion[3 * a + i] = here.value[a];
            abut_add_square(e->M, 3 * abut_hex20.nodes,
                            e->properties->rho * point[3] * here.jacobian, motion);
        }
    }
    return fault;
}

bool abut_extrapolate_strain(const abut_element *e, const double *point,
                             bool (*strain)(const abut_element *, const double *, abut_tensor_rows),
                             abut_tensor_rows rows) {
    const int32_t dimension = e->shape->dimension;
    abut_tensor_rows sum = {0};
    for (int32_t q = 0; q < 1 << dimension; q++) {
        double gauss[3] = {point[0], point[1], point[2]}, weight = 1;
        for (int32_t d = 0; d < dimension; d++) {
            gauss[d] = abut_hex8.rule[q][d];
            weight *= (1 + point[d] / gauss[d]) / 2;
        }
        abut_tensor_rows there = {0};
        if (!strain(e, gauss, there)) return false;
        for (int32_t c = 0; c < ABUT_TENSOR; c++)
            abut_axpy(ABUT_MOST_ELEMENT_DOFS, weight, there[c], sum[c]);
    }
    memcpy(rows, sum, sizeof sum);
    return true;
}

bool abut_reduced_solid_strain(const abut_element *e, const double *point, abut_tensor_rows rows) {
    return abut_extrapolate_strain(e, point, abut_solid_strain, rows);
}
