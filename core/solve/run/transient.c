/* The one stepping loop. */
#include "matrix/product.h"
#include "solve/run/begin.h"
#include "solve/run/choose.h"
#include "solve/run/events.h"
#include "solve/run/record/all_links.h"
#include "solve/run/record/doubts.h"
#include "solve/run/record/energy.h"
#include "solve/run/record/envelopes.h"
#include "solve/run/record/impacts.h"
#include "solve/run/scales.h"
#include "solve/system/elements.h"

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

static void count_step(abut_stats *stats, double h) {
    if (h == 0) return;
    stats->steps++;
    stats->shortest = abut_min(stats->shortest, h);
    stats->longest = abut_max(stats->longest, h);
}

void abut_accept_step(abut_run *run, const abut_limit *limit, abut_error *err) {
    run->supplied = abut_max(run->supplied, fabs(run->next->work));
    count_step(&run->result->stats, run->next->time - run->now->time);
    abut_record_impacts(run, err);
    abut_record_envelopes(run, err);
    abut_record_step(run, err);
    abut_swap_moments(&run->now, &run->next);
    if (limit && limit->action == ABUT_FAIL) abut_fail_at_limit(limit, err);
    if (limit && limit->action == ABUT_STOP) run->result->stopped = limit->series;
}

bool abut_goes_on(const abut_run *run, bool monitored, abut_error *err) {
    const abut_transient_options *o = &run->options;
    if (!abut_ok(err) || run->result->stopped >= 0 || !isfinite(abut_next_sample(run->recorder)))
        return false;
    if (monitored && o->monitor &&
        !o->monitor(o->context, (run->now->time - run->start) / o->duration))
        abut_fail(err, ABUT_INTERRUPTED, "interrupted");
    return abut_ok(err);
}

static void accept(abut_run *run, abut_error *err) {
    if (!isfinite(abut_dot(run->dyn->n, run->next->v, run->next->a)))
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "the motion grows without bound: look for a negative stiffness or damping");
    if (!abut_ok(err)) return;
    abut_tally(run, run->middle, run->next);
    abut_accept_step(run, abut_stop_at_limit(run, err), err);
}

static void record_start(abut_run *run, abut_error *err) {
    abut_moment *spare = run->next;
    run->next = run->now;
    abut_observe(run->dyn, run->now);
    abut_open_account(run);
    accept(run, err);
    run->next = spare;
}

static void march(abut_run *run, abut_chooser *chooser, abut_error *err) {
    enum { BALANCE_EVERY = 64 }; /* it can cost as much as a step */
    const int64_t monitor_every = run->dyn->n > 100 ? 1 : 256;
    for (int64_t turn = 0; abut_goes_on(run, turn % monitor_every == 0, err); turn++) {
        abut_reconsider(chooser, run, err);
        if (!abut_ok(err)) break;
        run->extent = 1;
        run->method->step(run->stepper, run, err);
        abut_measure_step(chooser, run);
        accept(run, err);
        if (turn % BALANCE_EVERY == BALANCE_EVERY - 1) abut_check_energy(run, err);
    }
    abut_check_energy(run, err);
    abut_explain(err, "at t = %.9g", run->now->time);
}

void abut_finish_run(abut_run *run, abut_error *err) {
    abut_result *result = run->result;
    abut_catch_up(run->dyn, run->now, err);
    abut_state *state = abut_adopt(result, abut_state_of(run->dyn, run->now, err), err);
    if (!state) return;
    state->supplied = run->supplied;
    result->last = state;
    abut_record_end(run);
    abut_finish_impacts(run, state, err);
    abut_finish_envelopes(run, err);
    abut_balance_energy(run);
    abut_set_name(result->method, run->method->name, err);
    result->stats.evaluations = (double)run->dyn->evaluations;
    result->stats.shortest = abut_min(result->stats.shortest, result->stats.longest);
}

static void solve(abut_run *run, abut_error *err) {
    const abut_demand demand = abut_demand_of(run, err);
    run->scales = abut_adopt(run, abut_scales_new(run, demand.rate, err), err);
    ABUT_LOCAL abut_chooser *chooser = abut_choose_method(run, demand, err);
    if (!chooser) return;
    record_start(run, err);
    march(run, chooser, err);
    if (abut_ok(err)) abut_finish_run(run, err);
    abut_raise_doubts(run, err);
    abut_replace(&run->stepper, NULL);
}

/* With fewer entries, BLAS's threads cost a step more than they give, and spin between its calls.
 */
static bool threads_pay(const abut_dynamics *dyn) {
    const int64_t entries = 1000000;
    return abut_stored(dyn->M) >= entries || abut_stored(dyn->K) >= entries;
}

static abut_run *solved(const abut_model *model, const abut_transient_options *options,
                        double finer, abut_error *err) {
    ABUT_LOCAL abut_run *run = abut_run_new(model, options, finer, err);
    if (!run) return NULL;
    const int32_t threads = threads_pay(run->dyn) ? 0 : abut_blas_threads(1);
    solve(run, err);
    if (threads > 0) abut_blas_threads(threads);
    return abut_deliver(run, err);
}

abut_result *abut_transient(const abut_model *model, const abut_transient_options *options,
                            abut_error *err) {
    ABUT_LOCAL abut_run *run = solved(model, options, 1, err);
    if (!run) return NULL;
    if (options->verify) {
        abut_transient_options again = *options;
        again.keep_states = false;
        ABUT_LOCAL abut_run *finer = solved(model, &again, 4, err);
        abut_explain(err, "in the finer run that verifies it");
        if (finer) abut_compare_peaks(run, finer, err);
    }
    if (run->keeps_motion) abut_put_off_outputs(run, err);
    return abut_deliver(run->result, err);
}
