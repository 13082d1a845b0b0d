#include "solve/run/record/impacts.h"

#include "solve/run/events.h"

struct abut_impacts {
    double *all;
    int32_t count, carried; /* the first are those that were carried over */
    int32_t *going_on;      /* for each link, the impact that it is in, or -1 */
};

static void destroy(void *impacts) { abut_release(((abut_impacts *)impacts)->all); }

static double *impact_at(const abut_impacts *self, int32_t index) {
    return self->all + (int64_t)index * ABUT_IMPACT_FIELDS;
}

static void add(abut_impacts *self, const abut_dynamics *dyn, int32_t set, const double *fields,
                abut_error *err) {
    self->all = abut_grow(self->all, self->count + 1, ABUT_IMPACT_FIELDS * sizeof(double), err);
    if (!abut_ok(err)) return;
    abut_copy(ABUT_IMPACT_FIELDS, fields, impact_at(self, self->count));
    impact_at(self, self->count)[ABUT_IMPACT_SET] = set;
    self->going_on[dyn->offsets[set].link + (int32_t)fields[ABUT_IMPACT_LINK]] = self->count++;
}

static void carry_over(abut_impacts *self, const abut_dynamics *dyn, const abut_state *state,
                       abut_error *err) {
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        const abut_set_state *own = abut_state_of_set(state, dyn->model, s);
        for (int32_t k = 0; own && k < own->impacts->cols; k++) {
            const double *impact = abut_column(own->impacts, k), link = impact[ABUT_IMPACT_LINK];
            if (abut_require(link >= 0 && link < dyn->model->sets[s].count, err,
                             "an impact of '%s' names no link", own->name))
                add(self, dyn, s, impact, err);
        }
    }
    self->carried = self->count;
}

abut_impacts *abut_impacts_new(const abut_run *run, abut_error *err) {
    ABUT_LOCAL abut_impacts *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    self->going_on = abut_array_in(self, run->dyn->end.link, sizeof(int32_t), err);
    for (int32_t i = 0; i < run->dyn->end.link && abut_ok(err); i++) self->going_on[i] = -1;
    if (run->options.from) carry_over(self, run->dyn, run->options.from->last, err);
    return abut_deliver(self, err);
}

/* The adaptive method stops at a closing; another passes over it, and is interpolated. */
static double crossing_time(const abut_run *run, int32_t c) {
    if (run->dyn->pace == ABUT_CONTINUOUS) return run->next->time;
    const double before = run->now->deformation[c], after = run->next->deformation[c];
    return run->now->time + (run->next->time - run->now->time) * before / (before - after);
}

static double closing_speed(const abut_run *run, int32_t c) {
    const double h = run->next->time - run->now->time;
    if (run->dyn->pace == ABUT_CONTINUOUS || h == 0) return -run->next->rate[c];
    return (run->now->deformation[c] - run->next->deformation[c]) / h;
}

static void record_set(const abut_run *run, int32_t set, abut_error *err) {
    abut_impacts *self = run->impacts;
    const abut_link_set *links = &run->dyn->model->sets[set];
    const abut_set_offsets place = run->dyn->offsets[set];
    int32_t *going_on = self->going_on + place.link;
    const double *before = run->now->deformation, *after = run->next->deformation;
    const abut_indices *active = run->active ? run->active[set] : NULL;
    const int32_t count = active ? active->count : links->count,
                  width = links->law->kind->components;
    for (int32_t k = 0; k < count; k++) {
        const int32_t i = active ? active->at[k] : k, c = place.component + i * width;
        const bool closed = after[c] < 0;
        if (closed & (before[c] >= 0)) {
            const double fields[ABUT_IMPACT_FIELDS] = {set, i, crossing_time(run, c),
                                                       closing_speed(run, c)};
            add(self, run->dyn, set, fields, err);
        }
        if (going_on[i] < 0) continue;
        double *impact = impact_at(self, going_on[i]);
        impact[ABUT_IMPACT_FORCE] =
            abut_peak_within(run, run->next->force + c, impact[ABUT_IMPACT_FORCE], err);
        const double end = closed || before[c] >= 0 ? run->next->time : crossing_time(run, c);
        impact[ABUT_IMPACT_DURATION] = end - impact[ABUT_IMPACT_TIME];
        if (!closed) going_on[i] = -1;
    }
}

void abut_record_impacts(const abut_run *run, abut_error *err) {
    for (int32_t s = 0; s < run->dyn->model->set_count; s++)
        if (run->dyn->model->sets[s].law->kind->contact) record_set(run, s, err);
}

void abut_raise_impact(const abut_run *run, int32_t component, double force) {
    const abut_dynamics *dyn = run->dyn;
    int32_t s = dyn->model->set_count - 1;
    while (dyn->offsets[s].component > component) s--;
    const int32_t i =
        (component - dyn->offsets[s].component) / dyn->model->sets[s].law->kind->components;
    const int32_t index = run->impacts->going_on[dyn->offsets[s].link + i];
    if (index < 0) return;
    double *peak = impact_at(run->impacts, index) + ABUT_IMPACT_FORCE;
    *peak = abut_max(*peak, fabs(force));
}

/* Only closings within one step can be out of order, so insertion does next to nothing. */
static void sort_impacts(abut_matrix *impacts) {
    double moving[ABUT_IMPACT_FIELDS];
    for (int32_t k = 1, at; k < impacts->cols; k++) {
        abut_copy(ABUT_IMPACT_FIELDS, abut_column(impacts, k), moving);
        for (at = k;
             at > 0 && abut_column(impacts, at - 1)[ABUT_IMPACT_TIME] > moving[ABUT_IMPACT_TIME];
             at--)
            abut_copy(ABUT_IMPACT_FIELDS, abut_column(impacts, at - 1), abut_column(impacts, at));
        abut_copy(ABUT_IMPACT_FIELDS, moving, abut_column(impacts, at));
    }
}

static abut_matrix *table_of(const abut_impacts *self, int32_t first, int32_t count,
                             abut_error *err) {
    abut_matrix *table = abut_dense(ABUT_IMPACT_FIELDS, count, err);
    if (!table || count == 0) return table;
    abut_copy(abut_stored(table), impact_at(self, first), table->values);
    sort_impacts(table);
    return table;
}

static abut_matrix *unfinished(const abut_run *run, int32_t set, abut_error *err) {
    const int32_t *going_on = run->impacts->going_on + run->dyn->offsets[set].link;
    const int32_t links = run->dyn->model->sets[set].count;
    int32_t count = 0;
    for (int32_t i = 0; i < links; i++) count += going_on[i] >= 0;
    abut_matrix *table = abut_dense(ABUT_IMPACT_FIELDS, count, err);
    for (int32_t i = 0, k = 0; table && i < links; i++)
        if (going_on[i] >= 0)
            abut_copy(ABUT_IMPACT_FIELDS, impact_at(run->impacts, going_on[i]),
                      abut_column(table, k++));
    return table;
}

void abut_finish_impacts(const abut_run *run, abut_state *state, abut_error *err) {
    const abut_impacts *self = run->impacts;
    abut_result *result = run->result;
    result->impacts =
        abut_adopt(result, table_of(self, self->carried, self->count - self->carried, err), err);
    result->carried_impacts = abut_adopt(result, table_of(self, 0, self->carried, err), err);
    for (int32_t s = 0; abut_ok(err) && s < state->set_count; s++)
        state->sets[s].impacts = unfinished(run, s, err);
}
