#include "../support.h"
#include "matrix/factor.h"
#include "matrix/product.h"
#include "matrix/small/exponential.h"
#include "matrix/small/slices.h"

static abut_matrix *in_form(const abut_matrix *A, bool sparse, abut_error *err) {
    return sparse ? abut_to_sparse(A, err) : abut_to_dense(A, err);
}

Test(matrix, products_and_sums_match_their_definitions_in_every_form) {
    abut_error err = {0};
    ABUT_LOCAL abut_matrix *a = scattered_matrix(4, 4, &err);
    ABUT_LOCAL abut_matrix *b = chain(4, 3, &err);
    for (int32_t forms = 0; forms < 4; forms++) {
        ABUT_LOCAL abut_matrix *A = in_form(a, forms & 1, &err);
        ABUT_LOCAL abut_matrix *B = in_form(b, forms & 2, &err);
        ABUT_LOCAL abut_matrix *product = abut_multiply(A, B, &err);
        ABUT_LOCAL abut_matrix *inner = abut_inner(A, B, &err);
        ABUT_LOCAL abut_matrix *sum = abut_add(2, A, -3, B, &err);
        assert_ok(err);
        for (int32_t k = 0; k < 16; k++) {
            const int32_t i = k / 4, j = k % 4;
            double plain = 0, transposed = 0;
            for (int32_t l = 0; l < 4; l++) {
                plain += abut_get(a, i, l) * abut_get(b, l, j);
                transposed += abut_get(a, l, i) * abut_get(b, l, j);
            }
            assert_near(abut_get(product, i, j), plain, 1e-14);
            assert_near(abut_get(inner, i, j), transposed, 1e-14);
            assert_near(abut_get(sum, i, j), 2 * abut_get(a, i, j) - 3 * abut_get(b, i, j), 1e-14);
        }
    }
}

/* A unit force at DOF j of a chain moves DOF i by min(i, j) + 1 over k. */
Test(factor, every_method_gives_the_flexibility_of_a_chain) {
    enum { N = 60 };
    abut_error err = {0};
    ABUT_LOCAL abut_matrix *sparse = chain(N, 4, &err);
    ABUT_LOCAL abut_matrix *loads = abut_diagonal(N, NULL, &err);
    for (int32_t method = 0; method < 4; method++) {
        ABUT_LOCAL abut_matrix *K = in_form(sparse, method & 1, &err);
        ABUT_LOCAL abut_factor *factor = method & 2 ? abut_lu(K, &err) : abut_cholesky(K, &err);
        ABUT_LOCAL abut_matrix *F = abut_solve(factor, loads, &err);
        assert_ok(err);
        for (int32_t k = 0; k < N * N; k++)
            assert_near(F->values[k], (abut_fewer(k % N, k / N) + 1) / 4.0, 1e-11);
    }
}

Test(factor, an_unsymmetric_matrix_is_not_solved_as_its_transpose) {
    abut_error err = {0};
    ABUT_LOCAL abut_matrix *dense = scattered_matrix(9, 9, &err);
    ABUT_LOCAL abut_matrix *x = scattered_matrix(9, 1, &err);
    ABUT_LOCAL abut_matrix *b = abut_multiply(dense, x, &err);
    for (int32_t sparse = 0; sparse < 2; sparse++) {
        ABUT_LOCAL abut_matrix *A = in_form(dense, sparse, &err);
        ABUT_LOCAL abut_factor *factor = abut_factorise(A, &err);
        ABUT_LOCAL abut_matrix *found = abut_solve(factor, b, &err);
        assert_ok(err);
        for (int32_t i = 0; i < 9; i++) assert_near(found->values[i], x->values[i], 1e-10);
    }
}

/* x'' = -omega^2 x, in units that make the matrix's norm far greater than its spectral radius. */
Test(exponential, of_an_oscillator_is_a_rotation_at_any_angle) {
    const double omega = 3000;
    abut_error err = {0};
    ABUT_LOCAL abut_matrix *A = abut_dense(2, 2, &err);
    A->values[1] = -omega * omega;
    A->values[2] = 1;
    for (int32_t power = -9; power <= 2; power++) {
        const double angle = pow(10, power), fall = 2 * pow(sin(angle / 2), 2);
        ABUT_LOCAL abut_exponential *E = abut_exponential_of(A, angle / omega / 2, &err);
        abut_double_exponential(E, &err);
        assert_ok(err);
        assert_near(abut_get(E->change, 0, 0) / -fall, 1, 1e-11);
        assert_near(abut_get(E->change, 0, 1) * omega / sin(angle), 1, 1e-11);
        assert_near(abut_get(E->integral, 0, 1) * omega * omega / fall, 1, 1e-11);
    }
}

Test(slices, give_the_sums_of_a_gather_and_write_no_more) {
    abut_error err = {0};
    for (int32_t n = 1; n < 10; n++) {
        ABUT_LOCAL abut_matrix *A = chain(n, 0.7, &err);
        ABUT_LOCAL abut_matrix *x = scattered_matrix(n, 1, &err);
        const abut_slices slices = abut_slices_in(x, A, &err);
        double got[12] = {0}, want[12] = {0};
        got[n] = want[n] = 5;
        abut_slices_product(&slices, x->values, got);
        abut_gather(A, x->values, want);
        cr_assert_arr_eq(got, want, sizeof got);
    }
}
