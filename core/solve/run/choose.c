#include "solve/run/choose.h"

#include "solve/run/smoothness.h"
#include "solve/system/elements.h"

#include <stdio.h>

/* The first is the most accurate. */
static const abut_integrator *const methods[] = {
    &abut_adaptive, &abut_chung_lee, &abut_central_difference,
    &abut_newmark,  &abut_hht,       &abut_generalized_alpha,
};
enum { METHODS = ABUT_COUNT(methods), FEWEST_STEPS = 200 };

static const double AFFORDABLE = 4e9; /* operations: about a second */
static const double MUCH = 3;         /* a saving that is worth a change */

struct abut_chooser {
    abut_demand demand; /* its span, steps and events are those of the present stretch */
    /* How each method's cost has compared with its estimate; infinite if it cannot run. */
    double overrun[METHODS];
    int32_t current;
    double began, spent;         /* the time at its start, and the operations before that */
    int64_t taken;               /* steps in it */
    abut_smoothness *smoothness; /* NULL until the run proves costly */
};

/* The cheaper the run is anyway, the more a change must save. */
static bool is_worth_changing(double cost, double saving) {
    return saving > MUCH * abut_max(1, AFFORDABLE / cost);
}

const char *abut_method_at(int32_t index) { return index < METHODS ? methods[index]->name : NULL; }

static bool reads(const abut_integrator *method, const char *option) {
    for (const char *const *own = method->options; *own; own++)
        if (strcmp(*own, option) == 0) return true;
    return false;
}

/* An option that was given, but that the method would ignore; or NULL. */
static const char *ignored_option(const abut_transient_options *o, const abut_integrator *method) {
    const char *const names[] = {"beta", "gamma", "alpha", "rho"};
    const double values[] = {o->beta, o->gamma, o->alpha, o->rho};
    for (int32_t i = 0; i < ABUT_COUNT(names); i++)
        if (!isnan(values[i]) && !reads(method, names[i])) return names[i];
    return NULL;
}

static void start(abut_run *run, const abut_integrator *method, abut_error *err) {
    abut_replace(&run->stepper, NULL);
    run->method = method;
    run->active = NULL;
    run->has_middle = run->follows_on = false;
    abut_catch_up(run->dyn, run->now, err);
    if (abut_ok(err)) run->stepper = method->start(run, err);
}

static void start_named(abut_run *run, abut_error *err) {
    const abut_transient_options *o = &run->options;
    const abut_integrator *method = NULL;
    for (int32_t i = 0; i < METHODS; i++)
        if (strcmp(methods[i]->name, o->method) == 0) method = methods[i];
    if (!abut_require(method, err, "there is no method named '%s'", o->method)) return;
    run->controlled = method == methods[0] || isnan(o->dt);
    const char *ignored =
        run->controlled || isnan(o->tolerance) ? ignored_option(o, method) : "tolerance";
    (void)abut_require(!ignored, err, "`%s` does not apply to method %s%s", ignored, method->name,
                       isnan(o->dt) ? "" : " with `dt`");
    snprintf(run->result->reason, sizeof run->result->reason, "%s was asked for by name.",
             method->name);
    start(run, method, err);
}

static double estimate(const abut_chooser *self, const abut_run *run, int32_t i) {
    return isinf(self->overrun[i]) ? INFINITY
                                   : self->overrun[i] * methods[i]->estimate(run, &self->demand);
}

static int32_t cheapest(const abut_chooser *self, const abut_run *run) {
    int32_t best = 0;
    for (int32_t i = 1; i < METHODS; i++)
        if (estimate(self, run, i) < estimate(self, run, best)) best = i;
    return best;
}

/* False if the method lacks a mass that it needs, and another is left to try. */
static bool try_to_start(abut_chooser *self, abut_run *run, int32_t i, abut_error *err) {
    self->current = i;
    start(run, methods[i], err);
    if (err->status != ABUT_SINGULAR) return true;
    self->overrun[i] = INFINITY;
    return isinf(self->overrun[cheapest(self, run)]) || !abut_recover(err, ABUT_SINGULAR);
}

static void explain(const abut_chooser *self, const abut_run *run) {
    char *text = run->result->reason;
    const size_t room = sizeof run->result->reason;
    const char *why = self->current == cheapest(self, run) ? "should take the fewest operations"
                                                           : "is the most accurate, and affordable";
    size_t used = (size_t)snprintf(text, room, "%s %s", run->method->name, why);
    for (int32_t i = 0; i < METHODS && used < room; i++) {
        const char *before = i == 0 ? ":" : ",", *name = methods[i]->name;
        if (!methods[i]->estimate) continue;
        if (!isinf(self->overrun[i]))
            used += (size_t)snprintf(text + used, room - used, "%s %s %.1g", before, name,
                                     estimate(self, run, i));
        else
            used += (size_t)snprintf(text + used, room - used, "%s %s %s", before, name,
                                     ignored_option(&run->options, methods[i]) ? "lacks an option"
                                                                               : "lacks a mass");
    }
    if (used < room) snprintf(text + used, room - used, ".");
}

static void start_suitable(abut_chooser *self, abut_run *run, abut_error *err) {
    run->controlled = true;
    for (int32_t i = 0; i < METHODS; i++)
        self->overrun[i] =
            methods[i]->estimate && !ignored_option(&run->options, methods[i]) ? 1 : INFINITY;
    if (!abut_require(!isinf(self->overrun[cheapest(self, run)]), err,
                      "`%s` does not apply unless `method` names one that takes it",
                      ignored_option(&run->options, methods[0])))
        return;
    for (bool started = false; !started;) {
        const int32_t best = cheapest(self, run);
        const double cost = estimate(self, run, 0);
        const bool changes =
            isinf(cost) ||
            (cost > AFFORDABLE && is_worth_changing(cost, cost / estimate(self, run, best)));
        started = try_to_start(self, run, changes ? best : 0, err);
    }
    explain(self, run);
}

static double spent(const abut_chooser *self, const abut_run *run) {
    const abut_dynamics *dyn = run->dyn;
    const double links = self->demand.links * (run->active ? ABUT_ACTIVE_SHARE : 1);
    return (double)dyn->evaluations * (self->demand.linear + links) + dyn->solving;
}

static void begin_stretch(abut_chooser *self, const abut_run *run) {
    self->demand.span = self->demand.steps = self->demand.events = 0;
    self->began = run->now->time;
    self->taken = 0;
    self->spent = spent(self, run);
}

abut_chooser *abut_choose_method(abut_run *run, abut_demand demand, abut_error *err) {
    ABUT_LOCAL abut_chooser *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    self->demand = demand;
    if (run->options.method)
        start_named(run, err);
    else
        start_suitable(self, run, err);
    begin_stretch(self, run);
    return abut_deliver(self, err);
}

/* Error control keeps a step at about two thirds of what it could be. */
void abut_measure_step(abut_chooser *chooser, const abut_run *run) {
    const double h = run->next->time - run->now->time;
    chooser->demand.span = run->next->time - chooser->began;
    chooser->taken++;
    if (!chooser->smoothness) return;
    for (int32_t s = 0; s < run->dyn->model->set_count; s++) {
        const abut_link_totals *before = &run->now->totals[s], *after = &run->next->totals[s];
        chooser->demand.events += fabs((double)after->closed - before->closed) +
                                  fabs((double)after->slipping - before->slipping);
    }
    if (h == 0) return;
    chooser->demand.steps += 1.5 * sqrt(abut_smoothness_error(chooser->smoothness, run));
    abut_smoothness_accept(chooser->smoothness, run);
}

static void hand_over(abut_chooser *self, abut_run *run, double cost, double to_come,
                      abut_error *err) {
    const int32_t tired = self->current;
    self->demand.stops =
        self->demand.span / abut_min(run->grid, abut_or(run->options.dt, INFINITY));
    abut_find_rates(&self->demand, run, 0, err);
    self->overrun[tired] = abut_max(1, cost / methods[tired]->estimate(run, &self->demand));
    const int32_t best = cheapest(self, run);
    const double saving = cost / estimate(self, run, best);
    if (best == tired || !is_worth_changing(to_come, saving)) return;
    if (try_to_start(self, run, best, err))
        snprintf(run->result->reason, sizeof run->result->reason,
                 "%s took over at t = %.4g, where %s was taking %.2g times the operations that it "
                 "should.",
                 methods[best]->name, run->now->time, methods[tired]->name, saving);
    else
        start(run, methods[self->current = tired], err);
    abut_observe(run->dyn, run->now);
}

/* Stretches grow with the run, so that changes are few. Idle links are up to date only at samples.
 */
void abut_reconsider(abut_chooser *chooser, abut_run *run, abut_error *err) {
    abut_chooser *self = chooser;
    if (run->options.method || self->taken < FEWEST_STEPS || !abut_ok(err)) return;
    const double cost = spent(self, run) - self->spent;
    if (cost < abut_max(AFFORDABLE / 400, self->spent / 3) ||
        (run->active && !abut_is_on_sample(run)))
        return;
    const double left = run->start + run->options.duration - run->now->time;
    const double to_come = cost * left / self->demand.span;
    const bool costly = to_come > AFFORDABLE / 20;
    if (costly && self->smoothness)
        hand_over(self, run, cost, to_come, err);
    else if (costly)
        self->smoothness = abut_adopt(self, abut_implicit_smoothness(run, NAN, err), err);
    begin_stretch(self, run);
}
