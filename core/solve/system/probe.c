#include "solve/system/probe.h"

static void destroy(void *probe) { abut_release(((abut_probe *)probe)->entries); }

abut_probe *abut_probe_new(const abut_dynamics *dyn, int32_t room, abut_error *err) {
    ABUT_LOCAL abut_probe *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    self->rest = abut_array_in(self, room, sizeof(double), err);
    self->resultants = abut_array_in(self, room / 2, sizeof(abut_span), err);
    self->entries = abut_triplets_new(3 * dyn->n + dyn->drives + dyn->end.component, room, err);
    return abut_deliver(self, err);
}

void abut_probe_finish(abut_probe *probe, abut_error *err) {
    if (!abut_ok(err)) return;
    probe->rows = abut_adopt(probe, abut_triplets_matrix(probe->entries, err), err);
    probe->slices = abut_slices_in(probe, probe->rows, err);
    abut_replace(&probe->entries, NULL);
    probe->has_rest = abut_largest(probe->count, probe->rest) > 0;
}

static bool reads_each_link(const abut_output *output) {
    return output->quantity == ABUT_FORCE && output->port.columns->cols == 0;
}

int32_t abut_output_width(const abut_model *model, const abut_output *output) {
    return reads_each_link(output) ? model->sets[output->set].count : output->port.columns->cols;
}

/* These two add to the value that is being made. */
static void weigh_force(abut_probe *self, const abut_dynamics *dyn, int32_t set, int32_t link,
                        double weight, abut_error *err) {
    const int32_t component =
        dyn->offsets[set].component + link * dyn->model->sets[set].law->kind->components;
    abut_triplets_add(self->entries, 3 * dyn->n + dyn->drives + component, self->count, weight,
                      err);
}

static void weigh(abut_probe *self, int32_t first_row, abut_entries weights, double scale,
                  abut_error *err) {
    for (int32_t k = 0; k < weights.count; k++)
        abut_triplets_add(self->entries, first_row + abut_row_of(weights, k), self->count,
                          scale * weights.values[k], err);
}

void abut_probe_output(abut_probe *probe, const abut_dynamics *dyn, const abut_drive *drives,
                       const abut_output *output, abut_error *err) {
    const int32_t width = abut_output_width(dyn->model, output);
    const bool summed = output->quantity == ABUT_FORCE && !reads_each_link(output);
    const abut_matrix *weights =
        summed ? abut_force_weights(dyn->model, output) : output->port.columns;
    (void)abut_require(weights, err, "output '%s' sums the forces of links that have changed since",
                       output->port.name);
    const int32_t first_row = (int32_t)output->quantity * dyn->n + (summed ? dyn->drives : 0);
    for (int32_t j = 0; j < width && abut_ok(err); j++, probe->count++) {
        if (reads_each_link(output)) {
            weigh_force(probe, dyn, output->set, j, output->scale, err);
            continue;
        }
        if (output->resultant > 1 && j % output->resultant == 0)
            probe->resultants[probe->resultant_count++] =
                (abut_span){probe->count, output->resultant};
        weigh(probe, first_row, abut_entries_of(weights, j), 1, err);
        if (output->quantity == ABUT_DISPLACEMENT)
            probe->rest[probe->count] = output->port.offset->values[j];
        for (int32_t i = 0; output->quantity == ABUT_ACCELERATION && i < dyn->drives; i++)
            if (!drives[i].load)
                abut_triplets_add(probe->entries, 3 * dyn->n + i, probe->count,
                                  abut_get(output->carried, j, drives[i].direction), err);
    }
}

void abut_probe_deformation(abut_probe *probe, const abut_dynamics *dyn, abut_span components,
                            double scale, abut_error *err) {
    if (!abut_ok(err)) return;
    if (components.count > 1)
        probe->resultants[probe->resultant_count++] = (abut_span){probe->count, components.count};
    for (int32_t c = components.first; c < components.first + components.count; c++) {
        weigh(probe, 0, abut_entries_of(dyn->map, c), scale, err);
        probe->rest[probe->count++] = scale * dyn->gap[c];
    }
}

abut_probe *abut_recorded_probe(const abut_dynamics *dyn, const abut_drive *drives,
                                abut_error *err) {
    const abut_model *model = dyn->model;
    int32_t count = model->set_count;
    for (int32_t i = 0; i < model->output_count; i++)
        if (!abut_is_guard(&model->outputs[i]))
            count += abut_output_width(model, &model->outputs[i]);
    ABUT_LOCAL abut_probe *self = abut_probe_new(dyn, count, err);
    if (!self) return NULL;
    for (int32_t s = 0; s < model->set_count; s++, self->count++)
        for (int32_t i = 0; i < model->sets[s].count; i++) weigh_force(self, dyn, s, i, 1, err);
    for (int32_t i = 0; i < model->output_count; i++)
        if (!abut_is_guard(&model->outputs[i]))
            abut_probe_output(self, dyn, drives, &model->outputs[i], err);
    abut_probe_finish(self, err);
    return abut_deliver(self, err);
}

static bool is_in_resultant(const abut_probe *probe, int32_t value) {
    for (const abut_span *span = probe->resultants;
         span < probe->resultants + probe->resultant_count; span++)
        if (value >= span->first && value < span->first + span->count) return true;
    return false;
}

/* Whether each entry of one column is in another. */
static bool is_within(abut_entries entries, const abut_matrix *matrix, int32_t column) {
    for (int32_t k = 0; k < entries.count; k++) {
        const int32_t row = abut_row_of(entries, k);
        if (entries.values[k] != (row < matrix->rows ? abut_get(matrix, row, column) : 0))
            return false;
    }
    return true;
}

int32_t abut_find_deformation(const abut_probe *probe, const abut_dynamics *dyn,
                              int32_t component) {
    for (int32_t j = 0; j < probe->count; j++)
        if (probe->rest[j] == dyn->gap[component] &&
            is_within(abut_entries_of(probe->rows, j), dyn->map, component) &&
            is_within(abut_entries_of(dyn->map, component), probe->rows, j) &&
            !is_in_resultant(probe, j))
            return j;
    return -1;
}

static ABUT_INLINE void take_resultant(int32_t count, double *parts) {
    double squared = parts[0] * parts[0];
    for (int32_t i = 1; i < count; i++) {
        squared += parts[i] * parts[i];
        parts[i] = 0;
    }
    parts[0] = sqrt(squared);
}

ABUT_VECTORISED static void read_values(const abut_probe *probe, const double *state,
                                        double *values) {
    abut_slices_product(&probe->slices, state, values);
    if (probe->has_rest) abut_axpy(probe->count, 1, probe->rest, values);
    for (int32_t k = 0; k < probe->resultant_count; k++) {
        const abut_span parts = probe->resultants[k];
        if (parts.count == 2) /* unrolled */
            take_resultant(2, values + parts.first);
        else
            take_resultant(parts.count, values + parts.first);
    }
}

void abut_read_probe(const abut_probe *probe, const abut_moment *at, double *values) {
    read_values(probe, at->u, values);
}
