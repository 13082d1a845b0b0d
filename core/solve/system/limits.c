#include "solve/system/limits.h"

static void destroy(void *limits) { abut_release(((abut_limits *)limits)->items); }

static void tighten(const abut_limits *self, const abut_limit *limit) {
    double *bounds = self->bounds + limit->channels.first;
    for (int32_t k = 0; k < limit->channels.count; k++)
        bounds[k] = abut_min(bounds[k], limit->bound);
}

void abut_limits_add(abut_limits *limits, abut_limit limit, abut_error *err) {
    if (!abut_ok(err)) return;
    limits->items = abut_grow(limits->items, limits->count + 1, sizeof limit, err);
    if (!abut_ok(err)) return;
    limits->items[limits->count++] = limit;
    tighten(limits, &limit);
}

void abut_limits_lift(abut_limits *limits, abut_limit *limit) {
    limit->bound = INFINITY;
    abut_fill(limit->channels.count, INFINITY, limits->bounds + limit->channels.first);
    for (int32_t i = 0; i < limits->count; i++) tighten(limits, &limits->items[i]);
}

/* The components of a link that its law's range applies to. */
static abut_span ranged(const abut_link_set *set) {
    const int32_t width = set->law->kind->components;
    return !set->law->kind->range ? (abut_span){0, 0}
           : width == 1           ? (abut_span){0, 1}
                                  : (abut_span){1, width - 1};
}

static int32_t count_rows(const abut_model *model) {
    int32_t rows = 0;
    for (int32_t i = 0; i < model->output_count; i++)
        if (abut_is_guard(&model->outputs[i])) rows += abut_output_width(model, &model->outputs[i]);
    for (int32_t s = 0; s < model->set_count; s++)
        rows += model->sets[s].count * ranged(&model->sets[s]).count;
    return rows;
}

static void add_guard(abut_limits *self, abut_probe *guards, const abut_drive *drives,
                      const abut_output *guard, abut_error *err) {
    const abut_span rows = {self->dyn->channels + guards->count,
                            abut_output_width(self->dyn->model, guard)};
    abut_probe_output(guards, self->dyn, drives, guard, err);
    abut_limits_add(
        self, (abut_limit){rows, guard->limit, ABUT_FAIL, guard->port.name, guard->reason}, err);
}

/* Each link's rows are scaled by its own range, so that one bound serves the set. */
static void add_range(abut_limits *self, abut_probe *guards, int32_t s, abut_error *err) {
    const abut_link_set *set = &self->dyn->model->sets[s];
    const abut_law *law = set->law;
    abut_span components = ranged(set);
    const abut_span rows = {self->dyn->channels + guards->count, set->count * components.count};
    components.first += self->dyn->offsets[s].component;
    for (int32_t i = 0; i < set->count; i++, components.first += law->kind->components) {
        const double range =
            law->kind->range(abut_column(law->given, law->given->cols > 1 ? i : 0));
        abut_probe_deformation(guards, self->dyn, components, 1 / range, err);
    }
    abut_limits_add(self, (abut_limit){rows, 1, ABUT_WARN, set->port.name, law->kind->beyond_range},
                    err);
}

static void measure_gains(abut_limits *self) {
    const abut_probe *guards = self->guards;
    for (int32_t j = 0; j < guards->count; j++) {
        const abut_entries row = abut_entries_of(guards->rows, j);
        self->gains[j] = sqrt(abut_dot(row.count, row.values, row.values));
        if (row.count > 0)
            self->extent = abut_more(self->extent, abut_row_of(row, row.count - 1) + 1);
    }
    for (int32_t k = 0; k < guards->resultant_count; k++) {
        double *parts = self->gains + guards->resultants[k].first;
        *parts = sqrt(abut_dot(guards->resultants[k].count, parts, parts));
    }
}

abut_limits *abut_limits_new(const abut_dynamics *dyn, const abut_drive *drives, abut_error *err) {
    const abut_model *model = dyn->model;
    const int32_t rows = count_rows(model);
    ABUT_LOCAL abut_limits *self = abut_new(sizeof *self, destroy, err);
    abut_probe *guards = abut_adopt(self, abut_probe_new(dyn, rows, err), err);
    if (!guards) return NULL;
    *self = (abut_limits){.dyn = dyn, .guards = guards, .radius = rows > 0 ? 0 : INFINITY};
    self->bounds = abut_array_in(self, dyn->channels + rows, sizeof(double), err);
    self->gains = abut_array_in(self, rows, sizeof(double), err);
    if (!abut_ok(err)) return NULL;
    abut_fill(dyn->channels + rows, INFINITY, self->bounds);
    for (int32_t i = 0; i < model->output_count; i++)
        if (abut_is_guard(&model->outputs[i]))
            add_guard(self, guards, drives, &model->outputs[i], err);
    for (int32_t s = 0; s < model->set_count; s++)
        if (model->sets[s].law->kind->range) add_range(self, guards, s, err);
    abut_probe_finish(guards, err);
    if (!abut_ok(err)) return NULL;
    measure_gains(self);
    self->centre = abut_array_in(self, self->extent, sizeof(double), err);
    return abut_deliver(self, err);
}

/* Half the radius leaves room for a bulge between the points of a step. */
bool abut_guards_are_clear(const abut_limits *limits, const abut_moment *at) {
    double squared = 0;
#pragma omp simd reduction(+ : squared)
    for (int32_t i = 0; i < limits->extent; i++)
        squared += (at->u[i] - limits->centre[i]) * (at->u[i] - limits->centre[i]);
    return 4 * squared < limits->radius * limits->radius;
}

void abut_read_guards(abut_limits *limits, abut_moment *at) {
    double *values = at->channels + limits->dyn->channels;
    const double *bounds = limits->bounds + limits->dyn->channels;
    abut_read_probe(limits->guards, at, values);
    abut_copy(limits->extent, at->u, limits->centre);
    limits->radius = INFINITY;
    for (int32_t j = 0; j < limits->guards->count; j++) {
        const double margin = bounds[j] - fabs(values[j]);
        limits->radius = abut_min(limits->radius, margin > 0 ? margin / limits->gains[j] : 0);
    }
}

void abut_fail_at_limit(const abut_limit *limit, abut_error *err) {
    abut_fail(err, ABUT_INVALID, "'%s' is over its limit of %g: %s", limit->name, limit->bound,
              limit->reason);
}

bool abut_check_guards(abut_limits *limits, abut_moment *at, abut_error *err) {
    if (!abut_ok(err) || abut_guards_are_clear(limits, at)) return abut_ok(err);
    abut_read_guards(limits, at);
    for (const abut_limit *limit = limits->items; limit < limits->items + limits->count; limit++)
        if (limit->action == ABUT_FAIL &&
            abut_largest(limit->channels.count, at->channels + limit->channels.first) >
                limit->bound)
            abut_fail_at_limit(limit, err);
    return abut_ok(err);
}
