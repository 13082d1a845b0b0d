#include "solve/run/record/envelopes.h"

#include "solve/system/elements.h"
#include "solve/system/probe.h"

/* Unless they are asked for, envelopes are kept only where they cost next to nothing. */
enum { MOST_LINKS_UNASKED = 500 };

/* Each is to be made greatest. The first two are squares. */
enum { TRAVEL, FORCE, COMPRESSION, TENSION, UPLIFT, READINGS };

struct abut_envelopes {
    bool *followed;               /* each set */
    int32_t count;                /* of the links that are followed */
    double *start, *middle, *end; /* their readings in the step */
    double *trial, *greatest, *initial;
    double *scratch; /* for the law of one link */
    double time;     /* up to which the solution has been seen */
    double lag;      /* from when `middle` was read until then */
    bool broken;     /* a fast path has passed over some of it */
};

/* A few contacts that all start closed are bearings. Walls and joints are left alone, for speed. */
static bool is_worth_following(const abut_run *run, const abut_link_set *set) {
    enum { MOST_BEARINGS = 200 };
    const bool seated = run->now->totals[set - run->dyn->model->sets].closed == set->count;
    if (run->options.envelopes) return true;
    if (abut_is_in_elements(run->dyn, (int32_t)(set - run->dyn->model->sets))) return false;
    return set->law->kind->contact ? seated && set->count <= MOST_BEARINGS
                                   : set->count <= MOST_LINKS_UNASKED;
}

abut_envelopes *abut_envelopes_new(const abut_run *run, abut_error *err) {
    ABUT_LOCAL abut_envelopes *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    const abut_model *model = run->dyn->model;
    int32_t room = 0;
    self->followed = abut_array_in(self, model->set_count, sizeof(bool), err);
    for (int32_t s = 0; self->followed && s < model->set_count; s++) {
        const abut_link_set *set = &model->sets[s];
        const int32_t width = set->law->kind->components;
        room = abut_more(room, width * (3 + 2 * width) + set->law->kind->memory);
        self->followed[s] = is_worth_following(run, set);
        if (self->followed[s]) self->count += set->count;
    }
    self->scratch = abut_array_in(self, room, sizeof(double), err);
    double **const arrays[] = {&self->start, &self->middle,   &self->end,
                               &self->trial, &self->greatest, &self->initial};
    const int64_t size = READINGS * (int64_t)self->count;
    double *space = abut_array_in(self, ABUT_COUNT(arrays) * size, sizeof(double), err);
    for (int32_t k = 0; space && k < ABUT_COUNT(arrays); k++) *arrays[k] = space + k * size;
    self->time = NAN;
    return abut_deliver(self, err);
}

/* The first deformation at which a bearing in the air would land, which a dish raises as it
 * travels. Its law tells that when it is pressed down to `low`. */
static double seat_of(const abut_run *run, int32_t set, int64_t i, const abut_moment *at,
                      double low, abut_error *err) {
    abut_law one = *run->dyn->model->sets[set].law;
    const abut_links all = abut_links_of(run->dyn, set, run->now, at, false);
    const int64_t width = one.kind->components;
    double *d = run->envelopes->scratch, *still = d + width, *force = still + width;
    double *stiffness = force + width, *damping = stiffness + width * width;
    abut_copy(width, all.deformation + i * width, d);
    abut_fill(width, 0, still);
    d[0] = low;
    one.constants += (size_t)i * one.stride;
    abut_links link = {.count = 1,
                       .deformation = d,
                       .rate = still,
                       .before = all.before + i * width,
                       .remembered = all.remembered + i * one.kind->memory,
                       .force = force,
                       .memory = damping + width * width,
                       .stiffness = stiffness,
                       .damping = damping};
    abut_law_evaluate(&one, &link, err);
    return *stiffness > 0 ? low - *force / *stiffness : 0;
}

static double *read_set(const abut_run *run, int32_t set, const abut_moment *at, double *to,
                        abut_error *err) {
    const abut_link_set *links = &run->dyn->model->sets[set];
    const int32_t width = links->law->kind->components;
    const double *d = at->deformation + run->dyn->offsets[set].component;
    const double *f = at->force + run->dyn->offsets[set].component;
    for (int32_t i = 0; i < links->count; i++, d += width, f += width, to += READINGS) {
        double travel = 0, force = 0;
        for (int32_t c = width > 1 ? 1 : 0; c < width; c++) {
            travel += d[c] * d[c];
            force += f[c] * f[c];
        }
        to[TRAVEL] = width == 1 && links->law->kind->contact && *d > 0 ? 0 : travel;
        to[FORCE] = force;
        to[COMPRESSION] = -*f;
        to[TENSION] = *f;
        to[UPLIFT] = width > 1 && *f >= 0 && *d > 0 ? *d : 0;
        if (to[UPLIFT] > 0 && *f == 0 && !links->law->kind->contact)
            to[UPLIFT] -= seat_of(run, set, i, at, -1e-3 * *d, err);
    }
    return to;
}

static void read_links(const abut_run *run, const abut_moment *at, double *to, abut_error *err) {
    const abut_model *model = run->dyn->model;
    for (int32_t s = 0; s < model->set_count; s++)
        if (run->envelopes->followed[s]) to = read_set(run, s, at, to, err);
}

static void take_in(const abut_run *run, const abut_moment *at, double *readings, abut_error *err) {
    const int64_t size = READINGS * (int64_t)run->envelopes->count;
    double *greatest = run->envelopes->greatest;
    read_links(run, at, readings, err);
    for (int64_t k = 0; k < size; k++) greatest[k] = abut_max(greatest[k], readings[k]);
}

/* Where the parabola through a reading's three points tops its record, the solution is looked at.
 * Links peak together, so one look serves many. */
static void look_within(const abut_run *run, abut_error *err) {
    const abut_envelopes *self = run->envelopes;
    for (int64_t k = 0; k < READINGS * (int64_t)self->count; k++) {
        const double rise = self->end[k] - self->start[k];
        const double bulge = self->middle[k] - (self->start[k] + self->end[k]) / 2;
        if (4 * bulge <= fabs(rise)) continue;
        const double top = self->middle[k] + rise * rise / (16 * bulge);
        if (top <= self->greatest[k] + 1e-6 * fabs(self->greatest[k]) || !abut_ok(err)) continue;
        abut_interpolate(run, 0.5 + rise / (8 * bulge), run->trial, err);
        take_in(run, run->trial, self->trial, err);
    }
}

/* Without a middle, the parabola is that through the point before the step, and is believed. */
ABUT_VECTORISED static void follow_on(const abut_envelopes *self, double h) {
    const double *before = self->middle, *start = self->start, *end = self->end;
    const double stretch = h / self->lag, weight = h / (4 * (h + self->lag));
    double *greatest = self->greatest;
#pragma omp simd
    for (int64_t k = 0; k < READINGS * (int64_t)self->count; k++) {
        const double rise = end[k] - start[k];
        const double bulge = weight * (stretch * (start[k] - before[k]) - rise);
        const bool turns = 4 * bulge > fabs(rise) && greatest[k] != 0;
        const double top = start[k] + rise / 2 + bulge + rise * rise / (turns ? 16 * bulge : 1);
        greatest[k] = abut_max(greatest[k], turns ? top : end[k]);
    }
}

void abut_record_envelopes(const abut_run *run, abut_error *err) {
    abut_envelopes *self = run->envelopes;
    if (self->broken || self->count == 0) return;
    if (isnan(self->time)) {
        read_links(run, run->now, self->initial, err);
        abut_copy(READINGS * (int64_t)self->count, self->initial, self->greatest);
        abut_copy(READINGS * (int64_t)self->count, self->initial, self->middle);
        self->lag = run->grid;
    } else if (run->now->time != self->time || run->active) {
        self->broken = true;
        return;
    }
    const double h = run->next->time - run->now->time;
    double *spare = self->start;
    self->start = self->end;
    self->end = spare;
    self->time = run->next->time;
    take_in(run, run->next, self->end, err);
    if (run->has_middle) {
        take_in(run, run->middle, self->middle, err);
        look_within(run, err);
        self->lag = h / 2;
    } else if (run->follows_on) {
        follow_on(self, h);
        abut_copy(READINGS * (int64_t)self->count, self->start, self->middle);
        self->lag = h;
    }
}

/* The peak of an output that is a component's deformation; NaN if there is none. */
static double recorded_travel(const abut_run *run, int32_t component) {
    const abut_dynamics *dyn = run->dyn;
    const int32_t value = abut_find_deformation(dyn->probe, dyn, component);
    return value < 0 ? NAN : run->result->peaks->values[dyn->summaries + value];
}

/* Fast paths still find the peaks of outputs, which may say enough of a set of one scalar link. */
static bool fill_from_outputs(const abut_run *run, int32_t set, double *row) {
    const abut_link_set *links = &run->dyn->model->sets[set];
    if (links->port.columns->cols > 1 || links->law->kind->contact) return false;
    row[ABUT_ENVELOPE_TRAVEL] = recorded_travel(run, run->dyn->offsets[set].component);
    row[ABUT_ENVELOPE_FORCE] = run->result->peaks->values[run->dyn->summaries + set];
    row[ABUT_ENVELOPE_KNOWN] = ABUT_ENVELOPE_INITIAL_LOAD;
    return !isnan(row[ABUT_ENVELOPE_TRAVEL]);
}

static void fill(const abut_envelopes *self, int64_t link, int32_t width, double *row) {
    const double *greatest = self->greatest + READINGS * link;
    row[ABUT_ENVELOPE_TRAVEL] = sqrt(greatest[TRAVEL]);
    row[ABUT_ENVELOPE_FORCE] = sqrt(greatest[FORCE]);
    row[ABUT_ENVELOPE_INITIAL_LOAD] = self->initial[READINGS * link + COMPRESSION] + 0.0;
    row[ABUT_ENVELOPE_LEAST_LOAD] = 0.0 - greatest[TENSION]; /* never -0 */
    row[ABUT_ENVELOPE_GREATEST_LOAD] = greatest[COMPRESSION] + 0.0;
    row[ABUT_ENVELOPE_UPLIFT] = greatest[UPLIFT];
    row[ABUT_ENVELOPE_KNOWN] = width > 1 ? ABUT_ENVELOPE_FIELDS : ABUT_ENVELOPE_UPLIFT;
}

void abut_finish_envelopes(const abut_run *run, abut_error *err) {
    const abut_envelopes *self = run->envelopes;
    const abut_model *model = run->dyn->model;
    abut_matrix *table = abut_dense(ABUT_ENVELOPE_FIELDS, self->count, err);
    run->result->envelopes = abut_adopt(run->result, table, err);
    if (!abut_ok(err)) return;
    read_links(run, run->now, self->end, err);
    int32_t rows = 0;
    for (int32_t s = 0, link = 0; s < model->set_count; s++) {
        const abut_link_set *set = &model->sets[s];
        for (int32_t i = 0; run->envelopes->followed[s] && i < set->count; i++, link++) {
            double *row = abut_column(table, rows);
            row[ABUT_ENVELOPE_SET] = s;
            row[ABUT_ENVELOPE_FINAL_TRAVEL] = sqrt(self->end[READINGS * (int64_t)link + TRAVEL]);
            if (!self->broken) fill(self, link, set->law->kind->components, row);
            if (!self->broken || fill_from_outputs(run, s, row)) rows++;
        }
    }
    table->cols = rows;
}
