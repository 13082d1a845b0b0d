#include "solve/run/record/all_links.h"

#include "base/numbers.h"
#include "model/playback.h"
#include "model/sampled.h"
#include "model/training.h"
#include "solve/run/record/notes.h"

struct abut_put_off {
    const abut_model *model;
    abut_known_motion motion;
    bool done;
};

/* What an output that is put off measures of a set. */
typedef enum { CONTACT_AREA, SLIP_AREA, CONTACT_FRACTION, LINK_FORCE, NOT_PUT_OFF } measure;

typedef struct {
    measure what;
    double scale;
} reading;

static reading reading_of(const abut_model *model, int32_t set, const char *name) {
    static const char suffixes[][24] = {".contact_area", ".slip_area", ".contact_fraction"};
    const int32_t own = ABUT_FIND(model->outputs, model->output_count, name);
    if (own >= 0) {
        const abut_output *output = &model->outputs[own];
        const bool force = output->quantity == ABUT_FORCE && output->set == set;
        return (reading){force ? LINK_FORCE : NOT_PUT_OFF, output->scale};
    }
    const char *stem = model->sets[set].port.name;
    const size_t length = strlen(stem);
    const int32_t found = strncmp(name, stem, length) == 0
                              ? ABUT_FIND(suffixes, ABUT_COUNT(suffixes), name + length)
                              : -1;
    return (reading){found < 0 ? NOT_PUT_OFF : (measure)found, 1};
}

static bool is_put_off(const abut_model *model, const char *name) {
    for (int32_t s = 0; s < model->set_count; s++)
        if (abut_is_sampled(model, s) && reading_of(model, s, name).what != NOT_PUT_OFF)
            return true;
    return false;
}

bool abut_needs_motion(const abut_model *model, const abut_transient_options *options,
                       abut_error *err) {
    if (!abut_ok(err) || model->attachment_count == 0) return false;
    for (int32_t i = 0; i < options->stop_count; i++)
        (void)abut_require(!is_put_off(model, options->stops[i].output), err,
                           "'%s' is found after the run, as the links are sampled, so it cannot "
                           "stop one",
                           options->stops[i].output);
    double least;
    ABUT_LOCAL abut_matrix *envelope = abut_model_envelope(model, &least, err);
    bool needed = envelope != NULL;
    for (int32_t s = 0; s < model->set_count; s++) {
        if (!abut_is_sampled(model, s)) continue;
        needed = abut_require(!options->envelopes, err,
                              "only some links of '%s' act, so there are no envelopes of all",
                              model->sets[s].port.name);
    }
    return needed;
}

typedef struct {
    const abut_result *result;
    const reading *readings; /* for each series */
    double area;
} tally;

static double largest_force(const abut_playback *links) {
    double largest = 0;
    for (int64_t i = 0; i < links->set->count; i++) {
        const double force = links->force[i * links->set->law->kind->components];
        if (fabs(force) > fabs(largest)) largest = force;
    }
    return largest;
}

static double value_of(const tally *self, reading how, const abut_playback *links) {
    const abut_link_totals totals = links->totals;
    switch (how.what) {
    case CONTACT_AREA: return (double)totals.closed / links->set->count;
    case SLIP_AREA: return (double)totals.slipping / abut_more(totals.closed, 1);
    case CONTACT_FRACTION: return abut_min(totals.closed_area / self->area, 1);
    default: return how.scale * largest_force(links);
    }
}

/* A series reports the largest of its channels, so the first takes the value. */
static void record(const abut_playback *links, int32_t sample, void *context) {
    const tally *self = context;
    const abut_result *result = self->result;
    for (int32_t i = 0; i < result->series_count; i++) {
        if (self->readings[i].what == NOT_PUT_OFF) continue;
        const abut_series *series = &result->series[i];
        double *channels = abut_column(result->samples, sample) + series->first;
        double *peaks = result->peaks->values + series->first;
        abut_fill(series->count, 0, channels);
        if (sample == 0) abut_fill(series->count, 0, peaks);
        *channels = value_of(self, self->readings[i], links);
        *peaks = abut_max(*peaks, fabs(*channels));
    }
}

static void complete_set(const abut_result *result, const abut_model *whole, int32_t s,
                         abut_error *err) {
    const abut_link_set *set = &whole->sets[s];
    ABUT_LOCAL reading *readings = abut_array(result->series_count, sizeof *readings, err);
    if (!readings) return;
    tally self = {result, readings, 0};
    for (int32_t i = 0; i < result->series_count; i++)
        readings[i] = reading_of(whole, s, result->series[i].name);
    for (int32_t i = 0; i < set->count; i++) self.area += set->area ? set->area->values[i] : 1;
    abut_play_back(set, result->put_off->motion, false, record, &self, err);
}

void abut_complete_outputs(const abut_result *result, int32_t series, abut_error *err) {
    struct abut_put_off *self = result->put_off;
    if (!self || self->done) return;
    if (series >= 0 && !is_put_off(self->model, result->series[series].name)) return;
    ABUT_LOCAL abut_model *whole = abut_model_unsampled(self->model, err);
    for (int32_t s = 0; abut_ok(err) && s < whole->set_count; s++)
        if (abut_is_sampled(self->model, s)) complete_set(result, whole, s, err);
    self->done = abut_ok(err);
}

/* A link's own force is what it carried, over its weight. */
static void restate_impacts(const abut_matrix *impacts, const abut_model *model, int32_t set,
                            abut_error *err) {
    if (!impacts || impacts->cols == 0) return;
    ABUT_LOCAL abut_indices *links = abut_sampled_links(model, set, err);
    ABUT_LOCAL abut_matrix *weights = abut_sampled_weights(model, set, err);
    for (int32_t k = 0; k < impacts->cols && abut_ok(err); k++) {
        double *impact = abut_column(impacts, k);
        if (impact[ABUT_IMPACT_SET] != set) continue;
        const int32_t link = (int32_t)impact[ABUT_IMPACT_LINK];
        impact[ABUT_IMPACT_LINK] = links->at[link];
        impact[ABUT_IMPACT_FORCE] /= weights->values[link];
    }
}

static void drop_envelopes(abut_matrix *envelopes, int32_t set) {
    int32_t kept = 0;
    for (int32_t k = 0; envelopes && k < envelopes->cols; k++) {
        const double *link = abut_column(envelopes, k);
        if (link[ABUT_ENVELOPE_SET] == set) continue;
        memmove(abut_column(envelopes, kept++), link, (size_t)envelopes->rows * sizeof *link);
    }
    if (envelopes) envelopes->cols = kept;
}

static void doubt_training(abut_result *result, const abut_model *model, abut_error *err) {
    const double share = abut_share_of_training(model, result->states[ABUT_STATE_U], err);
    const abut_training_doubt doubt = abut_doubt_training(model, share, err);
    if (doubt.kind) abut_note_once(&result->warnings, doubt.kind, err, "%s", doubt.text);
}

void abut_put_off_outputs(const abut_run *run, abut_error *err) {
    if (!abut_ok(err)) return;
    abut_result *result = run->result;
    const abut_model *model = run->dyn->model;
    struct abut_put_off *self = abut_array_in(result, 1, sizeof *self, err);
    if (!self) return;
    self->model = abut_adopt(result, abut_model_copy(model, err), err);
    self->motion = (abut_known_motion){result->time, result->states[ABUT_STATE_U],
                                       result->states[ABUT_STATE_V], run->dyn->pace == ABUT_SLOWLY};
    doubt_training(result, model, err);
    if (!abut_ok(err)) return;
    result->put_off = self;
    for (int32_t k = 0; !run->options.keep_states && k < ABUT_STATES; k++) result->states[k] = NULL;
    for (int32_t s = 0; s < model->set_count; s++) {
        if (!abut_is_sampled(model, s)) continue;
        drop_envelopes(result->envelopes, s);
        restate_impacts(result->impacts, model, s, err);
        restate_impacts(result->carried_impacts, model, s, err);
        /* A user's own law may fail, or be changed, by the time that it would be called. */
        if (!abut_law_kind_named(model->sets[s].law->kind->name))
            abut_complete_outputs(result, -1, err);
    }
}
