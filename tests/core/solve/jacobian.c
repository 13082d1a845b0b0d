#include "solve/newton/jacobian.h"
#include "../support.h"
#include "matrix/product.h"

enum { N = 90, LINKS = 30 };

/* Changes `changed` links at a time, so that each route is taken: updated, refined and afresh. */
static void check_routes(const abut_model *model, bool symmetric) {
    abut_error err = {0};
    ABUT_LOCAL abut_dynamics *dyn = abut_dynamics_new(model, 0, NULL, &err);
    ABUT_LOCAL abut_jacobian *jacobian = abut_jacobian_new(dyn, &err);
    abut_jacobian_weigh(jacobian, 0, 3, &err);
    ABUT_LOCAL abut_matrix *linear = abut_add(1, model->K, 3, model->M, &err);
    for (int32_t round = 0; round < 12; round++) {
        for (int32_t k = 0; k < 9 * (round % 4 == 3 ? LINKS : round); k++) {
            const int32_t i = k % 9 / 3, j = k % 3;
            dyn->stiffness[k] =
                (i == j ? 2 : 0) + scattered(round + k / 9 + (symmetric ? i * j : 5 * i + j)) / 2;
        }
        ABUT_LOCAL abut_matrix *links = abut_link_matrix(dyn, dyn->stiffness, &err);
        ABUT_LOCAL abut_matrix *J = abut_add(1, linear, 1, links, &err);
        ABUT_LOCAL abut_matrix *x = scattered_matrix(N, 1, &err);
        ABUT_LOCAL abut_matrix *b = abut_multiply(J, x, &err);
        abut_jacobian_solve(jacobian, b->values, &err);
        assert_ok(err);
        /* Refinement stops at 1e-10 of the energy. */
        for (int32_t i = 0; i < N; i++)
            assert_near(b->values[i], x->values[i], abut_is_sparse(dyn->map) ? 1e-11 : 1e-4);
    }
    cr_assert_lt(abut_jacobian_factorisations(jacobian), 12);
}

Test(jacobian, solves_as_a_new_factor_would) {
    abut_error err = {0};
    ABUT_LOCAL abut_model *sparse = chain_model(N, 5, &err);
    add_links(sparse, abut_law_kind_named("td3"), (double[]){1, 1, 1}, 0, 3 * LINKS, &err);
    ABUT_LOCAL abut_matrix *noise = scattered_matrix(N, N, &err);
    ABUT_LOCAL abut_matrix *T = abut_add(0.02, noise, 1, sparse->M, &err);
    ABUT_LOCAL abut_model *dense = abut_reduce(sparse, T, &err);
    assert_ok(err);
    for (int32_t k = 0; k < 4; k++) check_routes(k & 1 ? dense : sparse, k & 2);
}
