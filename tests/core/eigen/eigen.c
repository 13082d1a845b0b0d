#include "eigen/eigen.h"
#include "../support.h"

Test(eigen, a_chain_has_its_closed_form_by_lapack_and_by_lanczos) {
    for (int32_t n = 20; n <= 400; n *= 20) {
        abut_error err = {0};
        ABUT_LOCAL abut_matrix *K = chain(n, 9, &err);
        ABUT_LOCAL abut_matrix *unit = abut_diagonal(n, NULL, &err);
        ABUT_LOCAL abut_matrix *M = abut_scale(4, unit, &err);
        ABUT_LOCAL abut_modes *modes = abut_eigs(K, M, (abut_mode_request){5}, &err);
        assert_ok(err);
        for (int32_t j = 0; j < 5; j++) {
            const double *x = abut_column(modes->shapes, j);
            assert_near(modes->omega->values[j] / chain_omega(n, 9, j), 0.5, 1e-10);
            assert_near(4 * abut_dot(n, x, x), 1, 1e-10);
        }
    }
}

/* With M = w w', the only mode has omega^2 = 1 / (w' K^-1 w). */
Test(eigen, a_mass_of_rank_one_has_one_mode) {
    enum { N = 300 };
    abut_error err = {0};
    ABUT_LOCAL abut_matrix *K = chain(N, 1, &err);
    ABUT_LOCAL abut_matrix *M = abut_dense(N, N, &err);
    abut_fill(N * N, 1, M->values);
    ABUT_LOCAL abut_modes *modes = abut_eigs(K, M, (abut_mode_request){1}, &err);
    assert_ok(err);
    assert_near(pow(modes->omega->values[0], -2), N * (N + 1) * (2.0 * N + 1) / 6, 1e-9);
    cr_assert_null(abut_eigs(K, M, (abut_mode_request){3}, &err));
    cr_assert(strstr(err.message, "only 1"), "%s", err.message);
}
