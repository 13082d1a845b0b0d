/* The explicit scheme of Chung and Lee (Hughes 2020, eqs. 6.59 to 6.61). At beta = 1 it is central
 * differences exactly, with the velocity for the damping force predicted to second order. */
#include "matrix/factor_methods.h"
#include "solve/explicit/active_links.h"
#include "solve/explicit/stability.h"
#include "solve/run/demand.h"
#include "solve/run/smoothness.h"
#include "solve/system/mass.h"

enum { CALM_STEPS = 16 };

static const double MOST_BETA = 28.0 / 27, SAFETY = 0.9;
static const double USUAL_TOLERANCE = 2e-4; /* its period error is half an implicit method's */

typedef struct {
    double beta, step, last_step;
    double stable; /* the longest step that it may take */
    int32_t calm;
    abut_smoothness *smoothness; /* NULL if the step is fixed */
    abut_active_links *active;   /* or NULL */
    double *last_a;
    double *stiffness, *damping; /* the links' tangents that the step allows for */
} chung_lee;

static void find_stable_step(chung_lee *self, abut_run *run, abut_error *err) {
    const double given = run->options.dt;
    const abut_rates rates = abut_fastest_rates(run->dyn, self->stiffness, self->damping, err);
    const double limit = abut_step_limit(rates, self->beta);
    self->stable = run->controlled ? abut_min(SAFETY * limit, run->grid)
                                   : abut_min(given, run->options.sample) / run->finer;
    self->step = abut_min(self->step, self->stable);
    (void)abut_require(run->controlled || abut_min(given, run->options.sample) <= limit, err,
                       "dt = %g is unstable: with every link closed and stuck the limit "
                       "is %.3g. Leave `dt` out, or use an implicit method",
                       given, limit);
    (void)abut_require(
        run->options.duration < 1e12 * self->step, err,
        "the stable step, %.3g, is too short for this duration: use an implicit method",
        self->step);
}

static void *start_with(double beta, abut_run *run, abut_error *err) {
    abut_dynamics *dyn = run->dyn;
    (void)abut_require(beta >= 1 && beta <= MOST_BETA + 1e-12, err,
                       "beta must be from 1 to 28/27, not %g", beta);
    abut_factor_mass(dyn, err);
    ABUT_LOCAL chung_lee *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    *self = (chung_lee){.beta = beta, .step = INFINITY, .last_step = INFINITY};
    self->last_a = abut_array_in(self, dyn->n, sizeof(double), err);
    self->stiffness = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    self->damping = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    const double tolerance = abut_or(run->options.tolerance, USUAL_TOLERANCE);
    if (run->controlled)
        self->smoothness =
            abut_adopt(self, abut_smoothness_new(run, tolerance, 5 * tolerance, err), err);
    if (!abut_ok(err)) return NULL;
    abut_set_pace(run, ABUT_STEPWISE, err);
    abut_stiffest(dyn, run->now, run->next, err);
    abut_copy(dyn->end.tangent, dyn->stiffness, self->stiffness);
    abut_copy(dyn->end.tangent, dyn->damping, self->damping);
    find_stable_step(self, run, err);
    if (abut_ok(err) && run->options.duration > dyn->n / 10.0 * self->step)
        dyn->mass = abut_adopt(dyn, abut_for_many_solves(dyn->mass, err), err);
    self->active = abut_adopt(self, abut_active_links_new(run, self->step, err), err);
    if (abut_ok(err)) abut_accelerate(dyn, run->now, err);
    return abut_deliver(self, err);
}

/* When one link of a set outgrows its allowance, all are given half as much again, per area. A
 * row's sum bounds what the row adds to any eigenvalue. */
static bool raise_allowance(const abut_links *links, int32_t width, const double *found,
                            double *allowed) {
    double most = 0;
    for (int64_t row = 0; row < (int64_t)links->count * width; row++) {
        double sum = 0, room = 0;
        for (int64_t k = row * width; k < (row + 1) * width; k++) {
            sum += fabs(found[k]);
            room += fabs(allowed[k]);
        }
        if (sum > room * (1 + 1e-4))
            most = abut_max(most, sum / (links->area ? links->area[row / width] : 1));
    }
    for (int64_t row = 0; most > 0 && row < (int64_t)links->count * width; row++) {
        double *diagonal = allowed + row * width + row % width;
        *diagonal = abut_max(*diagonal, 1.5 * most * (links->area ? links->area[row / width] : 1));
    }
    return most > 0;
}

/* Whether the step just tried made a law, such as Hertz's, stiffer than was allowed for. */
static bool hardened(chung_lee *self, const abut_run *run, abut_error *err) {
    bool raised = false;
    for (int32_t s = 0; s < run->dyn->model->set_count; s++) {
        const abut_law *law = run->dyn->model->sets[s].law;
        if (!law->kind->hardens) continue;
        const int32_t width = law->kind->components, at = run->dyn->offsets[s].tangent;
        abut_links links = abut_links_of(run->dyn, s, run->now, run->next, true);
        abut_law_stiffest(law, &links, err);
        raised = raise_allowance(&links, width, links.stiffness, self->stiffness + at) || raised;
        raised = raise_allowance(&links, width, links.damping, self->damping + at) || raised;
    }
    return raised;
}

static double advance(const chung_lee *self, abut_run *run, abut_error *err) {
    const double h = abut_aim_step(run, self->step), ratio = h / self->last_step;
    const abut_moment *now = run->now;
    for (int32_t i = 0; i < run->dyn->n; i++) {
        const double a = now->a[i], change = ratio * (a - self->last_a[i]);
        run->next->u[i] = now->u[i] + h * (now->v[i] + h * (a / 2 + (self->beta - 0.5) * change));
        run->next->v[i] = now->v[i] + h * (a + change / 2);
    }
    if (self->active)
        abut_active_links_forces(self->active, run, err);
    else
        abut_forces(run->dyn, now, run->next, false, err);
    return h;
}

static double error_of_step(const chung_lee *self, abut_run *run, abut_error *err) {
    abut_accelerate(run->dyn, run->next, err);
    abut_observe(run->dyn, run->next);
    if (self->active) abut_active_links_observe(self->active, run->next);
    return self->smoothness ? abut_smoothness_error(self->smoothness, run) : 0;
}

/* Returns whether the step is good enough. */
static bool try_step(chung_lee *self, abut_run *run, abut_error *err) {
    const double h = advance(self, run, err);
    if (hardened(self, run, err)) {
        find_stable_step(self, run, err);
        return false;
    }
    const double error = error_of_step(self, run, err);
    self->calm = error < 0.4 ? self->calm + 1 : 0;
    if (error > 1) {
        self->step = h * abut_max(0.1, 0.8 / sqrt(error));
        if (self->step < abut_shortest_step(run))
            abut_fail(err, ABUT_NO_CONVERGENCE,
                      "even a step of %.3g misses the tolerance: loosen it, or give `dt`", h);
        return false;
    }
    self->last_step = h;
    return true;
}

/* The step grows seldom and by little, since one that keeps changing can be unstable. */
static void step(void *state, abut_run *run, abut_error *err) {
    chung_lee *self = state;
    while (abut_ok(err) && !try_step(self, run, err)) {
        run->result->stats.rejected++;
        if (self->active) abut_active_links_reject(self->active);
    }
    abut_copy(run->dyn->n, run->now->a, self->last_a);
    if (self->smoothness) abut_smoothness_accept_or_warn(self->smoothness, run, err);
    if (self->calm < CALM_STEPS) return;
    self->step = abut_min(1.25 * self->step, self->stable);
    self->calm = 0;
}

static double estimate(const abut_run *run, const abut_demand *demand) {
    const double stable = SAFETY * abut_step_limit((abut_rates){demand->stiffest}, MOST_BETA);
    const double accurate = demand->steps * sqrt(abut_usual_smoothness(run) / USUAL_TOLERANCE);
    const double steps = abut_max(abut_max(demand->stops, accurate), demand->span / stable);
    const double share = abut_active_links_obstacle(run, stable) ? 1 : ABUT_ACTIVE_SHARE;
    return steps * (demand->linear + share * demand->links + demand->mass_solve);
}

static void *start_dissipative(abut_run *run, abut_error *err) {
    return start_with(abut_or(run->options.beta, MOST_BETA), run, err);
}

static void *start_conservative(abut_run *run, abut_error *err) { return start_with(1, run, err); }

const abut_integrator abut_chung_lee = {
    "chung_lee", {"beta"}, start_dissipative, step, abut_interpolate_linearly, estimate};
const abut_integrator abut_central_difference = {
    "central_difference", {NULL}, start_conservative, step, abut_interpolate_linearly};
