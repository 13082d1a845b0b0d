#include "solve/run/legs.h"

#include "solve/run/record/notes.h"
#include "solve/system/probe.h"
#include "solve/system/state.h"

/* A result that borrows all that another holds. */
static abut_result *view_of(const abut_result *result, abut_error *err) {
    ABUT_LOCAL abut_result *view = abut_new(sizeof *view, NULL, err);
    if (!view) return NULL;
    *view = *result;
    abut_adopt(view, abut_retain(result), err);
    return abut_deliver(view, err);
}

abut_result *abut_result_carried(const abut_result *result, const abut_model *model,
                                 abut_error *err) {
    (void)abut_require(result->last, err, "that result cannot be continued");
    ABUT_LOCAL abut_result *carried = view_of(result, err);
    if (!carried) return NULL;
    carried->last = abut_adopt(carried, abut_state_carried(result->last, model, err), err);
    return abut_deliver(carried, err);
}

enum { TIMES = -2, SAMPLES = -1 }; /* or one of the states */

static const abut_matrix *table_of(const abut_result *result, int32_t which) {
    return which == TIMES     ? result->time
           : which == SAMPLES ? result->samples
                              : result->states[which];
}

/* A leg's first sample is the end of the leg before. */
static abut_span samples_of(const abut_leg *legs, int32_t k) {
    const int32_t first = k > 0, end = legs[k].result->time->rows - legs[k].between_samples;
    return (abut_span){first, abut_more(end - first, 0)};
}

static abut_matrix *join_samples(int32_t count, const abut_leg *legs, int32_t which,
                                 abut_error *err) {
    const int32_t height = which == TIMES ? 1 : table_of(legs->result, which)->rows;
    int32_t total = 0;
    for (int32_t k = 0; k < count; k++) total += samples_of(legs, k).count;
    ABUT_LOCAL abut_matrix *joined =
        which == TIMES ? abut_dense(total, 1, err) : abut_dense(height, total, err);
    for (int32_t k = 0, done = 0; k < count; k++) {
        const abut_matrix *own = table_of(legs[k].result, which);
        const abut_span taken = samples_of(legs, k);
        if (!abut_require(own && (which == TIMES || own->rows == height), err,
                          "the legs of a run must record the same"))
            return NULL;
        abut_copy((int64_t)height * taken.count, own->values + (int64_t)height * taken.first,
                  joined->values + (int64_t)height * done);
        done += taken.count;
    }
    return abut_deliver(joined, err);
}

static void complete(abut_matrix *impacts, const double *whole) {
    for (int32_t k = impacts->cols - 1; k >= 0; k--) {
        double *part = abut_column(impacts, k);
        if (part[ABUT_IMPACT_SET] != whole[ABUT_IMPACT_SET] ||
            part[ABUT_IMPACT_LINK] != whole[ABUT_IMPACT_LINK] ||
            part[ABUT_IMPACT_TIME] != whole[ABUT_IMPACT_TIME])
            continue;
        abut_copy(ABUT_IMPACT_FIELDS, whole, part);
        return;
    }
}

/* An impact in which a leg ended is given again by the next, as far as that took it. */
static void join_impacts(abut_result *whole, int32_t count, const abut_leg *legs, abut_error *err) {
    ABUT_LOCAL const abut_matrix **parts = abut_array(count, sizeof(abut_matrix *), err);
    if (!parts) return;
    for (int32_t k = 0; k < count; k++) parts[k] = legs[k].result->impacts;
    whole->impacts = abut_adopt(whole, abut_hcat(count, parts, err), err);
    whole->carried_impacts =
        abut_adopt(whole, abut_dense_copy(legs->result->carried_impacts, err), err);
    for (int32_t k = 1; k < count && abut_ok(err); k++) {
        const abut_matrix *carried = legs[k].result->carried_impacts;
        for (int32_t i = 0; i < carried->cols; i++) {
            complete(whole->impacts, abut_column(carried, i));
            complete(whole->carried_impacts, abut_column(carried, i));
        }
    }
}

static void add_stats(abut_stats *sum, const abut_stats *more) {
    if (more->steps > 0 && (sum->steps == 0 || more->shortest < sum->shortest))
        sum->shortest = more->shortest;
    sum->longest = abut_max(sum->longest, more->longest);
    sum->steps += more->steps;
    sum->rejected += more->rejected;
    sum->events += more->events;
    sum->evaluations += more->evaluations;
    sum->iterations += more->iterations;
    sum->factorisations += more->factorisations;
}

static void join_summaries(abut_result *whole, int32_t count, const abut_leg *legs,
                           abut_error *err) {
    abut_result *notes = abut_adopt(whole, abut_result_new(err), err);
    whole->peaks = abut_adopt(whole, abut_dense(whole->peaks->rows, 1, err), err);
    whole->stats = (abut_stats){0};
    for (int32_t k = 0; k < count && abut_ok(err); k++) {
        const abut_result *own = legs[k].result;
        add_stats(&whole->stats, &own->stats);
        for (int32_t c = 0; c < whole->peaks->rows; c++)
            whole->peaks->values[c] = abut_max(whole->peaks->values[c], own->peaks->values[c]);
        for (int32_t i = 0; i < own->warnings.count; i++)
            abut_note_once(&notes->warnings, own->warnings.items[i].name, err, "%s",
                           own->warnings.items[i].text);
        whole->warnings = notes->warnings;
    }
}

static void balance(abut_result *whole, double initial, double datum) {
    abut_energy *e = &whole->energy;
    e->initial = initial;
    e->strain += datum;
    const double held = e->kinetic + e->damping + e->links;
    const double scale = abut_max(fabs(initial) + whole->last->supplied, held);
    e->error = scale > 0 ? fabs(initial + e->input - held - e->strain) / scale : 0;
}

abut_result *abut_join_legs(int32_t count, const abut_leg *legs, double datum, abut_error *err) {
    for (int32_t k = 0; k < count; k++)
        (void)abut_require(legs[k].result->last && legs[k].result->carried_impacts, err,
                           "a leg must be a result that can be continued");
    if (!abut_require(count > 0, err, "there are no legs")) return NULL;
    ABUT_LOCAL abut_result *whole = view_of(legs[count - 1].result, err);
    if (!whole) return NULL;
    whole->peak_errors = whole->envelopes = NULL;
    whole->time = abut_adopt(whole, join_samples(count, legs, TIMES, err), err);
    whole->samples = abut_adopt(whole, join_samples(count, legs, SAMPLES, err), err);
    for (int32_t k = 0; k < ABUT_STATES && legs->result->states[k]; k++)
        whole->states[k] = abut_adopt(whole, join_samples(count, legs, k, err), err);
    join_impacts(whole, count, legs, err);
    join_summaries(whole, count, legs, err);
    balance(whole, legs->result->energy.initial, datum);
    return abut_deliver(whole, err);
}
