/* What the kernel's tests share. */
#ifndef ABUT_TESTS_CORE_SUPPORT_H
#define ABUT_TESTS_CORE_SUPPORT_H

#include "base/numbers.h"
#include "solve/transient.h"

#include <criterion/criterion.h>

#define assert_ok(err) cr_assert(abut_ok(&(err)), "%s", (err).message)

/* Relative to `want`, or absolute if that is under 1. */
#define assert_near(got, want, tolerance)                                                          \
    cr_assert(fabs((got) - (want)) <= (tolerance)*fmax(1, fabs((double)(want))),                   \
              "%s is %.15g, not %.15g", #got, (double)(got), (double)(want))

/* A number from -1 to 1 with no pattern, the same for the same k. */
static inline double scattered(int32_t k) { return sin(12.9898 * k * k + 78.233 * k + 1); }

/* n springs of stiffness k in a row, fixed at the first end. */
static inline abut_matrix *chain(int32_t n, double k, abut_error *err) {
    ABUT_LOCAL abut_triplets *K = abut_triplets_new(n, n, err);
    for (int32_t i = 0; i < n; i++) {
        abut_triplets_add(K, i, i, i < n - 1 ? 2 * k : k, err);
        if (i > 0) abut_triplets_add(K, i, i - 1, -k, err);
        if (i > 0) abut_triplets_add(K, i - 1, i, -k, err);
    }
    return abut_triplets_matrix(K, err);
}

/* Its frequencies, with unit masses; `mode` counts from 0. */
static inline double chain_omega(int32_t n, double k, int32_t mode) {
    return 2 * sqrt(k) * sin((2 * mode + 1) * ABUT_PI / (4 * n + 2));
}

static inline abut_matrix *scattered_matrix(int32_t rows, int32_t cols, abut_error *err) {
    abut_matrix *A = abut_dense(rows, cols, err);
    for (int32_t k = 0; k < rows * cols; k++) A->values[k] = scattered(k);
    return A;
}

/* `count` DOFs from `first`, as the columns of a port. */
static inline abut_matrix *dofs(int32_t n, int32_t first, int32_t count, abut_error *err) {
    ABUT_LOCAL abut_indices *rows = abut_indices_range(first, count, err);
    return abut_selection(n, rows, err);
}

static inline abut_law *law_of(const abut_law_kind *kind, const double *parameters,
                               abut_error *err) {
    ABUT_LOCAL abut_matrix *given = abut_vector(abut_parameter_count(kind), parameters, err);
    return abut_law_new(kind, given, err);
}

/* Unit masses on that chain. The output "tip" is the last one's displacement. */
static inline abut_model *chain_model(int32_t n, double k, abut_error *err) {
    ABUT_LOCAL abut_matrix *M = abut_diagonal(n, NULL, err);
    ABUT_LOCAL abut_matrix *K = chain(n, k, err);
    ABUT_LOCAL abut_matrix *tip = dofs(n, n - 1, 1, err);
    abut_model *model = abut_model_new(M, NULL, K, err);
    abut_model_add_output(model, (abut_output){{"tip", tip}}, err);
    return model;
}

static inline void add_links(abut_model *model, const abut_law_kind *kind, const double *parameters,
                             int32_t first, int32_t components, abut_error *err) {
    ABUT_LOCAL abut_law *law = law_of(kind, parameters, err);
    ABUT_LOCAL abut_matrix *columns = dofs(model->size, first, components, err);
    abut_model_add_links(model, (abut_link_set){{"links", columns}, law}, err);
}

#endif
