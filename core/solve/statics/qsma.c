#include "solve/qsma.h"

#include "matrix/product.h"
#include "solve/newton/newton.h"
#include "solve/statics.h"
#include "solve/system/limits.h"

/* A spring of this share of omega^2 M holds a structure that is free, or whose joints have let go.
 * It is left out of the load that is reported. */
static const double TETHER = 1e-8;

typedef struct {
    abut_qsma_options options;
    abut_dynamics *dyn;
    abut_newton *newton;
    const abut_matrix *viscous; /* C, and the links' damping at rest */
    abut_moment *now, *next;
    double q;
    double *trend; /* du/dq over the last step */
    double *swing; /* u from one turning point to the next */
} analysis;

static double modal_load(const analysis *a) {
    return -abut_dot(a->dyn->n, a->options.shape->values, a->now->net);
}

/* The links' own account, since the area of the loop would cancel at a low amplitude. */
static double lost_so_far(const analysis *a) {
    double lost = 0;
    for (int32_t s = 0; s < a->dyn->model->set_count; s++) lost += a->now->totals[s].lost;
    return lost;
}

static bool step_to(analysis *a, double q, abut_error *err) {
    const int32_t n = a->dyn->n;
    double *u = a->next->u;
    abut_copy(n, a->now->u, u);
    abut_axpy(n, q - a->q, a->trend, u);
    abut_axpy(n, q - abut_dot(n, a->newton->control, u), a->options.shape->values, u);
    for (int32_t i = 0; i < n; i++) a->next->a[i] = a->newton->acceleration * u[i];
    abut_fill(n, 0, a->newton->constant);
    if (!abut_newton_solve(a->newton, a->now, a->next, err)) return false;
    for (int32_t i = 0; i < n; i++) a->trend[i] = (u[i] - a->now->u[i]) / (q - a->q);
    abut_swap_moments(&a->now, &a->next);
    a->q = q;
    return abut_check_guards(a->dyn->model, u, err);
}

/* From rest or a turning point, where the joints stick, so that the mode is the best guess. */
static void travel_to(analysis *a, double end, abut_error *err) {
    const int32_t n = a->dyn->n;
    const double longest = 1.0 / a->options.steps;
    abut_copy(n, a->options.shape->values, a->trend);
    abut_copy(n, a->now->u, a->swing);
    for (double step = longest; abut_ok(err) && a->q != end;) {
        const double q = a->q / end + step > 1 - 1e-3 * step ? end : a->q + step * end;
        if (step_to(a, q, err))
            step = abut_min(2 * step, longest);
        else if (a->newton->singular || (step /= 2) < longest / 1024)
            abut_fail(err, ABUT_NO_CONVERGENCE,
                      "no equilibrium was found beyond q = %g; the error is greatest at DOF %d",
                      a->q, a->newton->worst_dof + 1);
    }
    abut_axpy(n, -1, a->now->u, a->swing);
}

/* The secant between the turning points, the loss in a cycle, and the viscous damping of the shape
 * that the structure takes. By Masing's rules a cycle loses four times what first loading does. */
static void measure(analysis *a, double amplitude, double *figures, abut_error *err) {
    const int32_t cycles = a->options.cycles;
    double load_before = modal_load(a), lost_before = 0;
    travel_to(a, amplitude, err);
    for (int32_t cycle = 0; cycle < cycles && abut_ok(err); cycle++) {
        lost_before = lost_so_far(a);
        travel_to(a, -amplitude, err);
        load_before = modal_load(a);
        travel_to(a, amplitude, err);
    }
    const double span = cycles > 0 ? 2 * amplitude : amplitude;
    const double secant = (modal_load(a) - load_before) / span, omega = sqrt(secant);
    const double loss = (cycles > 0 ? 1 : 4) * (lost_so_far(a) - lost_before);
    const double viscosity = abut_quadratic(a->viscous, a->swing, a->trend) / (span * span);
    figures[ABUT_QSMA_OMEGA] = omega;
    figures[ABUT_QSMA_LOSS] = loss;
    figures[ABUT_QSMA_DAMPING] =
        loss / (2 * ABUT_PI * secant * amplitude * amplitude) + viscosity / (2 * omega);
    (void)abut_require(abut_first_not_finite(ABUT_QSMA_FIGURES, figures) < 0, err,
                       "the mode has no stiffness, or the amplitude is out of range");
}

static void measure_from_rest(analysis a, double amplitude, double *figures, abut_error *err) {
    ABUT_LOCAL abut_moment *rest = abut_moment_new(a.dyn, err);
    ABUT_LOCAL abut_moment *start = abut_moment_new(a.dyn, err);
    if (!abut_ok(err)) return;
    abut_forces(a.dyn, rest, start, false, err);
    a.now = start;
    a.next = rest;
    measure(&a, amplitude, figures, err);
    abut_explain(err, "at amplitude %g", amplitude);
}

/* omega^2, unless it is lost in the rounding of K, as a rigid motion's is. */
static double stiffness_at_rest(const abut_model *model, const double *shape, double *scratch,
                                abut_error *err) {
    ABUT_LOCAL abut_matrix *K = abut_tangent(model, NULL, err);
    if (!abut_ok(err)) return 0;
    double gross = 0;
    for (int32_t i = 0; i < K->rows; i++) gross += fabs(abut_get(K, i, i)) * shape[i] * shape[i];
    const double stiffness = abut_quadratic(K, shape, scratch);
    (void)abut_require(stiffness > 1e-14 * gross, err, "the mode is a rigid motion");
    return stiffness;
}

static abut_matrix *viscous_at_rest(abut_dynamics *dyn, abut_error *err) {
    ABUT_LOCAL abut_moment *rest = abut_moment_new(dyn, err);
    ABUT_LOCAL abut_moment *at = abut_moment_new(dyn, err);
    if (!abut_ok(err)) return NULL;
    abut_forces(dyn, rest, at, true, err);
    ABUT_LOCAL abut_matrix *links = abut_link_matrix(dyn, dyn->damping, err);
    return abut_add(1, dyn->C, 1, links, err);
}

abut_matrix *abut_qsma(const abut_model *model, abut_qsma_options options, abut_error *err) {
    const int32_t n = model->size, count = options.amplitudes->rows;
    (void)abut_require((1 + 4.0 * options.cycles) * options.steps <= 1e6, err,
                       "%d cycles of %d steps a quarter are over the limit of a million steps",
                       options.cycles, options.steps);
    ABUT_LOCAL abut_matrix *load = abut_multiply(model->M, options.shape, err);
    ABUT_LOCAL abut_dynamics *dyn = abut_dynamics_new(model, 0, NULL, err);
    ABUT_LOCAL abut_newton *newton = abut_newton_new(dyn, err);
    ABUT_LOCAL abut_matrix *viscous = viscous_at_rest(dyn, err);
    ABUT_LOCAL abut_matrix *figures = abut_dense(ABUT_QSMA_FIGURES, count, err);
    ABUT_LOCAL double *work = abut_array(2 * (int64_t)n, sizeof *work, err);
    if (!viscous || !work) return NULL;
    newton->control = load->values;
    newton->tolerance = 1e-14;
    newton->inertia = 1;
    newton->acceleration = TETHER * stiffness_at_rest(model, options.shape->values, work, err);
    const analysis a = {options, dyn, newton, viscous, .trend = work, .swing = work + n};
    for (int32_t i = 0; i < count && abut_ok(err); i++)
        measure_from_rest(a, options.amplitudes->values[i], abut_column(figures, i), err);
    return abut_deliver(figures, err);
}
