#include "fe/assemble.h"
#include "../support.h"
#include "matrix/product.h"

/* A box of 2 by 3 by 4, under a uniform strain, stores (lambda tr^2 / 2 + mu e:e) V. */
Test(assemble, a_brick_has_its_mass_and_the_energy_of_a_uniform_strain) {
    const double E = 7, nu = 0.3, mu = E / (2 + 2 * nu), lambda = 2 * mu * nu / (1 - 2 * nu);
    abut_error err = {0};
    ABUT_LOCAL abut_matrix *points = abut_dense(8, 3, &err);
    ABUT_LOCAL abut_matrix *nodes = abut_dense(1, 8, &err);
    ABUT_LOCAL abut_matrix *numbers = abut_vector(1, (double[]){1}, &err);
    ABUT_LOCAL abut_indices *first = abut_indices_new(8, &err);
    double strained[24] = {0}, shifted[24] = {0}, scratch[24];
    for (int32_t i = 0; i < 8; i++) {
        const double x = 2 * ((i + 1) / 2 % 2), y = 3 * (i / 2 % 2), z = 4 * (i / 4);
        for (int32_t c = 0; c < 3; c++) abut_column(points, c)[i] = (double[]){x, y, z}[c];
        nodes->values[i] = i + 1;
        first->at[i] = 3 * i;
        strained[3 * i] = x + 2 * z;
        shifted[3 * i + 1] = 1;
    }
    abut_matrix *matrices[2];
    abut_assemble(&(abut_block){abut_element_kind_named("hex8"), points, nodes, numbers},
                  &(abut_assembly){{E, nu, 5}, first, 24}, matrices, &err);
    ABUT_LOCAL abut_matrix *K = matrices[0];
    ABUT_LOCAL abut_matrix *M = matrices[1];
    assert_ok(err);
    assert_near(abut_quadratic(K, strained, scratch) / 2, (lambda / 2 + 3 * mu) * 24, 1e-13);
    assert_near(abut_quadratic(K, shifted, scratch), 0, 1e-12);
    assert_near(abut_quadratic(M, shifted, scratch), 5 * 24, 1e-13);
}
