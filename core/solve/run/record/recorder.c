/* The names of the channels, their samples and their peaks. */
#include "solve/run/events.h"
#include "solve/system/elements.h"

#include <stdio.h>

/* Of two series of one name the first is found, so the user's own hide the others. */
static abut_series *add_series(abut_result *result, const char *name, const char *suffix,
                               abut_span channels, abut_error *err) {
    abut_series *series = &result->series[result->series_count];
    *series = (abut_series){.first = channels.first, .count = channels.count};
    const int length = snprintf(series->name, sizeof series->name, "%s%s", name, suffix);
    if (length >= (int)sizeof series->name)
        abut_note_once(&result->warnings, "name", err, "an output's name is cut short to '%s'",
                       series->name);
    if (*suffix && ABUT_FIND(result->series, result->series_count, series->name) >= 0)
        abut_note_once(&result->warnings, "name", err,
                       "the output '%s' hides the one that '%s' has by that name: rename it",
                       series->name, name);
    result->series_count++;
    return series;
}

/* A model is taken to be in SI if some outputs say so, and none has another unit. */
static bool is_in_si(const abut_model *model) {
    static const char units[][ABUT_UNIT_SIZE] = {"m",  "m/s", "m/s²", "m/s^2",
                                                 "Pa", "N",   "N m",  "J"};
    static const char neutral[][ABUT_UNIT_SIZE] = {"", "1", "%", "rad", "rad/s", "rad/s²"};
    bool stated = false;
    for (int32_t i = 0; i < model->output_count; i++) {
        const char *unit = model->outputs[i].unit;
        const int32_t found = ABUT_FIND(units, ABUT_COUNT(units), unit);
        if (found < 0 && ABUT_FIND(neutral, ABUT_COUNT(neutral), unit) < 0) return false;
        stated |= found >= 0 && !strchr(unit, 'N'); /* newtons go with millimetres too */
    }
    return stated;
}

/* A link may as well carry a moment, unless it is a contact or an output of it says otherwise. */
static const char *force_unit(const abut_model *model, int32_t set, bool in_si) {
    for (const abut_output *output = model->outputs; output < model->outputs + model->output_count;
         output++)
        if (output->quantity == ABUT_FORCE && output->set == set && fabs(output->scale) == 1 &&
            *output->unit)
            return output->unit;
    return in_si && model->sets[set].law->kind->contact ? "N" : "";
}

static void set_unit(abut_series *series, const char *unit) {
    snprintf(series->unit, sizeof series->unit, "%s", unit);
}

static void name_sets(abut_result *result, const abut_dynamics *dyn, abut_error *err) {
    static const char *const suffixes[ABUT_SUMMARIES] = {".contact_area", ".slip_area",
                                                         ".dissipation"};
    const abut_model *model = dyn->model;
    const bool in_si = is_in_si(model);
    const char *const units[ABUT_SUMMARIES] = {"1", "1", in_si ? "J" : ""}; /* two are shares */
    for (int32_t s = 0; s < model->set_count; s++) {
        const abut_port *port = &model->sets[s].port;
        set_unit(add_series(result, port->name, ".force", (abut_span){dyn->summaries + s, 1}, err),
                 force_unit(model, s, in_si));
        for (int32_t k = 0; k < ABUT_SUMMARIES; k++)
            set_unit(add_series(result, port->name, suffixes[k],
                                (abut_span){ABUT_SUMMARIES * s + k, 1}, err),
                     units[k]);
        result->sets[result->set_count++] =
            (abut_series){.first = dyn->offsets[s].component, .count = port->columns->cols};
        abut_set_name(result->sets[s].name, port->name, err);
    }
    for (int32_t s = 0; s < model->set_count; s++)
        set_unit(add_series(result, model->sets[s].port.name, ".contact_fraction",
                            (abut_span){dyn->offsets[s].fraction, 1}, err),
                 "1");
}

static void name_gauges(abut_result *result, const abut_dynamics *dyn, abut_error *err) {
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        const abut_link_set *set = &dyn->model->sets[s];
        if (!set->law->kind->gauge) continue;
        char suffix[ABUT_NAME_SIZE];
        snprintf(suffix, sizeof suffix, ".%s", set->law->kind->gauge);
        add_series(result, set->port.name, suffix, (abut_span){dyn->offsets[s].gauge, 1}, err);
    }
}

static void name_channels(abut_result *result, const abut_dynamics *dyn, const abut_drive *drives,
                          abut_error *err) {
    const abut_model *model = dyn->model;
    const int32_t most =
        model->output_count + dyn->reactions + (ABUT_SUMMARIES + 3) * model->set_count;
    result->series = abut_array_in(result, most, sizeof(abut_series), err);
    result->sets = abut_array_in(result, model->set_count, sizeof(abut_series), err);
    if (!abut_ok(err)) return;
    int32_t channel = dyn->summaries + model->set_count;
    for (const abut_output *output = model->outputs; output < model->outputs + model->output_count;
         output++) {
        if (abut_is_guard(output)) continue;
        const abut_span channels = {channel, abut_output_width(model, output)};
        abut_series *series = add_series(result, output->port.name, "", channels, err);
        series->governing = output->governing;
        memcpy(series->unit, output->unit, sizeof series->unit);
        memcpy(series->label, output->label, sizeof series->label);
        channel += channels.count;
    }
    for (int32_t i = 0; i < dyn->drives; i++)
        if (drives[i].dofs)
            add_series(result, drives[i].load, ".reaction", (abut_span){channel++, 1}, err);
    name_sets(result, dyn, err);
    name_gauges(result, dyn, err);
}

const char *abut_channel_name(const abut_result *result, int32_t channel) {
    const abut_series *series = result->series;
    while (channel < series->first || channel >= series->first + series->count) series++;
    return series->name;
}

abut_recorder *abut_recorder_new(const abut_run *run, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    const double duration = run->options.duration, sample = run->options.sample;
    const double intervals = abut_max(1, ceil(duration / sample - 1e-7));
    (void)abut_require(intervals < 1e9, err,
                       "a duration of %g at a sample of %g makes %.3g samples; the limit is 1e9",
                       duration, sample, intervals);
    ABUT_LOCAL abut_recorder *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    abut_result *result = run->result;
    *self = (abut_recorder){result,     run->start,
                            sample,     run->start + duration,
                            run->start, .planned = (int32_t)intervals + 1};
    name_channels(result, dyn, run->options.drives, err);
    result->time = abut_adopt(result, abut_raw_dense(self->planned, 1, err), err);
    result->samples = abut_adopt(result, abut_raw_dense(dyn->channels, self->planned, err), err);
    result->peaks = abut_adopt(result, abut_dense(dyn->channels, 1, err), err);
    const int32_t kept = run->options.keep_states ? ABUT_STATES
                         : run->keeps_motion      ? ABUT_STATE_V + 1
                                                  : 0;
    for (int32_t k = 0; k < kept; k++)
        result->states[k] = abut_adopt(
            result, abut_dense(k <= ABUT_STATE_A ? dyn->n : dyn->end.component, self->planned, err),
            err);
    return abut_deliver(self, err);
}

bool abut_is_on_sample(const abut_run *run) {
    return run->now->time <= run->result->time->values[run->recorder->taken - 1];
}

void abut_record_sample(abut_recorder *recorder, const double *channels) {
    const abut_result *result = recorder->result;
    result->time->values[recorder->taken] = recorder->next_time;
    abut_copy(result->samples->rows, channels, abut_column(result->samples, recorder->taken));
    const int32_t left = recorder->planned - ++recorder->taken;
    recorder->next_time = left > 1    ? recorder->start + recorder->taken * recorder->interval
                          : left == 1 ? recorder->end
                                      : INFINITY;
}

static void record_moment(abut_recorder *self, const abut_moment *at) {
    const double *const parts[ABUT_STATES] = {at->u, at->v, at->a, at->deformation, at->force};
    abut_matrix *const *states = self->result->states;
    for (int32_t k = 0; k < ABUT_STATES && states[k]; k++)
        abut_copy(states[k]->rows, parts[k], abut_column(states[k], self->taken));
    abut_record_sample(self, at->channels);
}

void abut_record_step(const abut_run *run, abut_error *err) {
    double *peaks = run->result->peaks->values;
    const double *end = run->next->channels;
    const int32_t smooth = run->has_middle ? run->dyn->summaries : run->dyn->channels;
    for (int32_t c = 0; c < smooth; c++) peaks[c] = abut_max(peaks[c], fabs(end[c]));
    for (int32_t c = smooth; c < run->dyn->channels; c++) {
        const abut_course y = {run->now->channels[c], run->middle->channels[c], end[c]};
        if (abut_could_pass(y, peaks[c])) peaks[c] = abut_peak_within(run, end + c, peaks[c], err);
    }
    if (run->next->time < run->recorder->next_time) return;
    if (run->options.keep_states) abut_catch_up(run->dyn, run->next, err);
    record_moment(run->recorder, run->next);
}

void abut_record_end(const abut_run *run) {
    abut_recorder *self = run->recorder;
    abut_result *result = self->result;
    if (self->taken < self->planned && !abut_is_on_sample(run)) {
        self->next_time = run->now->time;
        record_moment(self, run->now);
    }
    result->time->rows = result->samples->cols = self->taken;
    for (int32_t k = 0; k < ABUT_STATES && result->states[k]; k++)
        result->states[k]->cols = self->taken;
}
