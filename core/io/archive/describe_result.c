#include "io/archive/archive.h"
#include "solve/run/record/all_links.h"
#include "solve/run/record/notes.h"
#include "solve/run/record/result_fields.h"
#include "solve/system/state.h"

static void describe_series(abut_archive *ar, void *item, void *rows, abut_error *err) {
    abut_series *series = item;
    abut_archive_name(ar, "name", series->name, sizeof series->name, err);
    abut_archive_integer(ar, "first", &series->first, err);
    abut_archive_integer(ar, "count", &series->count, err);
    abut_archive_mark(ar, "governing", &series->governing, err);
    abut_archive_caption(ar, series->unit, series->label, err);
    (void)abut_require(series->first >= 0 && series->count >= 0 &&
                           (int64_t)series->first + series->count <= *(const int32_t *)rows,
                       err, "the rows of '%s' are out of range", series->name);
}

static void describe_matrix(abut_archive *ar, abut_result *r, const char *name, abut_matrix **slot,
                            int32_t rows, int32_t cols, abut_error *err) {
    abut_archive_shaped(ar, name, (const abut_matrix **)slot, rows, cols, true, err);
    if (ar->loading) *slot = abut_adopt(r, *slot, err);
}

static void describe_states(abut_archive *ar, abut_result *r, abut_error *err) {
    static const char *const names[ABUT_STATES] = {"displacement", "velocity", "acceleration",
                                                   "deformation", "force"};
    if (!abut_archive_optional(ar, "states", r->states[0], err)) return;
    for (int32_t k = 0; k < ABUT_STATES && abut_ok(err); k++)
        describe_matrix(ar, r, names[k], &r->states[k],
                        k == ABUT_STATE_FORCE ? r->states[k - 1]->rows : -1, r->time->rows, err);
    ar->leave(ar);
}

static void describe_figures(abut_archive *ar, const char *group, const abut_result_field *figures,
                             void *values, abut_error *err) {
    if (!abut_archive_enter(ar, group, err)) return;
    for (; figures->name; figures++)
        ar->number(ar, figures->name, (double *)((char *)values + figures->offset), err);
    ar->leave(ar);
}

static void describe_note(abut_archive *ar, void *item, void *context, abut_error *err) {
    abut_note *note = item;
    (void)context;
    abut_archive_name(ar, "name", note->name, sizeof note->name, err);
    abut_archive_name(ar, "text", note->text, sizeof note->text, err);
}

static void describe_notes(abut_archive *ar, const char *name, abut_notes *notes, abut_error *err) {
    abut_archive_list(ar, name, &notes->items, &notes->count, sizeof(abut_note), describe_note,
                      NULL, err);
}

static void describe_optional(abut_archive *ar, abut_result *r, const char *name,
                              abut_matrix **slot, int32_t rows, int32_t cols, abut_error *err) {
    if (!abut_archive_optional(ar, name, *slot, err)) return;
    describe_matrix(ar, r, "values", slot, rows, cols, err);
    ar->leave(ar);
}

/* What the run said of itself. Version 0.1 kept none of it. */
static void describe_account(abut_archive *ar, abut_result *r, abut_error *err) {
    if (!abut_archive_optional(ar, "account", r->reason[0], err)) return;
    abut_archive_name(ar, "reason", r->reason, sizeof r->reason, err);
    describe_notes(ar, "fast_paths", &r->fast_paths, err);
    describe_notes(ar, "warnings", &r->warnings, err);
    describe_optional(ar, r, "peak_errors", &r->peak_errors, r->series_count, 1, err);
    describe_optional(ar, r, "carried_impacts", &r->carried_impacts, ABUT_IMPACT_FIELDS, -1, err);
    ar->leave(ar);
}

static void describe_set_state(abut_archive *ar, void *item, void *context, abut_error *err) {
    abut_set_state *set = item;
    (void)context;
    abut_archive_name(ar, "name", set->name, sizeof set->name, err);
    abut_archive_name(ar, "law", set->law, sizeof set->law, err);
    abut_archive_shaped(ar, "deformation", &set->deformation, -1, 1, true, err);
    abut_archive_shaped(ar, "memory", &set->memory, -1, 1, true, err);
    abut_archive_shaped(ar, "impacts", &set->impacts, ABUT_IMPACT_FIELDS, -1, true, err);
    ar->number(ar, "lost", &set->lost, err);
    ar->number(ar, "viscous", &set->viscous, err);
}

/* The state to go on from. */
static void describe_end(abut_archive *ar, abut_result *r, abut_error *err) {
    if (!abut_archive_optional(ar, "end", r->last, err)) return;
    if (ar->loading) r->last = abut_adopt(r, abut_state_blank(err), err);
    abut_state *state = (abut_state *)r->last;
    if (state) {
        ar->number(ar, "time", &state->time, err);
        ar->number(ar, "supplied", &state->supplied, err);
        abut_archive_shaped(ar, "displacement", &state->u, -1, 1, true, err);
        abut_archive_shaped(ar, "velocity", &state->v, state->u ? state->u->rows : 0, 1, true, err);
        abut_archive_list(ar, "links", &state->sets, &state->set_count, sizeof *state->sets,
                          describe_set_state, NULL, err);
        (void)abut_require(state->time >= 0 && isfinite(state->time), err,
                           "the run cannot end at t = %g", state->time);
    }
    ar->leave(ar);
}

static void check_impacts(const abut_result *r, const abut_matrix *impacts, abut_error *err) {
    for (int32_t k = 0; abut_ok(err) && impacts && k < impacts->cols; k++) {
        const double *impact = abut_column(impacts, k), set = impact[ABUT_IMPACT_SET],
                     link = impact[ABUT_IMPACT_LINK];
        (void)abut_require(set >= 0 && set < r->set_count && link >= 0 && link < INT32_MAX, err,
                           "impact %d names no link", k + 1);
    }
}

static void check_references(const abut_result *r, abut_error *err) {
    (void)abut_require(r->stopped >= -1 && r->stopped < r->series_count, err,
                       "stopped names no output");
    check_impacts(r, r->impacts, err);
    check_impacts(r, r->carried_impacts, err);
}

void abut_describe_result(abut_archive *ar, void *slot, abut_error *err) {
    abut_result **result = slot;
    if (ar->loading) *result = abut_result_new(err);
    if (!abut_ok(err)) return;
    abut_result *r = *result;
    abut_complete_outputs(r, -1, err);
    describe_matrix(ar, r, "time", &r->time, -1, 1, err);
    describe_matrix(ar, r, "peaks", &r->peaks, -1, 1, err);
    if (!abut_ok(err)) return;
    describe_matrix(ar, r, "samples", &r->samples, r->peaks->rows, r->time->rows, err);
    describe_matrix(ar, r, "impacts", &r->impacts, ABUT_IMPACT_FIELDS, -1, err);
    describe_states(ar, r, err);
    int32_t link_rows = r->states[ABUT_STATE_FORCE] ? r->states[ABUT_STATE_FORCE]->rows : INT32_MAX;
    abut_archive_list(ar, "outputs", &r->series, &r->series_count, sizeof *r->series,
                      describe_series, &r->peaks->rows, err);
    abut_archive_list(ar, "links", &r->sets, &r->set_count, sizeof *r->sets, describe_series,
                      &link_rows, err);
    if (ar->loading) {
        abut_adopt(r, r->series, err);
        abut_adopt(r, r->sets, err);
    }
    abut_archive_integer(ar, "stopped", &r->stopped, err);
    abut_archive_name(ar, "method", r->method, sizeof r->method, err);
    describe_figures(ar, "energy", abut_energy_fields, &r->energy, err);
    describe_figures(ar, "stats", abut_stats_fields, &r->stats, err);
    describe_account(ar, r, err);
    describe_optional(ar, r, "envelopes", &r->envelopes, ABUT_ENVELOPE_FIELDS, -1, err);
    describe_end(ar, r, err);
    check_references(r, err);
}
