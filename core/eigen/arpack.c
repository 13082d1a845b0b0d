#include "eigen/methods.h"
#include "matrix/product.h"

#include <arpack.h>
#include <lapacke.h>

typedef struct {
    int32_t n, width, work_size;
    a_int request, info, settings[11], at[14], *selected;
    double *start, *basis, *vectors, *work, *overlaps, *scratch;
} lanczos;

static lanczos *prepare(const abut_lanczos_problem *problem, abut_error *err) {
    enum { EXACT_SHIFTS = 1, RESTARTS = 300, SHIFT_INVERT = 3 };
    const int32_t n = problem->M->rows, known = problem->known ? problem->known->cols : 0;
    const int32_t width =
        abut_fewer(n - known, abut_more(2 * problem->count + 1, problem->count + 14));
    ABUT_LOCAL lanczos *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    *self =
        (lanczos){.n = n,
                  .width = width,
                  .work_size = width * (width + 8),
                  .info = 1,
                  .settings = {[0] = EXACT_SHIFTS, [2] = RESTARTS, [3] = 1, [6] = SHIFT_INVERT}};
    self->selected = abut_array_in(self, width, sizeof(a_int), err);
    self->start = abut_array_in(self, n, sizeof(double), err);
    self->scratch = abut_array_in(self, n, sizeof(double), err);
    self->basis = abut_array_in(self, (int64_t)n * width, sizeof(double), err);
    self->vectors = abut_array_in(self, 3 * (int64_t)n, sizeof(double), err);
    self->work = abut_array_in(self, self->work_size, sizeof(double), err);
    self->overlaps = abut_array_in(self, known, sizeof(double), err);
    /* ARPACK's own start vector differs from call to call; this one repeats. */
    lapack_int seed[4] = {1, 2, known % 4096, 5};
    if (abut_ok(err)) LAPACKE_dlarnv_work(2, seed, n, self->start);
    return abut_deliver(self, err);
}

/* y = (K - shift M)^-1 M x, less its part in the known modes. */
static void operate(const abut_lanczos_problem *problem, lanczos *self, abut_error *err) {
    enum { HAS_INNER_PRODUCT = 1, INNER_PRODUCT_ONLY = 2 };
    const abut_matrix *inner = problem->inner ? problem->inner : problem->M;
    double *y = self->vectors + self->at[1] - 1;
    if (self->request == HAS_INNER_PRODUCT && !problem->inner)
        abut_copy(self->n, self->vectors + self->at[2] - 1, y);
    else
        abut_apply(self->request == INNER_PRODUCT_ONLY ? inner : problem->M,
                   self->vectors + self->at[0] - 1, y);
    if (self->request == INNER_PRODUCT_ONLY) return;
    abut_solve_in_place(problem->shifted, y, 1, err);
    if (!problem->known) return;
    abut_apply(inner, y, self->scratch);
    abut_gather(problem->known, self->scratch, self->overlaps);
    abut_scatter(problem->known, -1, self->overlaps, y);
}

abut_matrix *abut_lanczos(const abut_lanczos_problem *problem, double *distances, abut_error *err) {
    enum { FINISHED = 99 };
    const int32_t count = problem->count;
    ABUT_LOCAL lanczos *s = prepare(problem, err);
    ABUT_LOCAL abut_matrix *X = abut_dense(problem->M->rows, count, err);
    while (abut_ok(err)) {
        dsaupd_c(&s->request, "G", s->n, "LM", count, problem->tolerance, s->start, s->width,
                 s->basis, s->n, s->settings, s->at, s->vectors, s->work, s->work_size, &s->info);
        if (s->request == FINISHED) break;
        operate(problem, s, err);
    }
    if (!abut_ok(err)) return NULL;
    if (s->info == 0)
        dseupd_c(true, "A", s->selected, distances, X->values, s->n, 0, "G", s->n, "LM", count,
                 problem->tolerance, s->start, s->width, s->basis, s->n, s->settings, s->at,
                 s->vectors, s->work, s->work_size, &s->info);
    if (s->info != 0 || s->settings[4] < count)
        abut_fail(
            err, ABUT_NO_CONVERGENCE,
            "Lanczos iteration found %d of %d modes (ARPACK code %d); ask for fewer, or check "
            "that M is positive semi-definite",
            s->settings[4], count, s->info);
    for (int32_t j = 0; j < count; j++) distances[j] = fabs(distances[j]);
    return abut_deliver(X, err);
}

static int32_t farthest(int32_t count, const double *distances) {
    int32_t at = 0;
    for (int32_t j = 1; j < count; j++)
        if (distances[j] > distances[at]) at = j;
    return at;
}

/* The vectors with any mass, which are fewer than were asked for if M's rank is. */
static abut_matrix *finite_modes(const abut_matrix *X, const double *distances, abut_error *err) {
    ABUT_LOCAL bool *finite = abut_array(X->cols, sizeof *finite, err);
    double nearest = INFINITY;
    for (int32_t j = 0; j < X->cols; j++) nearest = abut_min(nearest, distances[j]);
    for (int32_t j = 0; finite && j < X->cols; j++) finite[j] = distances[j] < 1e12 * nearest;
    ABUT_LOCAL abut_indices *kept = abut_indices_where(X->cols, finite, true, err);
    return abut_submatrix(X, NULL, kept, err);
}

/* One start vector sees one direction in each eigenspace, so Lanczos can miss a copy of a repeated
 * mode. A rough look at what is left shows whether it did, for Ritz values never overshoot. */
abut_matrix *abut_arpack_modes(abut_factor *shifted, const abut_matrix *M, const abut_matrix *inner,
                               int32_t count, abut_error *err) {
    const double tight = 1e-12, rough = 1e-2;
    ABUT_LOCAL double *distances = abut_array(count, sizeof *distances, err);
    ABUT_LOCAL abut_matrix *X = abut_lanczos(
        &(abut_lanczos_problem){shifted, M, NULL, count, tight, inner}, distances, err);
    if (X && inner) abut_replace(&X, finite_modes(X, distances, err));
    for (int32_t round = 0; round < count && abut_ok(err) && X && X->cols == count; round++) {
        const int32_t worst = farthest(count, distances);
        double distance = 0;
        abut_release(
            abut_lanczos(&(abut_lanczos_problem){shifted, M, X, 1, rough, inner}, &distance, err));
        if (distance > distances[worst] * (1 + rough)) break;
        ABUT_LOCAL abut_matrix *missed =
            abut_lanczos(&(abut_lanczos_problem){shifted, M, X, 1, tight, inner}, &distance, err);
        if (!missed || distance > distances[worst] * (1 - 1e-9)) break;
        abut_copy(X->rows, missed->values, abut_column(X, worst));
        distances[worst] = distance;
    }
    return abut_deliver(X, err);
}
