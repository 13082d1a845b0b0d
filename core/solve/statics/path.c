/* Equilibria along a history of loads and enforced displacements. It is a run without inertia or
 * damping, so it has the same recorder, limits and state. */
#include "matrix/product.h"
#include "model/place.h"
#include "solve/newton/secant.h"
#include "solve/run/begin.h"
#include "solve/run/events.h"
#include "solve/run/record/all_links.h"
#include "solve/run/record/energy.h"
#include "solve/statics.h"
#include "solve/statics/path_error.h"
#include "solve/system/elements.h"
#include "solve/system/link_blocks.h"

#include <stdio.h>

enum { FEWEST_STEPS = 50, CUTS_FOR_ACCURACY = 4, MOST_CUTS = 8 };

static const double DOUBTFUL = 25; /* times the tolerance */

static const abut_integrator statics = {"static", .interpolate = abut_interpolate_linearly};

typedef struct {
    abut_run *run;
    abut_newton *newton;
    abut_secant *secant;
    abut_path_error *error;
    int32_t cuts;         /* the step is the longest, halved so many times */
    double most_stored;   /* the energy against which errors are judged */
    double *move, *drift; /* the last step's change in u, and in each drive over its peak */
    double *aim;          /* the next step's change in each drive */
} follower;

static void stand_still(const abut_dynamics *dyn, abut_moment *at) {
    abut_fill(2 * (int64_t)dyn->n, 0, at->v);
    abut_fill(dyn->end.component, 0, at->rate);
}

/* How many times the last step the next is; or 0 if the drives turn. */
static double continuation(const follower *self) {
    const abut_run *run = self->run;
    const int32_t count = run->dyn->drives;
    for (int32_t i = 0; i < count; i++) {
        const abut_signal *signal = run->dyn->signals[i];
        const double change = abut_signal_at(signal, run->next->time, run->next->within) -
                              abut_signal_at(signal, run->now->time, run->now->within);
        self->aim[i] = change == 0 ? 0 : change / abut_signal_peak(signal);
    }
    const double along = abut_dot(count, self->aim, self->drift);
    const double last = abut_dot(count, self->drift, self->drift);
    const bool straight = along > 0.99 * sqrt(last * abut_dot(count, self->aim, self->aim));
    return straight && along < 10 * last ? along / last : 0;
}

static void guess(const follower *self, abut_error *err) {
    const abut_run *run = self->run;
    const double again = continuation(self);
    abut_copy(run->dyn->n, run->now->u, run->next->u);
    abut_axpy(run->dyn->n, again, self->move, run->next->u);
    if (again == 0 && abut_links_form_blocks(run->dyn))
        abut_secant_predict(self->secant, run->now, run->next, err);
}

/* Cracks can open and shut each other from one iteration to the next. If the error is small when
 * that stalls, the links keep what has happened to them so far, and the search goes on from there.
 */
static bool settle(const follower *self, double stored, abut_error *err) {
    enum { ROUNDS = 8 };
    const abut_run *run = self->run;
    const abut_moment *from = run->now;
    for (int32_t round = 0; round < ROUNDS && abut_ok(err); round++) {
        if (abut_secant_solve(self->secant, from, run->next, 1e-7 * stored, err)) return true;
        const bool close = abut_secant_error(self->secant) < 1e-3 * stored;
        if (self->newton->singular || (!close && round > 0)) return false;
        if (!close) continue;
        abut_copy_history(run->dyn, run->next, run->trial);
        from = run->trial;
    }
    return false;
}

static bool by_secants(const follower *self, abut_error *err) {
    const abut_run *run = self->run;
    guess(self, err);
    double stored = self->most_stored;
    if (stored == 0) {
        abut_forces(run->dyn, run->now, run->next, false, err);
        stored = 1e-6 * abut_stored_in_links(run->dyn, run->next);
    }
    return settle(self, stored, err);
}

static bool by_newton(const follower *self, abut_error *err) {
    guess(self, err);
    return abut_newton_solve(self->newton, self->run->now, self->run->next, err);
}

/* Secants suit solids. Elsewhere they are the last resort, which can cross a snap. */
static bool find_equilibrium(const follower *self, abut_error *err) {
    const abut_run *run = self->run;
    abut_newton *newton = self->newton;
    const bool found =
        abut_links_form_blocks(run->dyn)
            ? by_secants(self, err) || (newton->singular && by_newton(self, err))
            : by_newton(self, err) ||
                  (!newton->singular && self->cuts == MOST_CUTS && by_secants(self, err));
    stand_still(run->dyn, run->next);
    abut_observe(run->dyn, run->next);
    return found;
}

/* By the trapezoidal rule. What is left of the net force is the reactions' opposite. */
static double work_of_step(const follower *self) {
    const abut_dynamics *dyn = self->run->dyn;
    const abut_moment *now = self->run->now, *next = self->run->next;
    abut_gather(dyn->loads, self->move, dyn->scratch);
    return (abut_dot(dyn->drives, now->signals, dyn->scratch) +
            abut_dot(dyn->drives, next->signals, dyn->scratch) -
            abut_dot(dyn->n, now->net, self->move) - abut_dot(dyn->n, next->net, self->move)) /
           2;
}

static void accept(follower *self, abut_error *err) {
    abut_run *run = self->run;
    const abut_dynamics *dyn = run->dyn;
    run->extent = 1;
    abut_tally(run, run->middle, run->next);
    const abut_limit *limit = abut_stop_at_limit(run, err);
    stand_still(dyn, run->next);
    for (int32_t i = 0; i < dyn->n; i++) self->move[i] = run->next->u[i] - run->now->u[i];
    run->next->work = run->now->work + work_of_step(self);
    const double linear = abut_quadratic(dyn->K, run->next->u, dyn->scratch) / 2;
    self->most_stored = abut_max(self->most_stored, linear + abut_stored_in_links(dyn, run->next));
    abut_path_error_accept(self->error, run);
    abut_accept_step(run, limit, err);
}

/* The error of a mechanism is greatest where it moves most. But it fails where it strains most. */
static void describe_weakest(const follower *self, char *text, size_t size) {
    const abut_model *model = self->run->dyn->model;
    const abut_port *weakest = NULL;
    abut_entries column = {0};
    double most = 0, at[3];
    for (int32_t s = 0; s < model->set_count; s++) {
        const abut_port *port = &model->sets[s].port;
        for (int32_t c = 0; abut_is_in_elements(self->run->dyn, s) && c < port->columns->cols;
             c++) {
            const double strain = fabs(abut_column_dot(port->columns, c, self->move));
            if (strain <= most) continue;
            most = strain;
            weakest = port;
            column = abut_entries_of(port->columns, c);
        }
    }
    if (weakest && abut_place_of(model, column, at))
        snprintf(text, size, "'%s' was straining fastest near (%.4g, %.4g, %.4g)", weakest->name,
                 at[0], at[1], at[2]);
    else
        snprintf(text, size, "the error is greatest at DOF %d", self->newton->worst_dof + 1);
}

static void report_failure(const follower *self, abut_error *err) {
    const abut_newton *newton = self->newton;
    char weakest[2 * ABUT_NAME_SIZE];
    describe_weakest(self, weakest, sizeof weakest);
    if (newton->singular)
        abut_fail(
            err, ABUT_NO_CONVERGENCE,
            "nothing holds DOF %d: support it, or enforce a displacement in place of the load",
            newton->worst_dof + 1);
    abut_fail(err, ABUT_NO_CONVERGENCE,
              "no equilibrium was found beyond this; %s. If the loads "
              "are more than the structure can carry, enforce a displacement instead",
              weakest);
}

/* A step's error is found from the step before, so one that turns goes half way, to have another.
 * While the drives are held there is no error, and half steps would never arrive. */
static void aim(const follower *self) {
    const double h = abut_aim_step(self->run, ldexp(abut_longest_step(self->run), -self->cuts));
    const bool fresh = self->cuts == 0 && continuation(self) == 0;
    const bool held = abut_largest(self->run->dyn->drives, self->aim) == 0;
    if (fresh && !held) abut_aim_step(self->run, h / 2);
}

/* Whether to take the step that was found. No step is short enough for a snap. */
static bool judge(follower *self, abut_error *err) {
    const abut_run *run = self->run;
    const double again = continuation(self);
    const abut_path_errors found =
        again > 0 ? abut_path_error_of(self->error, run, again, err) : (abut_path_errors){0};
    const double error = abut_max(found.history, found.peak);
    if (error > 1 && self->cuts < CUTS_FOR_ACCURACY) return false;
    if (found.history > DOUBTFUL)
        abut_note_once(&run->result->warnings, "rough path", err,
                       "at t = %.4g the path turns too sharply for steps of %.2g, so what follows "
                       "is doubtful: shorten `dt`, and compare",
                       run->now->time, run->next->time - run->now->time);
    if (self->cuts > CUTS_FOR_ACCURACY || (self->cuts > 0 && error < 0.3)) self->cuts--;
    return true;
}

static void take_step(follower *self, abut_error *err) {
    aim(self);
    if (!find_equilibrium(self, err) || !judge(self, err)) {
        self->run->result->stats.rejected++;
        if (self->cuts++ == MOST_CUTS) report_failure(self, err);
        return;
    }
    abut_copy(self->run->dyn->drives, self->aim, self->drift);
    accept(self, err);
}

/* The loads that act at the start are put on in one step, whose work counts as initial energy. */
static void start(follower *self, abut_error *err) {
    abut_run *run = self->run;
    run->method = &statics;
    run->controlled = true;
    run->options.dt = abut_or(run->options.dt, run->options.duration / FEWEST_STEPS);
    run->dyn->pace = ABUT_SLOWLY;
    run->dyn->viscous = false; /* no rates, even at enforced DOFs */
    self->newton->tolerance = 1e-14;
    self->newton->most_iterations = 50;
    stand_still(run->dyn, run->now);
    stand_still(run->dyn, run->next);
    run->next->time = run->now->time;
    run->next->within = run->now->within;
    self->cuts = MOST_CUTS;
    if (!find_equilibrium(self, err)) report_failure(self, err);
    self->cuts = CUTS_FOR_ACCURACY; /* the first step has no estimate */
    abut_replace_now(run);
    abut_moment *spare = run->next;
    run->next = run->now;
    abut_open_account(run);
    if (abut_ok(err)) accept(self, err);
    run->next = spare;
}

static void march(follower *self, abut_error *err) {
    abut_run *run = self->run;
    while (abut_goes_on(run, true, err)) take_step(self, err);
    abut_explain(err, "at t = %.9g", run->now->time);
    const abut_error failure = *err;
    if (abut_recover(err, ABUT_NO_CONVERGENCE))
        abut_note_once(&run->result->warnings, ABUT_PATH_FAILURE, err, "%s", failure.message);
}

static void finish(const follower *self, abut_error *err) {
    abut_run *run = self->run;
    abut_result *result = run->result;
    abut_finish_run(run, err);
    snprintf(result->reason, sizeof result->reason, "The path is one of equilibria.");
    abut_stats *stats = &result->stats;

    stats->iterations = (double)self->newton->iterations;
    stats->factorisations = (double)(abut_jacobian_factorisations(self->newton->jacobian) +
                                     abut_secant_factorisations(self->secant));

    if (result->energy.error > 0.05)
        abut_note_once(&result->warnings, "snap", err,
                       "the energy balance is off by %.0f%%: the structure snaps from one "
                       "equilibrium to another, or `dt` is too long",
                       100 * result->energy.error);
}

static abut_run *run_without_inertia(const abut_model *model, const abut_transient_options *options,
                                     abut_error *err) {
    ABUT_LOCAL abut_model *slow = abut_model_copy(model, err);
    ABUT_LOCAL abut_matrix *none = abut_sparse(model->size, model->size, 0, err);
    if (!abut_ok(err)) return NULL;
    abut_replace(&slow->M, abut_retain(none));
    abut_replace(&slow->C, abut_retain(none));
    return abut_run_new(slow, options, 1, err);
}

abut_result *abut_static(const abut_model *model, const abut_transient_options *options,
                         abut_error *err) {
    ABUT_LOCAL abut_run *run = run_without_inertia(model, options, err);
    if (!run) return NULL;
    follower self = {run, abut_adopt(run, abut_newton_new(run->dyn, err), err)};
    self.secant = abut_adopt(run, abut_secant_new(self.newton, err), err);
    self.error = abut_adopt(run, abut_path_error_new(run, err), err);
    self.move = abut_array_in(run, model->size, sizeof(double), err);
    self.drift = abut_array_in(run, options->drive_count, sizeof(double), err);
    self.aim = abut_array_in(run, options->drive_count, sizeof(double), err);
    if (abut_ok(err)) start(&self, err);
    if (abut_ok(err)) march(&self, err);
    if (abut_ok(err)) finish(&self, err);
    if (run->keeps_motion) abut_put_off_outputs(run, err);
    return abut_deliver(run->result, err);
}
