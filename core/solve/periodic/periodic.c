/* Every curve begins at a motion so small that it is nearly linear, and grows from there. */
#include "matrix/product.h"
#include "solve/periodic/continuation.h"
#include "solve/periodic/figures.h"

#include <cblas.h>

enum { MOST_STEPS = 10000, MOST_SHRINKINGS = 10, MOST_DEGREES = 400 };

/* A correction under this share of the motion has not jumped to another branch. */
static const double NEAR = 0.2;

/* The longest step while the motion is only being raised, and the growth that is taken for endless.
 */
static const double RAISING_STEP = 0.7, ENDLESS = 1e7;

static const abut_course RAISE_FORCE = {ABUT_FC}, SWEEP_FORCE = {ABUT_OMEGA},
                         RAISE_RESPONSE = {ABUT_AMPLITUDE, true, {ABUT_FC, ABUT_FS}},
                         SWEEP_RESPONSE = {ABUT_OMEGA, true, {ABUT_FC, ABUT_FS}},
                         RAISE_MODE = {ABUT_AMPLITUDE, true, {ABUT_OMEGA, ABUT_DECAY}};

/* Solutions, each as its figures and then, if it is a forced response, its point. */
typedef struct {
    int32_t count;
    double *values;
} solutions;

struct abut_periodic {
    abut_equations *eq;
    abut_corrector *corrector;
    abut_continuation *path;
    int32_t figures, stride; /* the lengths of a solution's figures, and of all of it */
    solutions curve;
    double *point, *tangent; /* scratch */
};

static void destroy(void *object) { abut_release(((abut_periodic *)object)->curve.values); }

abut_periodic *abut_periodic_new(const abut_model *model, abut_periodic_options options,
                                 abut_error *err) {
    ABUT_LOCAL abut_periodic *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    self->eq = abut_adopt(self, abut_equations_new(model, options, err), err);
    self->corrector = abut_adopt(self, abut_corrector_new(self->eq, err), err);
    self->path = abut_adopt(self, abut_continuation_new(self->corrector, err), err);
    if (!abut_ok(err)) return NULL;
    self->figures = ABUT_PERIODIC_FIGURES + ABUT_OUTPUT_FIGURES * model->output_count;
    self->stride = self->figures + (options.shape ? 0 : self->eq->size);
    self->point = abut_array_in(self, self->eq->size, sizeof(double), err);
    self->tangent = abut_array_in(self, self->eq->size, sizeof(double), err);
    return abut_deliver(self, err);
}

static double *scalars_of(const abut_periodic *self) { return self->path->now + self->eq->series; }

static double *solution_at(const abut_periodic *self, const solutions *list, int64_t i) {
    return list->values + i * self->stride;
}

/* The equations must have been left at the point. */
static void record(abut_periodic *self, solutions *list, const double *point, const double *tangent,
                   abut_error *err) {
    abut_equations *eq = self->eq;
    list->values =
        abut_grow(list->values, (list->count + 1) * (int64_t)self->stride, sizeof(double), err);
    if (!abut_ok(err)) return;
    const double *scalars = point + eq->series, omega = scalars[ABUT_OMEGA];
    double *figures = solution_at(self, list, list->count);
    figures[ABUT_PERIODIC_OMEGA] = omega;
    figures[ABUT_PERIODIC_DAMPING] = scalars[ABUT_DECAY] / (2 * omega);
    figures[ABUT_PERIODIC_FACTOR] = hypot(scalars[ABUT_FC], scalars[ABUT_FS]);
    figures[ABUT_PERIODIC_SIZE] = abut_motion_size(self->corrector, point);
    figures[ABUT_PERIODIC_LOSS] = abut_cycle_loss(eq, omega);
    figures[ABUT_PERIODIC_DRIFT] = abut_drift_of_loops(eq->loops, omega, err);
    figures[ABUT_PERIODIC_REACH] = abut_reach_of_loops(eq->loops, omega);
    figures[ABUT_PERIODIC_RESIDUAL] = eq->miss / eq->motion;
    figures[ABUT_PERIODIC_TRAINED] = abut_trained_share(eq, point, err);
    abut_measure_outputs(eq, point, figures + ABUT_PERIODIC_FIGURES, err);
    if (eq->options.stability) {
        const double multiplier = abut_largest_multiplier(eq, point, tangent, err);
        figures[ABUT_PERIODIC_MULTIPLIER] = multiplier;
        figures[ABUT_PERIODIC_STABLE] = multiplier <= 1 + abut_multiplier_error(eq);
    }
    abut_copy(self->stride - self->figures, point, figures + self->figures);
    if (abut_ok(err)) list->count++;
}

static void fail_to_converge(abut_error *err) {
    abut_fail(err, ABUT_NO_CONVERGENCE,
              "no periodic solution is found beyond this. Try more `samples`, another number of "
              "`harmonics`, a shorter `step`, or some damping");
}

static void fail_to_end(abut_error *err) {
    abut_fail(
        err, ABUT_NO_CONVERGENCE,
        "the curve has not ended after %d steps, and may be a closed loop. Try another `step` "
        "or more `samples`",
        MOST_STEPS);
}

/* The linear solution for a parameter of `target`. */
static bool guess_linear(abut_periodic *self, double target, double *point, abut_error *err) {
    abut_equations *eq = self->eq;
    const abut_matrix *shape = eq->options.shape;
    double *scalars = point + eq->series;
    scalars[ABUT_OMEGA] = eq->options.from;
    scalars[eq->course.parameter] = target;
    if (!shape) {
        abut_weigh(self->corrector, point);
        return abut_newton_step(self->corrector, point, err);
    }
    abut_axpy(eq->n, target, shape->values, point + eq->n);
    scalars[ABUT_DECAY] = abut_quadratic(eq->C, shape->values, eq->scratch);
    return true;
}

/* Corrects `guess` into the path's first point, and returns how far apart they are. */
static double settle(abut_periodic *self, const double *guess, abut_error *err) {
    const int32_t p = self->eq->series + (int32_t)self->eq->course.parameter;
    double *now = self->path->now;
    abut_weigh(self->corrector, guess);
    abut_copy(self->eq->size, guess, now);
    if (!abut_correct(self->corrector, now, err)) return INFINITY;
    now[p] = guess[p];
    return abut_distance(self->corrector, now, guess);
}

/* Brings in the links' excess by degrees, from the linear solution in `point`. */
static bool strengthen(abut_periodic *self, double *point, abut_error *err) {
    double reached = 0, step = 0.25;
    for (int32_t k = 0; reached < 1 && k < MOST_DEGREES && abut_ok(err); k++) {
        self->eq->loops->strength = abut_min(reached + step, 1);
        const double moved = settle(self, point, err);
        if (moved < NEAR || (step < 1e-6 && isfinite(moved))) {
            reached = self->eq->loops->strength;
            abut_copy(self->eq->size, self->path->now, point);
            step *= 2;
        } else {
            step /= 4;
        }
    }
    self->eq->loops->strength = 1;
    return reached == 1;
}

/* Shrinks the linear solution until the true one is near it. With a law that is as nonlinear at
 * every scale, such as a contact with no gap, it never is. */
static bool begin(abut_periodic *self, abut_course course, double target, abut_error *err) {
    const int32_t series = self->eq->series;
    double *linear = self->point;
    self->eq->course = course;
    abut_set_plane(self->corrector, NULL);
    bool found = guess_linear(self, target, linear, err);
    for (int32_t k = 0; found && !(settle(self, linear, err) < NEAR); k++) {
        if (k == MOST_SHRINKINGS) {
            found = strengthen(self, linear, err);
            break;
        }
        cblas_dscal(series, 0.25, linear, 1);
        cblas_dscal(ABUT_SCALARS - ABUT_FC, 0.25, linear + series + ABUT_FC, 1);
    }
    if (!found) abut_copy(self->eq->size, linear, self->path->now);
    return found;
}

static void raise_to(abut_periodic *self, double target, abut_error *err) {
    const abut_scalar parameter = self->eq->course.parameter;
    double highest = 0;
    for (int32_t steps = 0; scalars_of(self)[parameter] != target && abut_ok(err); steps++) {
        highest = abut_max(highest, scalars_of(self)[parameter]);
        if (scalars_of(self)[parameter] < 1e-3 * highest)
            abut_fail(err, ABUT_NO_CONVERGENCE,
                      "the curve has turned back, after reaching %g of %g. Try more `samples`, or "
                      "a shorter `step`",
                      highest, target);
        if (steps == MOST_STEPS) fail_to_end(err);
        if (!abut_go_on(self->path, target, err)) fail_to_converge(err);
    }
}

static void follow_mode(abut_periodic *self, const abut_matrix *amplitudes, abut_error *err) {
    if (!begin(self, RAISE_MODE, amplitudes->values[0], err) ||
        !abut_set_out(self->path, RAISE_MODE, INFINITY, self->eq->options.step, err))
        fail_to_converge(err);
    for (int32_t i = 0; i < amplitudes->rows && abut_ok(err); i++) {
        self->corrector->share = (double)i / amplitudes->rows;
        raise_to(self, amplitudes->values[i], err);
        record(self, &self->curve, self->path->now, NULL, err);
    }
}

static void start_response(abut_periodic *self, abut_error *err) {
    const abut_periodic_options *o = &self->eq->options;
    const abut_course course = o->control < 0 ? RAISE_FORCE : RAISE_RESPONSE;
    const double target = o->control < 0 ? 1 : o->level;
    /* Near resonance the load that holds a response is far from linear, though the motion is not.
     */
    self->corrector->least_factor = o->control < 0 ? 0 : INFINITY;
    if (!begin(self, course, target, err) ||
        !abut_set_out(self->path, course, INFINITY, RAISING_STEP, err))
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "even a small load gives no periodic solution. Try to begin at another "
                  "frequency, or add some damping");
    raise_to(self, target, err);
    self->corrector->least_factor =
        1e-3 * hypot(scalars_of(self)[ABUT_FC], scalars_of(self)[ABUT_FS]);
    if (abut_ok(err) && o->from != o->to &&
        !abut_set_out(self->path, o->control < 0 ? SWEEP_FORCE : SWEEP_RESPONSE, o->to, o->step,
                      err))
        fail_to_converge(err);
    record(self, &self->curve, self->path->now, self->path->tangent, err);
}

/* If the frequency turned in the last step, a row marks where: a new one, or else an end. */
static void record_step(abut_periodic *self, abut_error *err) {
    abut_continuation *path = self->path;
    const int32_t p = self->eq->series + ABUT_OMEGA;
    const bool turned = path->tangent[p] * path->tangent_before[p] < 0;
    const bool inside = turned && abut_locate_fold(path, self->point, err);
    if (inside) {
        abut_find_residual(self->eq, self->point, err);
        record(self, &self->curve, self->point, path->tangent, err);
    }
    if (turned) abut_find_residual(self->eq, path->now, err);
    record(self, &self->curve, path->now, path->tangent, err);
    if (!turned || !abut_ok(err)) return;
    const bool at_end = !inside && (path->now[p] - path->before[p]) * path->tangent_before[p] > 0;
    solution_at(self, &self->curve, self->curve.count - (at_end ? 1 : 2))[ABUT_PERIODIC_FOLD] = 1;
}

static void check_course(const abut_periodic *self, abut_error *err) {
    const abut_periodic_options *o = &self->eq->options;
    const double *first = self->curve.values, omega = scalars_of(self)[ABUT_OMEGA];
    const double *last = solution_at(self, &self->curve, self->curve.count - 1);
    if (last[ABUT_PERIODIC_SIZE] > ENDLESS * first[ABUT_PERIODIC_SIZE])
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  o->control < 0 ? "the response grows without bound. Add some damping"
                                 : "the controlled output hardly responds. Control another");
    if (omega < abut_min(o->from, o->to) / 2 || omega > 2 * abut_max(o->from, o->to))
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "the curve has turned back and left the range. Try it from the other end");
    if (self->curve.count >= MOST_STEPS) fail_to_end(err);
}

static void follow_response(abut_periodic *self, abut_error *err) {
    const abut_periodic_options *o = &self->eq->options;
    start_response(self, err);
    while (abut_ok(err) && scalars_of(self)[ABUT_OMEGA] != o->to) {
        const double share = (scalars_of(self)[ABUT_OMEGA] - o->from) / (o->to - o->from);
        self->corrector->share = abut_max(self->corrector->share, share);
        check_course(self, err);
        if (abut_go_on(self->path, o->to, err))
            record_step(self, err);
        else
            fail_to_converge(err);
    }
}

void abut_periodic_follow(abut_periodic *self, const abut_matrix *amplitudes,
                          abut_periodic_monitor *monitor, void *context, abut_error *err) {
    if (!abut_ok(err)) return;
    self->corrector->monitor = monitor;
    self->corrector->context = context;
    if (amplitudes)
        follow_mode(self, amplitudes, err);
    else
        follow_response(self, err);
    self->corrector->monitor = NULL;
    const double *scalars = scalars_of(self), hz = scalars[ABUT_OMEGA] / (2 * ABUT_PI);
    if (amplitudes)
        abut_explain(err, "at %g Hz and amplitude %g", hz, scalars[ABUT_AMPLITUDE]);
    else
        abut_explain(err, "at %g Hz", hz);
}

static abut_matrix *tabulate(const abut_periodic *self, const solutions *list, abut_error *err) {
    abut_matrix *table = abut_dense(self->figures, list->count, err);
    for (int32_t i = 0; table && i < list->count; i++)
        abut_copy(self->figures, solution_at(self, list, i), abut_column(table, i));
    return table;
}

abut_matrix *abut_periodic_figures(const abut_periodic *self, abut_error *err) {
    return tabulate(self, &self->curve, err);
}

/* Adds the solution at this frequency, if it is row i or lies between that and the next. */
static void add_crossing(abut_periodic *self, int32_t i, double omega, solutions *found,
                         abut_error *err) {
    const int32_t size = self->eq->size, p = self->eq->series + ABUT_OMEGA;
    const double *first = solution_at(self, &self->curve, i) + self->figures;
    const double *second = i + 1 < self->curve.count ? first + self->stride : first;
    const double rounding = 1e-14 * omega, here = first[p] - omega, there = second[p] - omega;
    if (fabs(here) <= rounding) {
        abut_copy(size, first, self->point);
        abut_find_residual(self->eq, first, err);
    } else if (here * there > 0 || fabs(there) <= rounding) {
        return;
    } else if (!abut_solve_between(self->corrector, first, second, omega, self->point, err)) {
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "the solution between rows %d and %d cannot be found. Try a shorter `step`",
                  i + 1, i + 2);
    }
    for (int32_t k = 0; k < size; k++) self->tangent[k] = second[k] - first[k];
    record(self, found, self->point, self->tangent, err);
}

abut_matrix *abut_periodic_at(abut_periodic *self, double omega, abut_error *err) {
    solutions found = {0};
    for (int32_t i = 0; i < self->curve.count && abut_ok(err); i++)
        add_crossing(self, i, omega, &found, err);
    abut_matrix *table = tabulate(self, &found, err);
    abut_release(found.values);
    abut_explain(err, "at %g Hz", omega / (2 * ABUT_PI));
    return table;
}
