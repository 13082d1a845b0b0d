#include "base/numbers.h"
#include "eigen/complex.h"
#include "matrix/product.h"

#include <arpack.h>
#include <lapacke.h>

typedef struct {
    int32_t n, width, work_size;
    a_int request, info, settings[11], at[14], *selected;
    double *start, *basis, *vectors, *work, *overlaps, *real, *imaginary, *scratch;
} arnoldi;

/* Takes the known part out of y. Twice is enough (Kahan and Parlett). */
static void deflate(const abut_matrix *known, arnoldi *self, double *y) {
    for (int32_t pass = 0; pass < 2 && known->cols > 0; pass++) {
        abut_gather(known, y, self->overlaps);
        abut_scatter(known, -1, self->overlaps, y);
    }
}

static arnoldi *prepare(const abut_matrix *known, int32_t count, abut_error *err) {
    enum { EXACT_SHIFTS = 1, RESTARTS = 60, REGULAR = 1 };
    const int32_t n = known->rows, width = abut_fewer(n - known->cols, 2 * count + 16);
    ABUT_LOCAL arnoldi *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    *self = (arnoldi){.n = n,
                      .width = width,
                      .work_size = 3 * width * (width + 2),
                      .info = 1,
                      .settings = {[0] = EXACT_SHIFTS, [2] = RESTARTS, [3] = 1, [6] = REGULAR}};
    self->selected = abut_array_in(self, width, sizeof(a_int), err);
    self->start = abut_array_in(self, n, sizeof(double), err);
    self->basis = abut_array_in(self, (int64_t)n * width, sizeof(double), err);
    self->vectors = abut_array_in(self, 3 * (int64_t)n, sizeof(double), err);
    self->work = abut_array_in(self, self->work_size, sizeof(double), err);
    self->overlaps = abut_array_in(self, known->cols, sizeof(double), err);
    self->real = abut_array_in(self, width, sizeof(double), err);
    self->imaginary = abut_array_in(self, width, sizeof(double), err);
    self->scratch = abut_array_in(self, 3 * (int64_t)width, sizeof(double), err);
    if (!abut_ok(err)) return NULL;
    lapack_int seed[4] = {1, 2, known->cols % 4096, 5}; /* so that runs repeat */
    LAPACKE_dlarnv_work(2, seed, n, self->start);
    deflate(known, self, self->start);
    return abut_retain(self);
}

static void operate(abut_linear_map map, const abut_matrix *known, arnoldi *self, abut_error *err) {
    ABUT_LOCAL abut_matrix *x = abut_vector(self->n, self->vectors + self->at[0] - 1, err);
    ABUT_LOCAL abut_matrix *y = x ? map.apply(map.context, x, err) : NULL;
    if (!y) return;
    deflate(known, self, y->values);
    abut_copy(self->n, y->values, self->vectors + self->at[1] - 1);
}

abut_matrix *abut_arnoldi(abut_linear_map map, const abut_matrix *known, int32_t count,
                          double tolerance, double *largest, abut_error *err) {
    enum { FINISHED = 99, OUT_OF_RESTARTS = 1 };
    if (!abut_ok(err)) return NULL;
    ABUT_LOCAL arnoldi *s = prepare(known, count, err);
    if (!s) return NULL;
    ABUT_LOCAL abut_matrix *schur = abut_dense(s->n, s->width, err);
    while (abut_ok(err)) {
        dnaupd_c(&s->request, "I", s->n, "LM", count, tolerance, s->start, s->width, s->basis, s->n,
                 s->settings, s->at, s->vectors, s->work, s->work_size, &s->info);
        if (s->request == FINISHED) break;
        operate(map, known, s, err);
    }
    if (!abut_ok(err)) return NULL;
    if (s->info == 0 || (s->info == OUT_OF_RESTARTS && s->settings[4] > 0))
        dneupd_c(true, "P", s->selected, s->real, s->imaginary, schur->values, s->n, 0, 0,
                 s->scratch, "I", s->n, "LM", count, tolerance, s->start, s->width, s->basis, s->n,
                 s->settings, s->at, s->vectors, s->work, s->work_size, &s->info);
    if (s->info != 0) {
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "Arnoldi iteration stalled (ARPACK code %d), as it does where overdamped roots "
                  "crowd together; ask for fewer modes, or reduce the model first",
                  s->info);
        return NULL;
    }
    *largest = 0;
    for (int32_t j = 0; j < s->settings[4]; j++)
        *largest = abut_max(*largest, hypot(s->real[j], s->imaginary[j]));
    return abut_columns(schur, 0, s->settings[4], err);
}
