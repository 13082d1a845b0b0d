#include "../support.h"
#include "eigen/eigen.h"

Test(model, a_full_basis_keeps_the_frequencies_and_recovers_the_shapes) {
    enum { N = 6 };
    abut_error err = {0};
    ABUT_LOCAL abut_model *model = chain_model(N, 5, &err);
    ABUT_LOCAL abut_matrix *T = scattered_matrix(N, N, &err);
    ABUT_LOCAL abut_model *reduced = abut_reduce(model, T, &err);
    ABUT_LOCAL abut_modes *modes = abut_eigs(reduced->K, reduced->M, (abut_mode_request){N}, &err);
    ABUT_LOCAL abut_matrix *shapes = abut_model_recover(reduced, modes->shapes, false, &err);
    assert_ok(err);
    for (int32_t j = 0; j < N; j++) {
        const double angle = (2 * j + 1) * ABUT_PI / (2 * N + 1);
        assert_near(modes->omega->values[j], chain_omega(N, 5, j), 1e-8);
        assert_near(abut_get(shapes, 1, j) / abut_get(shapes, 0, j), 2 * cos(angle), 1e-7);
    }
}

/* Held at its tip, a chain takes a straight shape. */
Test(model, guyan_gives_the_springs_in_series) {
    enum { N = 10 };
    abut_error err = {0};
    ABUT_LOCAL abut_model *model = chain_model(N, 5, &err);
    ABUT_LOCAL abut_indices *tip = abut_indices_range(N - 1, 1, &err);
    ABUT_LOCAL abut_model *reduced =
        abut_craig_bampton(model, (abut_craig_bampton_options){.keep = tip}, &err);
    assert_ok(err);
    assert_near(abut_get(reduced->K, 0, 0), 5.0 / N, 1e-13);
    assert_near(abut_get(reduced->M, 0, 0), (N + 1) * (2 * N + 1) / (6.0 * N), 1e-13);
}

Test(model, an_uneven_bar_is_lumped_by_its_row_sums) {
    abut_error err = {0};
    ABUT_LOCAL abut_matrix *M = abut_dense(3, 3, &err);
    abut_copy(9, (double[]){2, 1, 0, 1, 9, 2, 0, 2, 4}, M->values);
    ABUT_LOCAL abut_model *model = abut_model_new(M, NULL, NULL, &err);
    ABUT_LOCAL abut_model *lumped = abut_model_lumped(model, &err);
    assert_ok(err);
    for (int32_t i = 0; i < 3; i++)
        assert_near(abut_get(lumped->M, i, i), ((double[]){3, 12, 6})[i], 1e-15);
}
