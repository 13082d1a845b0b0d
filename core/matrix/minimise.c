#include "matrix/minimise.h"
#include "base/numbers.h"

#include <cminpack.h>

typedef struct {
    abut_misfit misfit;
    abut_error *err;
} search;

/* MINPACK knows no bounds, so it is given angles: x = sin^2(angle). Its differences are relative,
 * so the angles lie a half turn from zero. */
static abut_matrix *from_angles(int32_t n, const double *angles, abut_error *err) {
    abut_matrix *x = abut_dense(n, 1, err);
    for (int32_t i = 0; x && i < n; i++) x->values[i] = sin(angles[i]) * sin(angles[i]);
    return x;
}

/* On a bound the slope is zero, and the search could not leave it. */
static double to_angle(double x) { return ABUT_PI + asin(sqrt(abut_clamp(x, 1e-3, 1 - 1e-3))); }

static int evaluate(void *context, int count, int n, const double *angles, double *values,
                    int purpose) {
    (void)count, (void)purpose;
    const search *s = context;
    ABUT_LOCAL abut_matrix *x = from_angles(n, angles, s->err);
    if (x) s->misfit.residuals(x, values, s->misfit.context, s->err);
    return abut_ok(s->err) ? 0 : -1;
}

abut_matrix *abut_minimise(abut_misfit misfit, const abut_matrix *start, bool *converged,
                           abut_error *err) {
    enum { ANGLES, SCALES, PROJECTED, WORK, VECTORS = WORK + 3 };
    enum { SCALES_GIVEN = 2, OUT_OF_EVALUATIONS = 5 };
    const int32_t m = misfit.count, n = start->rows;
    (void)abut_require(n > 0 && m >= n, err, "%d residuals cannot fix %d unknowns", m, n);
    ABUT_LOCAL abut_matrix *narrow = abut_dense(n, VECTORS, err);
    ABUT_LOCAL abut_matrix *tall = abut_dense(m, 2 + n, err);
    ABUT_LOCAL int *pivots = abut_array(n, sizeof *pivots, err);
    if (!abut_ok(err)) return NULL;
    double *angles = abut_column(narrow, ANGLES);
    for (int32_t i = 0; i < n; i++) angles[i] = to_angle(start->values[i]);
    abut_fill(n, 1, abut_column(narrow, SCALES));
    const double noise = abut_max(misfit.precision, 1e-13), first_step = 0.02;
    const double tolerance = abut_max(100 * noise, 1e-7);
    int evaluations = 0;
    const int outcome =
        lmdif(evaluate, &(search){misfit, err}, m, n, angles, abut_column(tall, 0), tolerance,
              tolerance, 0, 200 * (n + 1), noise, abut_column(narrow, SCALES), SCALES_GIVEN,
              first_step, 0, &evaluations, abut_column(tall, 2), m, pivots,
              abut_column(narrow, PROJECTED), abut_column(narrow, WORK),
              abut_column(narrow, WORK + 1), abut_column(narrow, WORK + 2), abut_column(tall, 1));
    *converged = outcome != OUT_OF_EVALUATIONS;
    return from_angles(n, angles, err);
}
