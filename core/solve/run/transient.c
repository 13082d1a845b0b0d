/* The one stepping loop. */
#include "matrix/product.h"
#include "solve/run/run.h"
#include "solve/system/limits.h"

abut_transient_options abut_transient_defaults(void) {
    return (abut_transient_options){.duration = NAN,
                                    .sample = NAN,
                                    .dt = NAN,
                                    .tolerance = NAN,
                                    .beta = NAN,
                                    .gamma = NAN,
                                    .alpha = NAN,
                                    .rho = NAN};
}

/* Records set the duration and the sample, where those are not given. */
static bool settle_times(abut_run *run, abut_error *err) {
    abut_transient_options *o = &run->options;
    double longest = NAN, finest = NAN, resolution = INFINITY;
    for (int32_t i = 0; i < o->drive_count; i++) {
        const abut_signal *signal = o->drives[i].signal;
        resolution = abut_min(resolution, abut_signal_resolution(signal));
        if (signal->kind != ABUT_SAMPLED) continue;
        longest = fmax(longest, (signal->values->rows - 1) * signal->dt);
        finest = fmin(finest, signal->dt);
    }
    o->duration = abut_or(o->duration, longest);
    o->sample = abut_min(abut_or(o->sample, abut_or(finest, o->duration / 1000)), o->duration);
    run->resolution = abut_min(resolution, o->sample);
    (void)abut_require(!(o->duration > 1e12 * o->dt), err, "dt = %g would take over 1e12 steps",
                       o->dt);
    return abut_require(o->duration > 0 && o->sample > 0, err,
                        "a `duration` is needed, as no record sets one");
}

static void set_limits(abut_run *run, abut_error *err) {
    const abut_result *result = run->result;
    run->limits = abut_array_in(run, run->dyn->channels, sizeof(double), err);
    if (!run->limits) return;
    abut_fill(run->dyn->channels, INFINITY, run->limits);
    for (int32_t i = 0; i < run->options.stop_count; i++) {
        const abut_stop stop = run->options.stops[i];
        const int32_t found = ABUT_FIND(result->series, result->series_count, stop.output);
        if (!abut_require(found >= 0, err, "there is no output named '%s' to stop at", stop.output))
            return;
        abut_fill(result->series[found].count, stop.limit,
                  run->limits + result->series[found].first);
    }
}

/* M^-1 momentum, where a trace of mass keeps DOFs without any at rest. */
static void velocity_from_momentum(abut_run *run, const abut_model *model, abut_error *err) {
    ABUT_LOCAL abut_factor *mass = abut_factor_padded_mass(model->M, NULL, err);
    double *velocity = abut_array_in(run, model->size, sizeof *velocity, err);
    if (!velocity) return;
    abut_copy(model->size, run->options.momentum, velocity);
    abut_solve_in_place(mass, velocity, 1, err);
    run->options.velocity = velocity;
}

static abut_run *prepare(const abut_model *model, const abut_transient_options *options,
                         abut_error *err) {
    ABUT_LOCAL abut_run *run = abut_new(sizeof *run, NULL, err);
    if (!run) return NULL;
    run->options = *options;
    settle_times(run, err);
    if (options->momentum) velocity_from_momentum(run, model, err);
    ABUT_LOCAL abut_model *solved =
        options->lump ? abut_model_lumped(model, err) : abut_retain(model);
    run->dyn =
        abut_adopt(run, abut_dynamics_new(solved, options->drive_count, options->drives, err), err);
    run->result = abut_adopt(run, abut_new(sizeof(abut_result), NULL, err), err);
    run->now = abut_adopt(run, abut_moment_new(run->dyn, err), err);
    run->middle = abut_adopt(run, abut_moment_new(run->dyn, err), err);
    run->next = abut_adopt(run, abut_moment_new(run->dyn, err), err);
    run->recorder = abut_adopt(run, abut_recorder_new(run, err), err);
    if (!abut_ok(err)) return NULL;
    run->dyn->drag = options->drag;
    run->result->stopped = -1;
    run->result->stats.shortest = INFINITY;
    set_limits(run, err);
    return abut_deliver(run, err);
}

double abut_aim_step(abut_run *run, double step) {
    const double target = abut_next_sample(run->recorder), left = target - run->now->time;
    const double steps = abut_max(1, ceil(left / step * (1 - 1e-7)));
    run->next->time = run->next->within = steps == 1 ? target : run->now->time + left / steps;
    return left / steps;
}

static double stored_in_links(const abut_dynamics *dyn, const abut_moment *at) {
    double stored = 0;
    for (int32_t s = 0; s < dyn->model->set_count; s++) stored += at->totals[s].stored;
    return stored;
}

static double strain_energy(const abut_dynamics *dyn, const abut_moment *at) {
    return abut_quadratic(dyn->K, at->u, dyn->scratch) / 2 + stored_in_links(dyn, at) -
           abut_dot(dyn->n, dyn->model->standing->values, at->u);
}

static double kinetic_energy(const abut_dynamics *dyn, const abut_moment *at) {
    return abut_quadratic(dyn->M, at->v, dyn->scratch) / 2;
}

/* The integral of a power over the step: by Simpson's rule if there is a middle. */
static double over_step(const abut_run *run, double start, double middle, double end) {
    const double h = run->next->time - run->now->time;
    return h * (run->has_middle ? (start + 4 * middle + end) / 6 : (start + end) / 2);
}

static void tally(abut_run *run) {
    const abut_moment *now = run->now, *middle = run->middle;
    abut_moment *next = run->next;
    next->work =
        now->work + over_step(run, now->input_power, middle->input_power, next->input_power);
    next->damped = now->damped +
                   over_step(run, now->damping_power, middle->damping_power, next->damping_power);
    run->supplied = abut_max(run->supplied, fabs(next->work));
    for (int32_t s = 0; s < run->dyn->model->set_count; s++) {
        const abut_link_totals totals = next->totals[s];
        double *summary = next->channels + (int64_t)ABUT_SUMMARIES * s;
        next->viscous[s] = now->viscous[s] + over_step(run, now->totals[s].power,
                                                       middle->totals[s].power, totals.power);
        summary[ABUT_CONTACT_AREA] = (double)totals.closed / run->dyn->model->sets[s].count;
        summary[ABUT_SLIP_AREA] = (double)totals.slipping / abut_more(totals.closed, 1);
        summary[ABUT_DISSIPATION] = totals.lost + next->viscous[s];
    }
}

static void check_limits(const abut_run *run) {
    abut_result *result = run->result;
    for (int32_t i = 0; i < result->series_count && run->options.stop_count > 0; i++)
        for (int32_t k = 0, c = result->series[i].first; k < result->series[i].count; k++, c++)
            if (fabs(run->now->channels[c]) >= run->limits[c]) result->stopped = i;
}

static void accept(abut_run *run, abut_error *err) {
    const double h = run->next->time - run->now->time;
    abut_stats *stats = &run->result->stats;
    if (!isfinite(abut_dot(run->dyn->n, run->next->v, run->next->a)))
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "the motion grows without bound: look for a negative stiffness or damping");
    if (!abut_ok(err)) return;
    if (h > 0) {
        stats->steps++;
        stats->shortest = abut_min(stats->shortest, h);
        stats->longest = abut_max(stats->longest, h);
    }
    tally(run);
    abut_record_step(run, err);
    abut_swap_moments(&run->now, &run->next);
    check_limits(run);
}

/* Takes the initial conditions in as a step of no length from rest. Returns the rest state's
 * energy. */
static double begin(abut_run *run, abut_error *err) {
    abut_dynamics *dyn = run->dyn;
    abut_forces(dyn, run->now, run->middle, false, err);
    const double at_rest = stored_in_links(dyn, run->middle);
    if (run->options.displacement) abut_copy(dyn->n, run->options.displacement, run->next->u);
    if (run->options.velocity) abut_copy(dyn->n, run->options.velocity, run->next->v);
    abut_forces(dyn, run->now, run->next, false, err);
    for (int32_t s = 0; s < dyn->model->set_count; s++) run->next->totals[s].lost = 0;
    abut_swap_moments(&run->now, &run->next);
    run->result->energy.initial =
        kinetic_energy(dyn, run->now) + strain_energy(dyn, run->now) - at_rest;
    return at_rest;
}

static void record_start(abut_run *run, abut_error *err) {
    abut_moment *spare = run->next;
    run->next = run->now;
    abut_observe(run->dyn, run->now);
    accept(run, err);
    run->next = spare;
}

static void balance_energy(const abut_run *run, double at_rest) {
    abut_energy *e = &run->result->energy;
    const abut_moment *end = run->now;
    e->input = end->work;
    e->kinetic = kinetic_energy(run->dyn, end);
    e->strain = strain_energy(run->dyn, end) - at_rest;
    e->damping = end->damped;
    e->links = 0;
    for (int32_t s = 0; s < run->dyn->model->set_count; s++)
        e->links += end->totals[s].lost + end->viscous[s];
    const double lost = e->damping + e->links,
                 miss = e->initial + e->input - e->kinetic - e->strain - lost;
    const double scale = abut_max(
        abut_max(fabs(e->initial) + run->supplied, e->kinetic + fabs(lost)), 1e-9 * at_rest);
    e->error = scale > 0 ? fabs(miss) / scale : 0;
}

/* A scheme without damping of its own can gain energy each time that a stiff contact closes within
 * a step. Idle links and enforced jumps leave the balance incomplete, so they are not judged.
 */
static void check_energy(const abut_run *run, double at_rest, abut_error *err) {
    if (!abut_ok(err) || run->active || run->dyn->enforced) return;
    balance_energy(run, at_rest);
    const abut_energy e = run->result->energy;
    const double made = e.kinetic + e.strain + e.damping + e.links - e.initial - e.input;
    const double given = fabs(e.initial) + run->supplied + fabs(at_rest);
    if (made > 10 * given && made > e.kinetic / 2)
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "the method has created energy, %.3g where %.3g was put in: shorten `dt`, or use "
                  "method = \"generalized_alpha\", which damps the highest modes",
                  made, fabs(e.initial) + run->supplied);
}

static void march(abut_run *run, const abut_integrator *integrator, void *state, double at_rest,
                  abut_error *err) {
    const abut_transient_options *o = &run->options;
    enum { GUARD_EVERY = 16, BALANCE_EVERY = 64 }; /* each can cost as much as a step */
    const int64_t monitor_every = run->dyn->n > 100 ? 1 : 256;
    for (int64_t turn = 0;
         abut_ok(err) && run->result->stopped < 0 && isfinite(abut_next_sample(run->recorder));
         turn++) {
        if (o->monitor && turn % monitor_every == 0 &&
            !o->monitor(o->context, run->now->time / o->duration))
            abut_fail(err, ABUT_INTERRUPTED, "interrupted");
        if (abut_ok(err)) integrator->step(state, run, err);
        accept(run, err);
        if (turn % GUARD_EVERY == 0) abut_check_guards(run->dyn->model, run->now->u, err);
        if (turn % BALANCE_EVERY == BALANCE_EVERY - 1) check_energy(run, at_rest, err);
    }
    abut_check_guards(run->dyn->model, run->now->u, err);
    check_energy(run, at_rest, err);
    abut_explain(err, "at t = %.9g", run->now->time);
}

static void solve(abut_run *run, abut_error *err) {
    const double at_rest = begin(run, err);
    const abut_integrator *integrator = abut_choose_integrator(run, err);
    ABUT_LOCAL void *state = abut_ok(err) ? integrator->start(run, err) : NULL;
    if (!state) return;
    record_start(run, err);
    march(run, integrator, state, at_rest, err);
    if (!abut_ok(err)) return;
    abut_result *result = run->result;
    abut_record_end(run, err);
    balance_energy(run, at_rest);
    abut_set_name(result->method, integrator->name, err);
    result->stats.evaluations = (double)run->dyn->evaluations;
    result->stats.shortest = abut_min(result->stats.shortest, result->stats.longest);
    result->last = abut_adopt(result, abut_retain(run->now), err);
}

/* With fewer entries, BLAS's threads cost a step more than they give, and spin between its calls.
 */
static bool threads_pay(const abut_dynamics *dyn) {
    const int64_t entries = 1000000;
    return abut_stored(dyn->M) >= entries || abut_stored(dyn->K) >= entries;
}

abut_result *abut_transient(const abut_model *model, const abut_transient_options *options,
                            abut_error *err) {
    ABUT_LOCAL abut_run *run = prepare(model, options, err);
    if (!run) return NULL;
    const int32_t threads = threads_pay(run->dyn) ? 0 : abut_blas_threads(1);
    solve(run, err);
    if (threads > 0) abut_blas_threads(threads);
    return abut_deliver(run->result, err);
}
