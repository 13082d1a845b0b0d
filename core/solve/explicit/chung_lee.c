/* The explicit scheme of Chung and Lee (Hughes 2020, eqs. 6.59 to 6.61). At beta = 1 it is central
 * differences exactly, with the velocity for the damping force predicted to second order. */
#include "matrix/factor_methods.h"
#include "solve/explicit/active_links.h"
#include "solve/explicit/stability.h"

typedef struct {
    double beta, step, last_step;
    abut_active_links *active; /* or NULL */
    double *last_a;
    double *stiffness, *damping; /* the links' tangents that the step allows for */
} chung_lee;

/* In a model of a few DOFs the highest mode is part of the answer; in a mesh it is not. Frequencies
 * rise about as the mode number, so this share gives the lowest dozen some sixty steps a period. */
static double accurate_step(abut_rates rates, int32_t n) {
    return abut_max(0.04, n / 120.0) / rates.omega;
}

static void choose_step(chung_lee *self, abut_run *run, abut_error *err) {
    const double safety = 0.9, given = run->options.dt;
    const abut_rates rates = abut_fastest_rates(run->dyn, self->stiffness, self->damping, err);
    const double limit = abut_step_limit(rates, self->beta);
    const double own =
        abut_min(abut_min(safety * limit, accurate_step(rates, run->dyn->n)), run->resolution / 2);
    self->step = abut_or(given, own);
    (void)abut_require(isnan(given) || abut_min(given, run->options.sample) <= limit, err,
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
    (void)abut_require(beta >= 1 && beta <= 28.0 / 27 + 1e-12, err,
                       "beta must be from 1 to 28/27, not %g", beta);
    ABUT_LOCAL chung_lee *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    *self = (chung_lee){.beta = beta, .last_step = INFINITY};
    self->last_a = abut_array_in(self, dyn->n, sizeof(double), err);
    self->stiffness = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    self->damping = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    if (!abut_ok(err)) return NULL;
    abut_stiffest(dyn, run->now, run->next, err);
    abut_copy(dyn->end.tangent, dyn->stiffness, self->stiffness);
    abut_copy(dyn->end.tangent, dyn->damping, self->damping);
    choose_step(self, run, err);
    if (abut_ok(err) && run->options.duration > dyn->n / 10.0 * self->step)
        dyn->mass = abut_adopt(dyn, abut_for_many_solves(dyn->mass, err), err);
    self->active = abut_adopt(self, abut_active_links_new(run, self->step, err), err);
    if (abut_ok(err)) abut_accelerate(dyn, run->now, err);
    return abut_deliver(self, err);
}

/* When one link of a set outgrows its allowance, all are given half as much again, per area. */
static bool raise_allowance(const abut_links *links, int32_t entries, const double *found,
                            double *allowed) {
    double most = 0;
    for (int32_t k = 0; k < links->count * entries; k++)
        if (found[k] > allowed[k] * (1 + 1e-4))
            most = abut_max(most, found[k] / (links->area ? links->area[k / entries] : 1));
    const int32_t diagonal_every = (int32_t)sqrt(entries) + 1;
    for (int32_t k = 0; most > 0 && k < links->count * entries; k++)
        if (k % entries % diagonal_every == 0)
            allowed[k] =
                abut_max(allowed[k], 1.5 * most * (links->area ? links->area[k / entries] : 1));
    return most > 0;
}

/* Whether the step just tried made a law, such as Hertz's, stiffer than was allowed for. */
static bool hardened(chung_lee *self, const abut_run *run, abut_error *err) {
    bool raised = false;
    for (int32_t s = 0; s < run->dyn->model->set_count; s++) {
        const abut_law *law = run->dyn->model->sets[s].law;
        if (!law->kind->hardens) continue;
        const int32_t entries = law->kind->components * law->kind->components,
                      at = run->dyn->offsets[s].tangent;
        abut_links links = abut_links_of(run->dyn, s, run->now, run->next, true);
        abut_law_stiffest(law, &links, err);
        raised = raise_allowance(&links, entries, links.stiffness, self->stiffness + at) || raised;
        raised = raise_allowance(&links, entries, links.damping, self->damping + at) || raised;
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

static void step(void *state, abut_run *run, abut_error *err) {
    chung_lee *self = state;
    double h = advance(self, run, err);
    while (abut_ok(err) && hardened(self, run, err)) {
        run->result->stats.rejected++;
        choose_step(self, run, err);
        if (abut_ok(err)) h = advance(self, run, err);
    }
    self->last_step = h;
    abut_copy(run->dyn->n, run->now->a, self->last_a);
    abut_accelerate(run->dyn, run->next, err);
    abut_observe(run->dyn, run->next);
    if (self->active) abut_active_links_observe(self->active, run->next);
}

static void *start_dissipative(abut_run *run, abut_error *err) {
    return start_with(abut_or(run->options.beta, 28.0 / 27), run, err);
}

static void *start_conservative(abut_run *run, abut_error *err) { return start_with(1, run, err); }

const abut_integrator abut_chung_lee = {"chung_lee", start_dissipative, step};
const abut_integrator abut_central_difference = {"central_difference", start_conservative, step};
