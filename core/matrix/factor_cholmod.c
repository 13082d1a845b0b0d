#include "base/numbers.h"
#include "matrix/factor_methods.h"
#include "matrix/suitesparse.h"

#include <omp.h>

typedef struct {
    abut_factor base;
    cholmod_common common;
    cholmod_factor *L;
    cholmod_dense *solution, *scratch[2];
} sparse_factor;

static void destroy(void *object) {
    sparse_factor *self = object;
    cholmod_free_factor(&self->L, &self->common);
    cholmod_free_dense(&self->solution, &self->common);
    cholmod_free_dense(&self->scratch[0], &self->common);
    cholmod_free_dense(&self->scratch[1], &self->common);
    cholmod_finish(&self->common);
}

/* cholmod_solve2 would do this itself, but crashes if one of its allocations fails. */
static bool make_scratch(sparse_factor *self, size_t cols) {
    const size_t n = self->L->n;
    cholmod_common *common = &self->common;
    return cholmod_ensure_dense(&self->solution, n, cols, n, CHOLMOD_REAL, common) &&
           cholmod_ensure_dense(&self->scratch[0], n, cols, n, CHOLMOD_REAL, common) &&
           cholmod_ensure_dense(&self->scratch[1], cols, self->L->maxesize, cols, CHOLMOD_REAL,
                                common);
}

static void solve(abut_factor *factor, double *x, int32_t cols, abut_error *err) {
    enum { BLOCK = 64 }; /* wide enough for level-3 BLAS, narrow enough to keep scratch small */
    sparse_factor *self = (sparse_factor *)factor;
    for (int32_t done = 0; done < cols; done += BLOCK) {
        cholmod_dense b = abut_cholmod_dense(factor->size, abut_fewer(BLOCK, cols - done),
                                             x + (int64_t)done * factor->size);
        if (!make_scratch(self, b.ncol) ||
            !cholmod_solve2(CHOLMOD_A, self->L, &b, NULL, &self->solution, NULL, &self->scratch[0],
                            &self->scratch[1], &self->common)) {
            abut_out_of_memory(err, "a sparse solve");
            return;
        }
        abut_copy((int64_t)b.nzmax, self->solution->x, b.x);
    }
}

/* CHOLMOD notices only pivots that are not positive; rounding can leave a mechanism's above zero.
 */
static void check_pivots(const cholmod_factor *L, const abut_matrix *A, abut_error *err) {
    const int32_t *order = L->Perm, *first = L->super, *pattern = L->pi, *values = L->px;
    if (L->minor < L->n) abut_fail_singular(err, order[L->minor]);
    for (size_t s = 0; s < L->nsuper && abut_ok(err); s++) {
        const int64_t stride = pattern[s + 1] - pattern[s] + 1;
        for (int32_t j = first[s]; j < first[s + 1]; j++) {
            const double root = ((const double *)L->x)[values[s] + (j - first[s]) * stride];
            if (!(root * root > ABUT_LOST_PIVOT * abut_get(A, order[j], order[j])))
                abut_fail_singular(err, order[j]);
        }
    }
}

/* CHOLMOD's own OpenMP threads fight those of OpenBLAS, and hang a process forked later. */
static bool factorise_without_openmp(cholmod_sparse *A, sparse_factor *self) {
    const int levels = omp_get_max_active_levels();
    omp_set_max_active_levels(0);
    cholmod_factorize(A, self->L, &self->common);
    omp_set_max_active_levels(levels);
    return self->common.status >= CHOLMOD_OK;
}

static void factorise(sparse_factor *self, const abut_matrix *A, abut_error *err) {
    cholmod_sparse lower = abut_cholmod_sparse(A);
    lower.stype = -1;
    if (!self->L) self->L = cholmod_analyze(&lower, &self->common);
    if (self->L && factorise_without_openmp(&lower, self))
        check_pivots(self->L, A, err);
    else
        abut_out_of_memory(err, "a sparse Cholesky factor");
}

abut_factor *abut_sparse_cholesky(const abut_matrix *A, abut_error *err) {
    ABUT_LOCAL sparse_factor *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    abut_cholmod_start(&self->common);
    self->common.supernodal = CHOLMOD_SUPERNODAL;
    self->common.quick_return_if_not_posdef = true;
    factorise(self, A, err);
    self->base =
        (abut_factor){"sparse Cholesky", A->rows, self->common.fl, 4 * self->common.lnz, solve};
    return abut_deliver(self, err);
}

abut_factor *abut_cholesky_again(abut_factor *earlier, const abut_matrix *A, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    if (!earlier || earlier->solve != solve) return abut_cholesky(A, err);
    factorise((sparse_factor *)earlier, A, err);
    return abut_deliver(earlier, err);
}
