#include "solve/run/begin.h"

#include "solve/run/record/all_links.h"
#include "solve/run/record/energy.h"
#include "solve/run/record/envelopes.h"
#include "solve/run/record/impacts.h"
#include "solve/system/elements.h"
#include "solve/system/mass.h"

static bool check_continuation(const abut_transient_options *o, abut_error *err) {
    return !o->from ||
           (abut_require(o->from->last, err,
                         "that result cannot be continued: it was saved by version 0.1, which kept "
                         "neither the motion nor the links' histories. Run it again") &&
            abut_require(!o->displacement && !o->velocity && !o->momentum, err,
                         "`from` sets the initial state, so it takes no displacement or velocity"));
}

/* Records set the duration and the sample, where those are not given. */
static bool settle_times(abut_run *run, abut_error *err) {
    abut_transient_options *o = &run->options;
    double end = NAN, finest = NAN;
    for (int32_t i = 0; i < o->drive_count; i++) {
        const abut_signal *signal = o->drives[i].signal;
        if (signal->kind != ABUT_SAMPLED) continue;
        end = fmax(end, (signal->values->rows - 1) * signal->dt);
        finest = fmin(finest, signal->dt);
    }
    run->start = o->from ? o->from->last->time : 0;
    o->duration = abut_or(o->duration, end > run->start * (1 + 1e-9) ? end - run->start : NAN);
    o->sample = abut_min(abut_or(o->sample, abut_or(finest, o->duration / 1000)), o->duration);
    run->grid = fmin(finest, o->sample);
    (void)abut_require(!(o->duration > 1e12 * o->dt), err, "dt = %g would take over 1e12 steps",
                       o->dt);
    return abut_require(o->duration > 0 && o->sample > 0, err,
                        "a `duration` is needed, as no record sets one") &&
           abut_require(o->sample > 1e-12 * run->start, err,
                        "a sample of %g is lost in the rounding of t = %g", o->sample, run->start);
}

/* A stop is reached where a guard must be passed. */
static void add_stops(const abut_run *run, abut_error *err) {
    const abut_result *result = run->result;
    for (int32_t i = 0; i < run->options.stop_count; i++) {
        const abut_stop stop = run->options.stops[i];
        const int32_t found = ABUT_FIND(result->series, result->series_count, stop.output);
        if (!abut_require(found >= 0, err, "there is no output named '%s' to stop at", stop.output))
            return;
        const abut_span channels = {result->series[found].first, result->series[found].count};
        abut_limits_add(
            run->dyn->limits,
            (abut_limit){channels, nextafter(stop.limit, -INFINITY), ABUT_STOP, .series = found},
            err);
    }
}

/* The velocity is M^-1 momentum, where a trace of mass keeps DOFs without any at rest. */
static void set_initial_motion(const abut_run *run, const abut_model *model, abut_error *err) {
    const abut_transient_options *o = &run->options;
    if (o->displacement) abut_copy(model->size, o->displacement, run->next->u);
    if (o->velocity) abut_copy(model->size, o->velocity, run->next->v);
    if (!o->momentum) return;
    ABUT_LOCAL abut_factor *mass = abut_factor_padded_mass(model->M, err);
    abut_copy(model->size, o->momentum, run->next->v);
    abut_solve_in_place(mass, run->next->v, 1, err);
}

static void check_enforced(const abut_run *run, const abut_state *state, abut_error *err) {
    const double *was = state->u->values, *is = run->next->u;
    const double size =
        abut_largest(run->dyn->n, was) +
        run->options.from->stats.longest * abut_largest(run->dyn->n, state->v->values);
    for (int32_t i = 0; i < run->dyn->n; i++)
        (void)abut_require(fabs(is[i] - was[i]) <= 1e-6 * size, err,
                           "it left DOF %d at %g, but `enforce` has it at %g then", i + 1, was[i],
                           is[i]);
}

static void resume(abut_run *run, abut_error *err) {
    const abut_result *earlier = run->options.from;
    abut_state_restore(earlier->last, run->dyn, run->now, run->next, err);
    if (abut_ok(err)) abut_read_signals(run->dyn, run->next);
    if (abut_ok(err)) check_enforced(run, earlier->last, err);
    abut_explain(err, "the run cannot be continued");
    run->supplied = earlier->last->supplied;
    run->next->work = earlier->energy.input;
    run->next->damped = earlier->energy.damping;
}

/* The initial state is reached by a slow step from rest, whose losses do not count. */
static void reach_initial_state(abut_run *run, const abut_model *model, abut_error *err) {
    abut_dynamics *dyn = run->dyn;
    abut_deform(dyn, run->middle);
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        abut_respond(dyn, s, run->now, run->middle, false, err);
    run->at_rest = abut_stored_in_links(dyn, run->middle);
    if (run->options.from)
        resume(run, err);
    else
        set_initial_motion(run, model, err);
    abut_forces(dyn, run->now, run->next, false, err);
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        run->next->totals[s].lost = run->now->totals[s].lost;
    abut_swap_moments(&run->now, &run->next);
    dyn->pace = ABUT_STEPWISE;
}

static void destroy(void *run) { abut_release(((abut_run *)run)->stepper); }

abut_run *abut_run_new(const abut_model *model, const abut_transient_options *options, double finer,
                       abut_error *err) {
    ABUT_LOCAL abut_run *run = abut_new(sizeof *run, destroy, err);
    if (!run || !check_continuation(options, err)) return NULL;
    *run = (abut_run){.options = *options, .finer = finer};
    run->keeps_motion = abut_needs_motion(model, options, err);
    settle_times(run, err);
    ABUT_LOCAL abut_model *solved =
        options->lump ? abut_model_lumped(model, err) : abut_retain(model);
    run->dyn =
        abut_adopt(run, abut_dynamics_new(solved, options->drive_count, options->drives, err), err);
    run->result = abut_adopt(run, abut_result_new(err), err);
    abut_moment **const moments[] = {&run->now, &run->middle, &run->next, &run->trial,
                                     &run->trial_middle};
    for (int32_t k = 0; k < ABUT_COUNT(moments); k++)
        *moments[k] = abut_adopt(run, abut_moment_new(run->dyn, err), err);
    run->recorder = abut_adopt(run, abut_recorder_new(run, err), err);
    if (!abut_ok(err)) return NULL;
    run->dyn->drag = options->drag;
    run->result->stopped = -1;
    run->result->stats.shortest = INFINITY;
    add_stops(run, err);
    reach_initial_state(run, model, err);
    run->dyn->elements =
        abut_adopt(run, abut_elements_new(run->dyn, run->trial, !options->envelopes, err), err);
    run->impacts = abut_adopt(run, abut_impacts_new(run, err), err);
    run->envelopes = abut_adopt(run, abut_envelopes_new(run, err), err);
    return abut_deliver(run, err);
}
