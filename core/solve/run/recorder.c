#include "solve/run/run.h"

#include <stdio.h>

struct abut_recorder {
    abut_result *result;
    double interval, duration, next_time;
    int32_t taken, planned;
    int32_t *open_impact; /* for each link, the impact that it is in, or -1 */
    double *impacts;
    int32_t impact_count;
};

static void destroy(void *recorder) { abut_release(((abut_recorder *)recorder)->impacts); }

static void add_series(abut_result *result, const char *name, const char *suffix, int32_t first,
                       int32_t count) {
    abut_series *series = &result->series[result->series_count++];
    *series = (abut_series){.first = first, .count = count};
    snprintf(series->name, sizeof series->name, "%s%s", name, suffix);
}

static void name_channels(abut_result *result, const abut_dynamics *dyn, const abut_drive *drives,
                          abut_error *err) {
    static const char *const suffixes[ABUT_SUMMARIES] = {".contact_area", ".slip_area",
                                                         ".dissipation"};
    const abut_model *model = dyn->model;
    result->series = abut_array_in(
        result, model->output_count + dyn->summaries + model->set_count + dyn->reactions,
        sizeof(abut_series), err);
    result->sets = abut_array_in(result, model->set_count, sizeof(abut_series), err);
    if (!abut_ok(err)) return;
    for (int32_t i = 0, first = dyn->summaries + model->set_count; i < model->output_count; i++) {
        const int32_t width = abut_output_width(model, &model->outputs[i]);
        if (width > 0) add_series(result, model->outputs[i].port.name, "", first, width);
        first += width;
    }
    for (int32_t i = 0, channel = dyn->channels - dyn->reactions; i < dyn->drives; i++)
        if (drives[i].dofs) add_series(result, drives[i].load, ".reaction", channel++, 1);
    for (int32_t s = 0; s < model->set_count; s++) {
        const abut_port *port = &model->sets[s].port;
        add_series(result, port->name, ".force", dyn->summaries + s, 1);
        for (int32_t k = 0; k < ABUT_SUMMARIES; k++)
            add_series(result, port->name, suffixes[k], ABUT_SUMMARIES * s + k, 1);
        result->sets[result->set_count++] =
            (abut_series){.first = dyn->offsets[s].component, .count = port->columns->cols};
        abut_set_name(result->sets[s].name, port->name, err);
    }
}

abut_recorder *abut_recorder_new(const abut_run *run, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    const double duration = run->options.duration, sample = run->options.sample;
    const double intervals = abut_max(1, ceil(duration / sample - 1e-7));
    (void)abut_require(intervals < 1e9, err,
                       "a duration of %g at a sample of %g makes %.3g samples; the limit is 1e9",
                       duration, sample, intervals);
    ABUT_LOCAL abut_recorder *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    abut_result *result = run->result;
    *self = (abut_recorder){result, sample, duration, .planned = (int32_t)intervals + 1};
    name_channels(result, dyn, run->options.drives, err);
    result->time = abut_adopt(result, abut_raw_dense(self->planned, 1, err), err);
    result->samples = abut_adopt(result, abut_raw_dense(dyn->channels, self->planned, err), err);
    result->peaks = abut_adopt(result, abut_dense(dyn->channels, 1, err), err);
    for (int32_t k = 0; run->options.keep_states && k < ABUT_STATES; k++)
        result->states[k] = abut_adopt(
            result, abut_dense(k <= ABUT_STATE_A ? dyn->n : dyn->end.component, self->planned, err),
            err);
    self->open_impact = abut_array_in(self, dyn->end.link, sizeof(int32_t), err);
    for (int32_t i = 0; i < dyn->end.link && abut_ok(err); i++) self->open_impact[i] = -1;
    return abut_deliver(self, err);
}

double abut_next_sample(const abut_recorder *recorder) { return recorder->next_time; }

void abut_record_sample(abut_recorder *recorder, const double *channels) {
    const abut_result *result = recorder->result;
    result->time->values[recorder->taken] = recorder->next_time;
    abut_copy(result->samples->rows, channels, abut_column(result->samples, recorder->taken));
    const int32_t left = recorder->planned - ++recorder->taken;
    recorder->next_time = left > 1    ? recorder->taken * recorder->interval
                          : left == 1 ? recorder->duration
                                      : INFINITY;
}

static void record_moment(abut_recorder *self, const abut_moment *at) {
    const double *const parts[ABUT_STATES] = {at->u, at->v, at->a, at->deformation, at->force};
    abut_matrix *const *states = self->result->states;
    for (int32_t k = 0; k < ABUT_STATES && states[k]; k++)
        abut_copy(states[k]->rows, parts[k], abut_column(states[k], self->taken));
    abut_record_sample(self, at->channels);
}

static double peak_within(const abut_run *run, const double *start, const double *middle,
                          const double *end) {
    if (!run->has_middle) return fabs(*end);
    return abut_max(fabs(*end), fabs(abut_vertex_of(*start, *middle, *end).value));
}

static void record_peaks(const abut_run *run) {
    double *peaks = run->result->peaks->values;
    const double *start = run->now->channels, *middle = run->middle->channels,
                 *end = run->next->channels;
    for (int32_t c = 0; c < run->dyn->summaries; c++) peaks[c] = abut_max(peaks[c], fabs(end[c]));
    for (int32_t c = run->dyn->summaries; c < run->dyn->channels; c++)
        peaks[c] = abut_max(peaks[c], peak_within(run, start + c, middle + c, end + c));
}

/* The adaptive method stops at a closing; a fixed step passes over it, and is interpolated. */
static double crossing_time(const abut_run *run, int32_t c) {
    const double before = run->now->deformation[c], after = run->next->deformation[c];
    return run->now->time + (run->next->time - run->now->time) * before / (before - after);
}

static double closing_speed(const abut_run *run, int32_t c) {
    const double h = run->next->time - run->now->time;
    if (run->has_middle || h == 0) return -run->next->rate[c];
    return (run->now->deformation[c] - run->next->deformation[c]) / h;
}

static void begin_impact(const abut_run *run, int32_t set, int32_t link, int32_t c,
                         abut_error *err) {
    abut_recorder *self = run->recorder;
    self->impacts =
        abut_grow(self->impacts, self->impact_count + 1, ABUT_IMPACT_FIELDS * sizeof(double), err);
    if (!abut_ok(err)) return;
    const double fields[ABUT_IMPACT_FIELDS] = {set, link, crossing_time(run, c),
                                               closing_speed(run, c)};
    abut_copy(ABUT_IMPACT_FIELDS, fields,
              self->impacts + (int64_t)self->impact_count * ABUT_IMPACT_FIELDS);
    self->open_impact[run->dyn->offsets[set].link + link] = self->impact_count++;
}

static void record_impacts(const abut_run *run, int32_t set, abut_error *err) {
    const abut_link_set *links = &run->dyn->model->sets[set];
    const abut_set_offsets place = run->dyn->offsets[set];
    int32_t *open = run->recorder->open_impact + place.link;
    const double *before = run->now->deformation, *after = run->next->deformation;
    const abut_indices *active = run->active ? run->active[set] : NULL;
    const int32_t count = active ? active->count : links->count,
                  width = links->law->kind->components;
    for (int32_t k = 0; k < count; k++) {
        const int32_t i = active ? active->at[k] : k, c = place.component + i * width;
        const bool closed = after[c] < 0;
        if (closed & (before[c] >= 0)) begin_impact(run, set, i, c, err);
        if (open[i] < 0) continue;
        double *impact = run->recorder->impacts + (int64_t)open[i] * ABUT_IMPACT_FIELDS;
        const double force =
            peak_within(run, run->now->force + c, run->middle->force + c, run->next->force + c);
        impact[ABUT_IMPACT_FORCE] = abut_max(impact[ABUT_IMPACT_FORCE], force);
        impact[ABUT_IMPACT_DURATION] =
            (closed ? run->next->time : crossing_time(run, c)) - impact[ABUT_IMPACT_TIME];
        if (!closed) open[i] = -1;
    }
}

void abut_record_step(const abut_run *run, abut_error *err) {
    record_peaks(run);
    for (int32_t s = 0; s < run->dyn->model->set_count; s++)
        if (run->dyn->model->sets[s].law->kind->contact) record_impacts(run, s, err);
    if (run->next->time >= run->recorder->next_time) record_moment(run->recorder, run->next);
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

void abut_record_end(const abut_run *run, abut_error *err) {
    abut_recorder *self = run->recorder;
    abut_result *result = self->result;
    if (self->taken < self->planned && run->now->time > result->time->values[self->taken - 1]) {
        self->next_time = run->now->time;
        record_moment(self, run->now);
    }
    result->time->rows = result->samples->cols = self->taken;
    for (int32_t k = 0; k < ABUT_STATES && result->states[k]; k++)
        result->states[k]->cols = self->taken;
    result->impacts =
        abut_adopt(result, abut_dense(ABUT_IMPACT_FIELDS, self->impact_count, err), err);
    if (!result->impacts) return;
    abut_copy(abut_stored(result->impacts), self->impacts, result->impacts->values);
    sort_impacts(result->impacts);
}
