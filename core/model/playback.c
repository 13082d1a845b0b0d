#include "model/playback.h"

#include "base/numbers.h"

abut_playback *abut_playback_new(const abut_link_set *set, bool apart, abut_error *err) {
    ABUT_LOCAL abut_playback *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    const int64_t components = set->port.columns->cols, memory = set->memory->rows;
    const int64_t tangents = components * set->law->kind->components;
    const int64_t each = apart ? set->count : 0;
    double **const arrays[] = {
        &self->deformation, &self->before,    &self->rate,    &self->force, &self->memory,
        &self->remembered,  &self->stiffness, &self->damping, &self->loss,  &self->slipping};
    const int64_t sizes[] = {components, components, components, components, memory,
                             memory,     tangents,   tangents,   each,       each};
    for (int32_t k = 0; k < ABUT_COUNT(arrays) - (apart ? 0 : 2); k++)
        *arrays[k] = abut_array_in(self, sizes[k], sizeof(double), err);
    if (!abut_ok(err)) return NULL;
    self->set = set;
    abut_copy(components, set->port.offset->values, self->deformation);
    abut_copy(memory, set->memory->values, self->memory);
    return abut_retain(self);
}

static abut_link_totals evaluate(const abut_playback *self, int64_t first, int32_t count, double dt,
                                 abut_error *err) {
    const abut_link_set *set = self->set;
    const int64_t width = set->law->kind->components, at = first * width;
    const int64_t memory = first * set->law->kind->memory;
    abut_law own = *set->law;
    own.constants += (size_t)first * own.stride;
    abut_links links = {.count = count,
                        .area = set->area ? set->area->values + first : NULL,
                        .deformation = self->deformation + at,
                        .rate = self->rate + at,
                        .before = self->before + at,
                        .remembered = self->remembered + memory,
                        .force = self->force + at,
                        .memory = self->memory + memory,
                        .stiffness = dt == 0 ? self->stiffness + at * width : NULL,
                        .damping = dt == 0 ? self->damping + at * width : NULL,
                        .dt = dt};
    abut_law_evaluate(own.stride > 0 ? &own : set->law, &links, err);
    return links.totals;
}

enum { GROUP = 16 }; /* links */

/* Most links lose nothing in a step, so a group is taken apart only if it does, or slips. */
static void evaluate_apart(const abut_playback *self, int32_t first, int32_t count, double dt,
                           abut_error *err) {
    const abut_link_totals totals = evaluate(self, first, count, dt, err);
    if (count > 1 && (totals.slipping > 0 || totals.lost != 0 || totals.power != 0)) {
        for (int32_t i = first; i < first + count; i++) evaluate_apart(self, i, 1, dt, err);
        return;
    }
    if (dt > 0) self->loss[first] += totals.lost + totals.power * dt;
    abut_fill(count, totals.slipping, self->slipping + first);
}

void abut_playback_step(abut_playback *self, const double *deformation, const double *rate,
                        double dt, abut_error *err) {
    if (!abut_ok(err)) return;
    const abut_link_set *set = self->set;
    const int32_t components = set->port.columns->cols;
    abut_copy(components, self->deformation, self->before);
    abut_copy(components, deformation, self->deformation);
    abut_copy(set->memory->rows, self->memory, self->remembered);
    const double per_time = dt > 0 ? 1 / dt : 0;
    for (int32_t c = 0; c < components; c++)
        self->rate[c] = rate ? rate[c] : per_time * (deformation[c] - self->before[c]);
    if (!self->loss) self->totals = evaluate(self, 0, set->count, dt, err);
    for (int32_t first = 0; self->loss && first < set->count; first += GROUP)
        evaluate_apart(self, first, abut_fewer(GROUP, set->count - first), dt, err);
}

/* B times some columns of X; or NULL without an X. */
static abut_matrix *measured(const abut_link_set *set, const abut_matrix *X, int32_t first,
                             int32_t count, abut_error *err) {
    if (!X) return NULL;
    ABUT_LOCAL abut_matrix *some = abut_columns(X, first, count, err);
    ABUT_LOCAL abut_matrix *dense = abut_to_dense(some, err);
    return abut_inner(set->port.columns, dense, err);
}

static bool fits(const abut_matrix *X, const abut_link_set *set, const abut_matrix *time) {
    return !X || (X->rows == set->port.columns->rows && X->cols >= time->rows);
}

void abut_play_back(const abut_link_set *set, abut_known_motion motion, bool apart,
                    abut_playback_visitor *visit, void *context, abut_error *err) {
    enum { BLOCK = 64 }; /* samples at a time, which bounds the memory */
    (void)abut_require(fits(motion.displacement, set, motion.time) &&
                           fits(motion.velocity, set, motion.time),
                       err, "the motion is not that of the model which has '%s'", set->port.name);
    ABUT_LOCAL abut_playback *self = abut_playback_new(set, apart, err);
    const double *time = motion.time->values;
    const abut_matrix *velocity = set->law->kind->viscous && !motion.slow ? motion.velocity : NULL;
    for (int32_t first = 0; first < motion.time->rows && abut_ok(err); first += BLOCK) {
        const int32_t count = abut_fewer(BLOCK, motion.time->rows - first);
        ABUT_LOCAL abut_matrix *path = measured(set, motion.displacement, first, count, err);
        ABUT_LOCAL abut_matrix *rates = measured(set, velocity, first, count, err);
        for (int32_t j = 0, k = first; j < count && abut_ok(err); j++, k++) {
            abut_axpy(path->rows, 1, set->port.offset->values, abut_column(path, j));
            abut_playback_step(self, abut_column(path, j), rates ? abut_column(rates, j) : NULL,
                               k > 0 && !motion.slow ? time[k] - time[k - 1] : 0, err);
            visit(self, k, context);
        }
    }
}

typedef struct {
    abut_link_history *history;
    const abut_indices *samples;
    const double *rest, *tangents; /* the forces at rest, and their slopes */
    int32_t taken;
} keeper;

static void note_departures(const keeper *self, const abut_playback *links) {
    const int32_t width = links->set->law->kind->components;
    const double *gap = links->set->port.offset->values;
    double *departure = self->history->departure->values;
    for (int32_t i = 0, c = 0; i < links->set->count; i++)
        for (int32_t k = 0; k < width; k++, c++) {
            const double *slopes = self->tangents + (int64_t)c * width;
            double excess = links->force[c] - self->rest[c];
            for (int32_t j = 0, own = c - k; j < width; j++, own++)
                excess -= slopes[j] * (links->deformation[own] - gap[own]);
            departure[i] = abut_max(departure[i], fabs(excess));
        }
}

static void keep(const abut_playback *links, int32_t sample, void *context) {
    keeper *self = context;
    const abut_link_history *h = self->history;
    note_departures(self, links);
    if (self->taken == self->samples->count || self->samples->at[self->taken] != sample) return;
    abut_copy(h->force->rows, links->force, abut_column(h->force, self->taken));
    abut_copy(h->loss->rows, links->loss, abut_column(h->loss, self->taken));
    abut_copy(h->slipping->rows, links->slipping, abut_column(h->slipping, self->taken++));
}

abut_link_history *abut_link_history_of(const abut_link_set *set, abut_known_motion motion,
                                        const abut_indices *samples, abut_error *err) {
    ABUT_LOCAL abut_link_history *h = abut_new(sizeof *h, NULL, err);
    if (!h) return NULL;
    h->force = abut_adopt(h, abut_dense(set->port.columns->cols, samples->count, err), err);
    h->loss = abut_adopt(h, abut_dense(set->count, samples->count, err), err);
    h->slipping = abut_adopt(h, abut_dense(set->count, samples->count, err), err);
    h->departure = abut_adopt(h, abut_dense(set->count, 1, err), err);
    ABUT_LOCAL abut_playback *rest = abut_playback_new(set, false, err);
    abut_playback_step(rest, set->port.offset->values, NULL, 0, err);
    if (!abut_ok(err)) return NULL;
    keeper self = {h, samples, rest->force, rest->stiffness, 0};
    abut_play_back(set, motion, true, keep, &self, err);
    (void)abut_require(self.taken == samples->count, err,
                       "the samples must ascend, and lie within the motion");
    return abut_deliver(h, err);
}

abut_matrix *abut_rest_tangents(const abut_link_set *set, abut_error *err) {
    const int32_t width = set->law->kind->components, size = set->port.columns->cols;
    ABUT_LOCAL abut_playback *links = abut_playback_new(set, false, err);
    ABUT_LOCAL abut_triplets *blocks = abut_triplets_new(size, size, err);
    abut_playback_step(links, set->port.offset->values, NULL, 0, err);
    for (int32_t row = 0; row < size && abut_ok(err); row++)
        for (int32_t j = 0; j < width; j++)
            abut_triplets_add(blocks, row, row - row % width + j,
                              links->stiffness[(int64_t)row * width + j], err);
    return abut_triplets_matrix(blocks, err);
}
