#include "matrix/entrywise.h"
#include "base/numbers.h"

typedef double operation(double, double);

abut_matrix *abut_map_entries(double (*f)(double), const abut_matrix *A, abut_error *err) {
    ABUT_LOCAL abut_matrix *B = f(0) == 0 ? abut_scale(1, A, err) : abut_dense_copy(A, err);
    if (!B) return NULL;
    double *value = B->values;
    for (int32_t j = 0; j < B->cols; j++) {
        const abut_entries column = abut_entries_of(B, j);
        for (int32_t k = 0; k < column.count; k++, value++) {
            const double x = *value;
            *value = f(x);
            if (isfinite(*value)) continue;
            abut_fail(err, ABUT_INVALID, "entry (%d, %d) is %g, which gives no finite result",
                      abut_row_of(column, k) + 1, j + 1, x);
            return NULL;
        }
    }
    return abut_retain(B);
}

static double repeated_entry(const abut_matrix *A, int32_t i, int32_t j) {
    return abut_get(A, A->rows == 1 ? 0 : i, A->cols == 1 ? 0 : j);
}

static void fail_at(int32_t i, int32_t j, double a, double b, abut_error *err) {
    abut_fail(err, ABUT_INVALID, "at (%d, %d), %g and %g give no finite result", i + 1, j + 1, a,
              b);
}

static abut_matrix *combine_dense(operation *f, const abut_matrix *first, const abut_matrix *second,
                                  int32_t rows, int32_t cols, abut_error *err) {
    ABUT_LOCAL abut_matrix *A = abut_to_dense(first, err);
    ABUT_LOCAL abut_matrix *B = abut_to_dense(second, err);
    ABUT_LOCAL abut_matrix *C = abut_raw_dense(rows, cols, err);
    for (int32_t j = 0; j < cols && abut_ok(err); j++) {
        const double *a = abut_column(A, A->cols == 1 ? 0 : j);
        const double *b = abut_column(B, B->cols == 1 ? 0 : j);
        const int64_t a_step = A->rows != 1, b_step = B->rows != 1;
        double *c = abut_column(C, j);
        for (int32_t i = 0; i < rows; i++) c[i] = f(a[i * a_step], b[i * b_step]);
        const int64_t bad = abut_first_not_finite(rows, c);
        if (bad >= 0) fail_at((int32_t)bad, j, a[bad * a_step], b[bad * b_step], err);
    }
    return abut_deliver(C, err);
}

/* Adds the result at each nonzero of `pattern`, but for those that are also nonzeros of `done`. */
static void combine_over(const abut_matrix *pattern, const abut_matrix *done, operation *f,
                         const abut_matrix *A, const abut_matrix *B, abut_triplets *result,
                         abut_error *err) {
    for (int32_t j = 0; j < pattern->cols && abut_ok(err); j++) {
        const abut_entries column = abut_entries_of(pattern, j);
        for (int32_t k = 0; k < column.count; k++) {
            const int32_t i = abut_row_of(column, k);
            if (column.values[k] == 0 || (done && abut_get(done, i, j) != 0)) continue;
            const double a = repeated_entry(A, i, j), b = repeated_entry(B, i, j), c = f(a, b);
            if (!isfinite(c)) fail_at(i, j, a, b, err);
            abut_triplets_add(result, i, j, c, err);
        }
    }
}

/* Whether a zero in one place, the first or the second, gives zero with every entry of `other`. */
static bool keeps_zeros(operation *f, bool first, const abut_matrix *other) {
    const int64_t stored = abut_stored(other);
    for (int64_t k = 0; k < stored; k++)
        if ((first ? f(0, other->values[k]) : f(other->values[k], 0)) != 0) return false;
    return stored == (int64_t)other->rows * other->cols || f(0, 0) == 0;
}

abut_matrix *abut_combine_entries(operation *f, const abut_matrix *A, const abut_matrix *B,
                                  abut_error *err) {
    if (!abut_ok(err)) return NULL;
    const int32_t rows = A->rows == 1 ? B->rows : A->rows, cols = A->cols == 1 ? B->cols : A->cols;
    if (!abut_require((B->rows == rows || B->rows == 1) && (B->cols == cols || B->cols == 1), err,
                      "cannot combine a %d by %d matrix and a %d by %d one", A->rows, A->cols,
                      B->rows, B->cols))
        return NULL;
    const bool a_sparse = abut_is_sparse(A) && A->rows == rows && A->cols == cols;
    const bool b_sparse = abut_is_sparse(B) && B->rows == rows && B->cols == cols;
    ABUT_LOCAL abut_triplets *result = abut_triplets_new(rows, cols, err);
    if (a_sparse && keeps_zeros(f, true, B)) {
        combine_over(A, NULL, f, A, B, result, err);
    } else if (b_sparse && keeps_zeros(f, false, A)) {
        combine_over(B, NULL, f, A, B, result, err);
    } else if (a_sparse && b_sparse && f(0, 0) == 0) {
        combine_over(A, NULL, f, A, B, result, err);
        combine_over(B, A, f, A, B, result, err);
    } else {
        return combine_dense(f, A, B, rows, cols, err);
    }
    return abut_triplets_matrix(result, err);
}
