#include "io/archive/archive.h"
#include "solve/run/result_fields.h"

static void describe_series(abut_archive *ar, void *item, void *rows, abut_error *err) {
    abut_series *series = item;
    abut_archive_name(ar, "name", series->name, sizeof series->name, err);
    abut_archive_integer(ar, "first", &series->first, err);
    abut_archive_integer(ar, "count", &series->count, err);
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
    if ((!ar->loading && !r->states[0]) || !ar->enter(ar, "states", err)) return;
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

static void check_references(const abut_result *r, abut_error *err) {
    (void)abut_require(r->stopped >= -1 && r->stopped < r->series_count, err,
                       "stopped names no output");
    for (int32_t k = 0; abut_ok(err) && k < r->impacts->cols; k++) {
        const double *impact = abut_column(r->impacts, k), set = impact[ABUT_IMPACT_SET],
                     link = impact[ABUT_IMPACT_LINK];
        (void)abut_require(set >= 0 && set < r->set_count && link >= 0 && link < INT32_MAX, err,
                           "impact %d names no link", k + 1);
    }
}

void abut_describe_result(abut_archive *ar, void *slot, abut_error *err) {
    abut_result **result = slot;
    if (ar->loading) *result = abut_new(sizeof **result, NULL, err);
    if (!abut_ok(err)) return;
    abut_result *r = *result;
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
    check_references(r, err);
}
