#include "solve/run/record/doubts.h"

#include "solve/run/scales.h"
#include "solve/system/elements.h"

/* An enforced jump does work that no step sees. */
static void doubt_energy(const abut_run *run, abut_error *err) {
    const double error = run->result->energy.error;
    if (error > 0.05 && !run->dyn->enforced)
        abut_note_once(&run->result->warnings, "energy", err,
                       "the energy balance is off by %.0f%%: %s", 100 * error,
                       run->controlled ? "tighten `tolerance`" : "shorten `dt`, or leave it out");
}

static void doubt_signals(const abut_run *run, abut_error *err) {
    const double step = run->result->stats.longest;
    for (int32_t i = 0; i < run->dyn->drives; i++) {
        const abut_signal *signal = run->dyn->signals[i];
        if (signal->kind != ABUT_PIECEWISE &&
            step > 4 * abut_signal_resolution(signal) * (1 + 1e-6))
            abut_note_once(&run->result->warnings, "signal", err,
                           "steps of %.3g cannot follow a signal that needs %.3g: shorten `dt`, or "
                           "leave it out",
                           step, abut_signal_resolution(signal));
    }
}

static void doubt_impacts(const abut_run *run, abut_error *err) {
    const abut_result *result = run->result;
    const double *hardest = NULL;
    for (int32_t k = 0; k < result->impacts->cols; k++) {
        const double *impact = abut_column(result->impacts, k);
        if (!hardest || impact[ABUT_IMPACT_FORCE] > hardest[ABUT_IMPACT_FORCE]) hardest = impact;
    }
    if (!hardest) return;
    const double steps = hardest[ABUT_IMPACT_DURATION] / result->stats.longest;
    const double end = hardest[ABUT_IMPACT_TIME] + hardest[ABUT_IMPACT_DURATION];
    if (steps < 5 && end < run->now->time * (1 - 1e-9))
        abut_note_once(
            &run->result->warnings, "impact", err,
            "the hardest impact, on '%s' at t = %.4g, lasts only %.1f steps, so its force "
            "is doubtful: shorten `dt`, or leave it out",
            result->sets[(int32_t)hardest[ABUT_IMPACT_SET]].name, hardest[ABUT_IMPACT_TIME], steps);
}

/* Where a law or a load has a corner, the velocity of a massless DOF under it jumps. */
static void doubt_massless(const abut_run *run, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    ABUT_LOCAL bool *acted_on = abut_array(dyn->n, sizeof *acted_on, err);
    if (!acted_on || dyn->mass) return;
    abut_mark_rows(dyn->free_map, acted_on);
    abut_mark_rows(dyn->loads, acted_on);
    for (int32_t j = 0; j < dyn->probe->count; j++) {
        const abut_entries weights = abut_entries_of(dyn->probe->rows, j);
        for (int32_t k = 0; k < weights.count; k++) {
            const int32_t i = abut_row_of(weights, k) - 2 * dyn->n;
            if (i < 0 || i >= dyn->n || weights.values[k] == 0 || !acted_on[i]) continue;
            if (abut_get(dyn->M, i, i) == 0 && abut_get(dyn->C, i, i) == 0)
                abut_note_once(
                    &run->result->warnings, "massless", err,
                    "'%s' reads the acceleration of DOF %d, which has no mass, and so no "
                    "bound on it where a link or a load on it has a corner",
                    abut_channel_name(run->result, dyn->summaries + j), i + 1);
        }
    }
}

void abut_raise_doubts(const abut_run *run, abut_error *err) {
    if (!abut_ok(err)) return;
    doubt_energy(run, err);
    doubt_massless(run, err);
    if (run->controlled) return;
    doubt_signals(run, err);
    doubt_impacts(run, err);
}

/* Shares of links are counts, which one link changes by a step. */
static bool is_share(const abut_dynamics *dyn, int32_t channel) {
    return channel < dyn->summaries && (channel >= ABUT_SUMMARIES * dyn->model->set_count ||
                                        channel % ABUT_SUMMARIES != ABUT_DISSIPATION);
}

static double size_of(const abut_run *run, int32_t series) {
    const int32_t channel = run->result->series[series].first;
    const double floor = is_share(run->dyn, channel) ? 1
                         : channel < run->dyn->summaries
                             ? abut_loss_scale(run->scales, channel / ABUT_SUMMARIES)
                             : abut_channel_scale(run->scales, channel);
    return abut_max(abut_result_peak(run->result, series), floor);
}

/* The finer run is taken to keep a share of the error, as a second-order method would. */
void abut_compare_peaks(const abut_run *run, const abut_run *finer, abut_error *err) {
    abut_result *result = run->result;
    result->peak_errors = abut_adopt(result, abut_dense(result->series_count, 1, err), err);
    if (!abut_ok(err)) return;
    double *errors = result->peak_errors->values;
    const double kept = 1 / (finer->finer * finer->finer);
    int32_t worst = -1;
    for (int32_t i = 0; i < result->series_count; i++) {
        const double change = abut_result_peak(result, i) - abut_result_peak(finer->result, i);
        errors[i] = fabs(change) / (1 - kept) / size_of(finer, i);
        if (errors[i] > (worst < 0 ? 0.01 : errors[worst]) &&
            !is_share(run->dyn, result->series[i].first) &&
            !abut_is_total_of_points(run->dyn, result->series[i].first))
            worst = i;
    }
    if (worst >= 0)
        abut_note_once(&result->warnings, "verify", err,
                       "the peak of '%s' is off by about %.2g%%, as a finer run shows: %s",
                       result->series[worst].name, 100 * errors[worst],
                       run->controlled
                           ? "tighten `tolerance`; if that does not help, the motion is chaotic"
                           : "shorten `dt`");
}
