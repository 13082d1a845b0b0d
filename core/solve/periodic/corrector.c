#include "solve/periodic/corrector.h"

#include <cblas.h>

enum { MOST_ITERATIONS = 25, MOST_HALVINGS = 4, MOST_STALLS = 3 };

/* On the residual, relative to the motion. The second is enough once Newton's method stalls, as it
 * does on a law that integrates its own states to five digits. */
static const double TOLERANCE = 1e-9, ROUGH_TOLERANCE = 1e-6;

/* The mean counts for little in a distance, since that of a free or sliding body is arbitrary. */
static const double MEAN_WEIGHT = 1e-2;

static bool suits_direct(const abut_equations *eq) {
    return eq->series <= 160 || (eq->n <= eq->map->cols + 3 && eq->series <= 2500);
}

abut_corrector *abut_corrector_new(abut_equations *eq, abut_error *err) {
    ABUT_LOCAL abut_corrector *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    self->eq = eq;
    self->enough = ROUGH_TOLERANCE;
    self->inverse = abut_adopt(
        self, suits_direct(eq) ? abut_direct_inverse(eq, err) : abut_condensed_inverse(eq, err),
        err);
    double **points[] = {&self->weights, &self->step, &self->trial, &self->weighed, &self->apart};
    for (int32_t k = 0; k < ABUT_COUNT(points); k++)
        *points[k] = abut_array_in(self, eq->size, sizeof(double), err);
    /* A trace of the stiffness gives a weight to a DOF that has no mass. */
    const double trace = 1e-12 / (eq->typical * eq->typical);
    self->metric = abut_adopt(self, abut_add(1, eq->M, trace, eq->S, err), err);
    return abut_deliver(self, err);
}

double abut_motion_size(const abut_corrector *self, const double *point) {
    const abut_equations *eq = self->eq;
    abut_gather_each(self->metric, eq->terms - 1, point + eq->n, self->weighed);
    return sqrt(fabs(abut_dot(eq->series - eq->n, point + eq->n, self->weighed)));
}

static double weight_of(double scale) { return scale > 0 ? 1 / (scale * scale) : 1; }

void abut_weigh(abut_corrector *self, const double *point) {
    const abut_equations *eq = self->eq;
    const double *scalars = point + eq->series, omega = scalars[ABUT_OMEGA];
    self->motion = weight_of(abut_motion_size(self, point));
    const double range = fabs(eq->options.to - eq->options.from);
    const double factor = hypot(scalars[ABUT_FC], scalars[ABUT_FS]);
    for (int32_t i = 0; i < eq->n; i++) {
        const double weight = self->motion * abut_get(self->metric, i, i);
        for (int64_t j = 0; j < eq->terms; j++)
            self->weights[j * eq->n + i] = (j == 0 ? MEAN_WEIGHT : 1) * weight;
    }
    double *weights = self->weights + eq->series;
    weights[ABUT_OMEGA] = weight_of(range > 0 ? abut_min(range / 4, omega) : omega / 4);
    weights[ABUT_DECAY] = weight_of(omega);
    weights[ABUT_FC] = weights[ABUT_FS] = weight_of(abut_max(factor, self->least_factor));
    weights[ABUT_AMPLITUDE] = weight_of(scalars[ABUT_AMPLITUDE]);
}

/* The whole metric is needed, since the columns of a basis may be nearly parallel. */
static void apply_metric(const abut_corrector *self, const double *x, double *y) {
    const abut_equations *eq = self->eq;
    abut_gather_each(self->metric, eq->terms, x, y);
    for (int32_t i = 0; i < eq->series; i++) y[i] *= (i < eq->n ? MEAN_WEIGHT : 1) * self->motion;
    for (int32_t i = eq->series; i < eq->size; i++) y[i] = self->weights[i] * x[i];
}

double abut_weighted_dot(const abut_corrector *self, const double *x, const double *y) {
    apply_metric(self, y, self->weighed);
    return abut_dot(self->eq->size, x, self->weighed);
}

double abut_distance(const abut_corrector *self, const double *x, const double *y) {
    for (int32_t i = 0; i < self->eq->size; i++) self->apart[i] = x[i] - y[i];
    return sqrt(fabs(abut_weighted_dot(self, self->apart, self->apart)));
}

void abut_set_plane(abut_corrector *self, const double *direction) {
    const abut_equations *eq = self->eq;
    abut_fill(eq->size, 0, eq->plane);
    if (direction)
        apply_metric(self, direction, eq->plane);
    else
        eq->plane[eq->series + (int32_t)eq->course.parameter] = 1;
}

/* A law that cannot follow a trial motion only makes that trial a bad one. */
static double miss_at(abut_corrector *self, const double *point, abut_error *err) {
    if (self->monitor && !self->monitor(self->context, self->share))
        abut_fail(err, ABUT_INTERRUPTED, "interrupted");
    if (!abut_ok(err)) return INFINITY;
    abut_find_residual(self->eq, point, err);
    abut_recover(err, ABUT_NO_CONVERGENCE);
    return self->eq->miss;
}

static bool factor(abut_corrector *self, const double *point, abut_error *err) {
    if (!abut_ok(err) || isinf(self->eq->miss)) return false;
    abut_linearise(self->eq, point, err);
    self->sign = self->inverse->factor(self->inverse, err);
    abut_recover(err, ABUT_NO_CONVERGENCE);
    return self->sign != 0;
}

bool abut_factor_at(abut_corrector *self, const double *point, abut_error *err) {
    miss_at(self, point, err);
    return factor(self, point, err);
}

/* Rounding must not move a scalar that is fixed. */
static void solve(abut_corrector *self, double *x, abut_error *err) {
    const abut_course course = self->eq->course;
    self->inverse->solve(self->inverse, self->weights, x, err);
    for (abut_scalar k = 0; k < ABUT_SCALARS; k++)
        if (k != course.parameter &&
            !(course.controlled && (k == course.others[0] || k == course.others[1])))
            x[self->eq->series + (int32_t)k] = 0;
}

static void find_step(abut_corrector *self, abut_error *err) {
    abut_copy(self->eq->size, self->eq->residual, self->step);
    solve(self, self->step, err);
}

bool abut_newton_step(abut_corrector *self, double *point, abut_error *err) {
    if (!abut_factor_at(self, point, err)) return false;
    find_step(self, err);
    abut_axpy(self->eq->size, -1, self->step, point);
    return abut_ok(err) && abut_first_not_finite(self->eq->size, point) < 0;
}

/* Shortens the step until the residual falls, or it would hop between two sets of closed samples.
 * If nothing helps, the shortest is taken, which may carry the point past a kink. */
static void descend(abut_corrector *self, double *point, abut_error *err) {
    const int32_t size = self->eq->size;
    const double before = self->eq->miss;
    for (int32_t halvings = 0; halvings <= MOST_HALVINGS; halvings++) {
        abut_copy(size, point, self->trial);
        abut_axpy(size, -ldexp(1, -halvings), self->step, self->trial);
        if (miss_at(self, self->trial, err) < before) break;
    }
    abut_copy(size, self->trial, point);
}

bool abut_correct(abut_corrector *self, double *point, abut_error *err) {
    const abut_equations *eq = self->eq;
    int32_t stalls = 0;
    miss_at(self, point, err);
    for (int32_t k = 0; k < MOST_ITERATIONS; k++) {
        if (!factor(self, point, err)) return false;
        if (eq->miss <= TOLERANCE * eq->motion) return true;
        const double before = eq->miss;
        find_step(self, err);
        descend(self, point, err);
        if (!abut_ok(err)) return false;
        if (eq->miss <= TOLERANCE * eq->motion) return true;
        if (eq->miss > 0.9 * before && ++stalls > MOST_STALLS) break;
    }
    return eq->miss <= self->enough * eq->motion;
}

void abut_find_tangent(abut_corrector *self, double *tangent, abut_error *err) {
    const abut_equations *eq = self->eq;
    abut_fill(eq->size, 0, tangent);
    tangent[eq->series + (int32_t)eq->course.parameter] = 1;
    solve(self, tangent, err);
    cblas_dscal(eq->size, self->sign / sqrt(abut_weighted_dot(self, tangent, tangent)), tangent, 1);
}
