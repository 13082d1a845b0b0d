/* The generalized-alpha method (Chung and Hulbert 1993), with Newmark's and HHT as its special
 * cases:
 *
 *     M ((1 - am) a1 + am a0) = (1 - af) net1 + af net0
 *
 * The step is the longest one halved `level` times, so that it seldom changes and a factorisation
 * lasts. It is halved when Newton's method fails and, unless dt was given, when the error is large.
 */
#include "matrix/product.h"
#include "solve/newton/newton.h"
#include "solve/run/run.h"
#include "solve/system/enforced.h"

enum { DEEPEST_LEVEL = 24, CALM_STEPS = 8 };

typedef struct {
    double am, af, beta, gamma;
} weights;

typedef struct {
    weights w;
    abut_newton *newton;
    double longest, tolerance; /* the tolerance is infinite if dt was given */
    double activity;           /* the largest v' M v so far */
    int32_t level, calm;
    double *change;
} implicit;

/* A massless DOF has no acceleration to speak of. */
static void first_acceleration(const abut_run *run, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    ABUT_LOCAL abut_factor *factor =
        dyn->mass ? abut_retain(dyn->mass) : abut_factor_padded_mass(dyn->M, dyn->enforced, err);
    for (int32_t i = 0; i < dyn->n; i++)
        run->now->a[i] = abut_get(dyn->M, i, i) > 0 ? run->now->net[i] : 0;
    if (dyn->enforced) abut_enforce_acceleration(dyn->enforced, run->now);
    abut_solve_in_place(factor, run->now->a, 1, err);
}

static void *start_with(weights w, abut_run *run, abut_error *err) {
    const abut_transient_options *o = &run->options;
    ABUT_LOCAL implicit *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    *self = (implicit){w, abut_adopt(self, abut_newton_new(run->dyn, err), err),
                       o->sample / ceil(o->sample / abut_or(o->dt, run->resolution) * (1 - 1e-7)),
                       isnan(o->dt) ? abut_or(o->tolerance, 2.5e-5) : INFINITY};
    self->change = abut_array_in(self, run->dyn->n, sizeof(double), err);
    if (!abut_ok(err)) return NULL;
    self->newton->tolerance = 1e-10;
    self->newton->most_iterations = 25;
    self->newton->inertia = (1 - w.am) / (1 - w.af);
    first_acceleration(run, err);
    return abut_deliver(self, err);
}

/* M am a0. An enforced acceleration is exact, where the scheme's lags, so it is weighted as a
 * force. */
static void past_inertia(const implicit *self, abut_run *run, double *inertia) {
    const abut_dynamics *dyn = run->dyn;
    const weights w = self->w;
    const double *a0 = run->now->a, *a1 = run->next->a;
    abut_copy(dyn->n, a0, run->next->a);
    abut_read_signals(dyn, run->next);
    for (int32_t i = 0; i < dyn->n; i++)
        self->change[i] = w.am * a0[i] + (w.am - w.af) * (a1[i] - a0[i]);
    if (w.am != 0 || dyn->enforced)
        abut_apply(dyn->M, self->change, inertia);
    else
        abut_fill(dyn->n, 0, inertia);
}

static bool try_step(const implicit *self, abut_run *run, double h, abut_error *err) {
    const weights w = self->w;
    const abut_moment *now = run->now;
    abut_moment *next = run->next;
    abut_newton *newton = self->newton;
    newton->velocity = w.gamma / (w.beta * h);
    newton->acceleration = 1 / (w.beta * h * h);
    past_inertia(self, run, newton->constant);
    /* Guess a steady velocity: in stiff modes, a steady acceleration would land far away. */
    for (int32_t i = 0; i < run->dyn->n; i++) {
        newton->constant[i] = (w.af * now->net[i] - newton->constant[i]) / (1 - w.af);
        next->u[i] = now->u[i] + h * now->v[i];
        next->a[i] = (1 - 0.5 / w.beta) * now->a[i];
        next->v[i] = now->v[i] + h * ((1 - w.gamma) * now->a[i] + w.gamma * next->a[i]);
    }
    return abut_newton_solve(newton, now, next, err);
}

/* Before anything moves, errors are judged against the energy that each load at its peak would put
 * in within one step. */
static void expect_activity(implicit *self, const abut_dynamics *dyn, abut_error *err) {
    for (int32_t d = 0; d < dyn->drives && abut_ok(err); d++) {
        const abut_entries load = abut_entries_of(dyn->loads, d);
        const double peak = abut_signal_peak(dyn->signals[d]);
        double energy = 0;
        abut_fill(dyn->n, 0, self->change);
        for (int32_t k = 0; k < load.count; k++)
            self->change[abut_row_of(load, k)] = load.values[k];
        abut_jacobian_solve(self->newton->jacobian, self->change, err);
        for (int32_t k = 0; k < load.count; k++)
            energy += self->change[abut_row_of(load, k)] * load.values[k];
        self->activity = abut_max(self->activity, peak * peak * energy);
    }
}

/* The local error of Zienkiewicz and Xie (1991), h^2 (a1 - a0) / 12, per unit of time and over the
 * largest velocity. For one mode this is the error in its period, (omega h)^2 / 12. */
static double error_over_tolerance(implicit *self, const abut_run *run, double h, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    if (isinf(self->tolerance)) return 0;
    if (self->activity == 0) expect_activity(self, dyn, err);
    for (int32_t i = 0; i < dyn->n; i++)
        self->change[i] = h / 12 * (run->next->a[i] - run->now->a[i]);
    if (dyn->enforced) abut_clear_enforced(dyn->enforced, self->change);
    const double miss = abut_quadratic(dyn->M, self->change, dyn->scratch);
    double scale = abut_max(self->activity, abut_quadratic(dyn->M, run->next->v, dyn->scratch));
    scale = abut_max(scale, 2 * fabs(run->result->energy.initial));
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        scale = abut_max(scale, 1e-10 * run->next->totals[s].stored);
    const double ratio = miss > 0 ? sqrt(miss / scale) / self->tolerance : 0;
    if (ratio <= 1) self->activity = scale;
    return ratio;
}

static void cut_step(implicit *self, abut_run *run, bool converged, abut_error *err) {
    const abut_newton *newton = self->newton;
    run->result->stats.rejected++;
    self->calm = 0;
    if (newton->singular)
        abut_fail(err, ABUT_SINGULAR, "DOF %d has neither mass nor stiffness",
                  newton->worst_dof + 1);
    if (++self->level <= DEEPEST_LEVEL) return;
    const double h = ldexp(self->longest, -DEEPEST_LEVEL);
    if (converged)
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "even a step of %.3g misses the tolerance: loosen it, or give `dt`", h);
    abut_fail(err, ABUT_NO_CONVERGENCE,
              "Newton's method fails even at a step of %.3g; the error is greatest at DOF %d. "
              "Try an explicit method, or softer links",
              h, newton->worst_dof + 1);
}

/* Doubles the step only where that keeps it an even division of the sample. */
static void relax_step(implicit *self, const abut_run *run, double h, double error) {
    self->calm = error < 0.18 ? self->calm + 1 : 0;
    const double doubled_steps = (abut_next_sample(run->recorder) - run->next->time) / (2 * h);
    if (self->level == 0 || self->calm < CALM_STEPS ||
        fabs(doubled_steps - round(doubled_steps)) > 0.1)
        return;
    self->level--;
    self->calm = 0;
}

static void step(void *state, abut_run *run, abut_error *err) {
    implicit *self = state;
    while (abut_ok(err)) {
        const double h = abut_aim_step(run, ldexp(self->longest, -self->level));
        const bool converged = try_step(self, run, h, err);
        const double error = converged ? error_over_tolerance(self, run, h, err) : INFINITY;
        if (error <= 1) {
            relax_step(self, run, h, error);
            break;
        }
        cut_step(self, run, converged, err);
    }
    abut_observe(run->dyn, run->next);
    run->result->stats.iterations = (double)self->newton->iterations;
    run->result->stats.factorisations =
        (double)abut_jacobian_factorisations(self->newton->jacobian);
}

/* Second order, with the most damping of high modes that am and af allow. */
static weights second_order(double am, double af) {
    return (weights){am, af, (1 - am + af) * (1 - am + af) / 4, 0.5 - am + af};
}

static void *start_newmark(abut_run *run, abut_error *err) {
    const double gamma = abut_or(run->options.gamma, 0.5);
    const double beta = abut_or(run->options.beta, (gamma + 0.5) * (gamma + 0.5) / 4);
    (void)abut_require(
        gamma >= 0.5 && 2 * beta >= gamma, err,
        "Newmark's method is stable only for 2 beta >= gamma >= 1/2, not beta = %g, gamma = %g",
        beta, gamma);
    return start_with((weights){0, 0, beta, gamma}, run, err);
}

static void *start_hht(abut_run *run, abut_error *err) {
    const double alpha = abut_or(run->options.alpha, -0.1);
    (void)abut_require(alpha >= -1.0 / 3 && alpha <= 0, err, "alpha must be from -1/3 to 0, not %g",
                       alpha);
    return start_with(second_order(0, -alpha), run, err);
}

static void *start_generalized(abut_run *run, abut_error *err) {
    const double rho = abut_or(run->options.rho, 0.7);
    (void)abut_require(rho >= 0 && rho <= 1, err, "rho must be from 0 to 1, not %g", rho);
    return start_with(second_order((2 * rho - 1) / (rho + 1), rho / (rho + 1)), run, err);
}

const abut_integrator abut_newmark = {"newmark", start_newmark, step};
const abut_integrator abut_hht = {"hht", start_hht, step};
const abut_integrator abut_generalized_alpha = {"generalized_alpha", start_generalized, step};
