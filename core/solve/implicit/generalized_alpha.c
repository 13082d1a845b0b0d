/* The generalized-alpha method (Chung and Hulbert 1993), with Newmark's and HHT as its special
 * cases:
 *
 *     M ((1 - am) a1 + am a0) = (1 - af) net1 + af net0
 *
 * The step is the longest one halved `level` times, so that it seldom changes and a factorisation
 * lasts. It is halved when Newton's method fails and, unless dt was given, when the error is large.
 */
#include "matrix/product.h"
#include "solve/newton/secant.h"
#include "solve/run/demand.h"
#include "solve/run/record/energy.h"
#include "solve/run/scales.h"
#include "solve/run/smoothness.h"
#include "solve/system/enforced.h"
#include "solve/system/link_blocks.h"
#include "solve/system/mass.h"

enum { CALM_STEPS = 8 };

typedef struct {
    double am, af, beta, gamma;
} weights;

typedef struct {
    weights w;
    abut_newton *newton;
    abut_secant *secant;         /* for the points of solids; or NULL */
    abut_smoothness *smoothness; /* NULL if the step is fixed */
    bool has_expected;
    double longest;
    int32_t level, calm;
    double earlier_iterations, earlier_factorisations; /* of methods that ran before it */
    double *change;
    double *lagging, *lagged; /* the scheme's own acceleration, at `now` and at `next` */
} implicit;

/* M am a0. An enforced acceleration is exact, where the scheme's lags, so it is weighted as a
 * force. */
static void past_inertia(const implicit *self, weights w, abut_moment *to) {
    const abut_dynamics *dyn = self->newton->dyn;
    const double *a0 = self->lagging;
    abut_copy(dyn->n, a0, to->a);
    abut_read_signals(dyn, to);
    for (int32_t i = 0; i < dyn->n; i++)
        self->change[i] = w.am * a0[i] + (w.am - w.af) * (to->a[i] - a0[i]);
    if (w.am != 0 || dyn->enforced)
        abut_apply(dyn->M, self->change, self->newton->constant);
    else
        abut_fill(dyn->n, 0, self->newton->constant);
}

static bool solve_step(const implicit *self, weights w, double h, const abut_moment *from,
                       abut_moment *to, abut_error *err) {
    abut_newton *newton = self->newton;
    newton->inertia = (1 - w.am) / (1 - w.af);
    newton->velocity = w.gamma / (w.beta * h);
    newton->acceleration = 1 / (w.beta * h * h);
    past_inertia(self, w, to);
    /* Guess a steady velocity: in stiff modes, a steady acceleration would land far away. */
    for (int32_t i = 0; i < newton->dyn->n; i++) {
        newton->constant[i] = (w.af * from->net[i] - newton->constant[i]) / (1 - w.af);
        to->u[i] = from->u[i] + h * from->v[i];
        to->a[i] = (1 - 0.5 / w.beta) * self->lagging[i];
        to->v[i] = from->v[i] + h * ((1 - w.gamma) * self->lagging[i] + w.gamma * to->a[i]);
    }
    if (!self->secant) return abut_newton_solve(newton, from, to, err);
    const double share = self->smoothness ? 1e-10 : 1e-7;
    const double negligible = share * abut_stored_in_links(newton->dyn, from);
    return abut_secant_solve(self->secant, from, to, negligible, err);
}

/* A DOF without mass has no initial state of its own: equilibrium sets it. Three very short steps
 * of the backward Euler rule find its displacement, its velocity and its acceleration in turn. */
static void place_massless(const implicit *self, abut_run *run, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    const double h = 1e-3 * abut_longest_step(run);
    abut_moment *const chain[] = {run->now, run->next, run->trial, run->next};
    for (int32_t k = 0; k < 3; k++) {

        chain[k + 1]->time = chain[k + 1]->within = chain[k]->time + h;
        if (!solve_step(self, (weights){0, 0, 1, 1}, h, chain[k], chain[k + 1], err)) return;
    }
    const abut_moment *end = chain[3];
    for (int32_t i = 0; i < dyn->n; i++) {
        if (abut_get(dyn->M, i, i) > 0) continue;
        run->now->u[i] = end->u[i] - 3 * h * (end->v[i] - h * end->a[i]);
        run->now->v[i] = end->v[i] - 3 * h * end->a[i];
        run->now->a[i] = end->a[i];
    }
}

static bool lacks_mass(const abut_dynamics *dyn) {
    for (int32_t i = 0; i < dyn->n; i++)
        if (abut_get(dyn->M, i, i) == 0) return true;
    return false;
}

/* The padded mass is 1 where there is none, so those accelerations pass through the solve. */
static void first_acceleration(const implicit *self, abut_run *run, abut_error *err) {
    abut_dynamics *dyn = run->dyn;
    dyn->pace = ABUT_STEPWISE;
    const bool massless = lacks_mass(dyn);
    if (massless) place_massless(self, run, err);
    abut_set_pace(run, ABUT_STEPWISE, err);
    ABUT_LOCAL abut_matrix *M = abut_free_part(dyn->enforced, dyn->M, 1, err);
    ABUT_LOCAL abut_factor *factor = massless ? NULL : abut_cholesky(M, err);
    if (abut_recover(err, ABUT_SINGULAR) || massless) factor = abut_factor_padded_mass(M, err);
    for (int32_t i = 0; i < dyn->n; i++)
        if (abut_get(dyn->M, i, i) > 0) run->now->a[i] = run->now->net[i];
    if (dyn->enforced) abut_enforce_acceleration(dyn->enforced, run->now);
    abut_solve_in_place(factor, run->now->a, 1, err);
}

static void *start_with(weights w, abut_run *run, abut_error *err) {
    const abut_transient_options *o = &run->options;
    ABUT_LOCAL implicit *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    const double asked = run->controlled ? abut_min(run->grid, abut_or(o->dt, INFINITY)) : o->dt;
    *self = (implicit){w, abut_adopt(self, abut_newton_new(run->dyn, err), err),
                       .longest = o->sample / ceil(o->sample / asked * (1 - 1e-7)) / run->finer,
                       .earlier_iterations = run->result->stats.iterations,
                       .earlier_factorisations = run->result->stats.factorisations};
    if (abut_ok(err) && abut_links_form_blocks(run->dyn))
        self->secant = abut_adopt(self, abut_secant_new(self->newton, err), err);
    self->lagging = abut_array_in(self, run->dyn->n, sizeof(double), err);
    self->lagged = abut_array_in(self, run->dyn->n, sizeof(double), err);
    self->change = abut_array_in(self, run->dyn->n, sizeof(double), err);
    if (run->controlled)
        self->smoothness = abut_adopt(self, abut_implicit_smoothness(run, o->tolerance, err), err);
    if (!abut_ok(err)) return NULL;
    self->newton->tolerance = 1e-10;
    self->newton->most_iterations = 25;
    first_acceleration(self, run, err);
    abut_copy(run->dyn->n, run->now->a, self->lagging);
    return abut_deliver(self, err);
}

/* Before anything moves, errors are judged against the energy that each load at its peak would put
 * in within one step. Unlike a guess from the mass, that holds for a load on a DOF without any. */
static void expect_loads(implicit *self, const abut_run *run, double h, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    double *load = self->newton->constant;
    for (int32_t d = 0; d < dyn->drives && abut_ok(err); d++) {
        const double lasting = abut_min(1, abut_signal_resolution(dyn->signals[d]) / h);
        abut_fill(dyn->n, 0, load);
        abut_column_axpy(dyn->loads, d, lasting * abut_signal_peak(dyn->signals[d]), load);
        abut_copy(dyn->n, load, self->change);
        abut_jacobian_weigh(self->newton->jacobian, self->newton->velocity,
                            self->newton->inertia * self->newton->acceleration, err);
        abut_jacobian_solve(self->newton->jacobian, self->change, err);
        abut_expect_work(run->scales, load, self->change);
    }
    self->has_expected = true;
}

/* The scheme's acceleration lags by (af - am) h, and overshoots at a corner. The one that balances
 * the forces follows from the equation above, with no solve. */
static void balance_acceleration(const implicit *self, const abut_run *run) {
    const weights w = self->w;
    double *a = run->next->a;
    abut_copy(run->dyn->n, a, self->lagged);
    if (w.am == w.af) return;
    for (int32_t i = 0; i < run->dyn->n; i++)
        a[i] = ((1 - w.am) * a[i] + w.am * self->lagging[i] - w.af * run->now->a[i]) / (1 - w.af);
    if (run->dyn->enforced) abut_enforce_motion(run->dyn->enforced, run->next);
}

/* Returns the error over what is allowed; infinity if Newton's method fails. */
static double try_step(implicit *self, abut_run *run, double h, abut_error *err) {
    if (!solve_step(self, self->w, h, run->now, run->next, err)) return INFINITY;
    balance_acceleration(self, run);
    abut_observe(run->dyn, run->next);
    if (!self->smoothness) return 0;
    if (!self->has_expected) expect_loads(self, run, h, err);
    return abut_smoothness_error(self->smoothness, run);
}

static void cut_step(implicit *self, abut_run *run, double h, double error, abut_error *err) {
    const abut_newton *newton = self->newton;
    run->result->stats.rejected++;
    self->calm = 0;
    if (newton->singular)
        abut_fail(err, ABUT_SINGULAR, "DOF %d has neither mass nor stiffness",
                  newton->worst_dof + 1);
    const double shorter = h * (isfinite(error) && error > 16 ? 0.25 : 0.5);
    while (ldexp(self->longest, -self->level) > 1.4 * shorter) self->level++;
    if (shorter > abut_max(abut_shortest_step(run), 1e-10 * self->longest)) return;
    if (isfinite(error))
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
    const bool even = fabs(doubled_steps - round(doubled_steps)) <= 0.1 || doubled_steps > 1e6;
    if (self->level == 0 || self->calm < CALM_STEPS || !even) return;
    self->level--;
    self->calm = 0;
}

static void step(void *state, abut_run *run, abut_error *err) {
    implicit *self = state;
    while (abut_ok(err)) {
        const double h = abut_aim_step(run, ldexp(self->longest, -self->level));
        const double error = try_step(self, run, h, err);
        if (error <= 1) {
            relax_step(self, run, h, error);
            break;
        }
        cut_step(self, run, h, error, err);
    }
    abut_copy(run->dyn->n, self->lagged, self->lagging);
    if (self->smoothness) abut_smoothness_accept_or_warn(self->smoothness, run, err);
    run->result->stats.iterations = self->earlier_iterations + (double)self->newton->iterations;
    run->result->stats.factorisations =
        self->earlier_factorisations + (double)abut_jacobian_factorisations(self->newton->jacobian);
    if (self->secant)
        run->result->stats.factorisations += (double)abut_secant_factorisations(self->secant);
}

/* An event costs a few changes of step, each with a factorisation; but many share one step. */
static double estimate(const abut_run *run, const abut_demand *demand) {
    enum { EVALUATIONS = 3, FACTORISATIONS = 10 };
    (void)run;
    const double steps = abut_max(demand->stops, demand->steps);
    const double factorisations = FACTORISATIONS + abut_min(2 * demand->events, steps / 4);
    return steps * EVALUATIONS * (demand->linear + demand->links + demand->solve) +
           factorisations * demand->factorisation;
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

const abut_integrator abut_newmark = {
    "newmark", {"beta", "gamma"}, start_newmark, step, abut_interpolate_linearly};
const abut_integrator abut_hht = {"hht", {"alpha"}, start_hht, step, abut_interpolate_linearly};
const abut_integrator abut_generalized_alpha = {
    "generalized_alpha", {"rho"}, start_generalized, step, abut_interpolate_linearly, estimate};
