/* Builds an abut_dynamics and its moments. */
#include "solve/system/enforced.h"
#include "solve/system/limits.h"

/* BLAS takes longer to start than a tiny product takes to finish. */
static const abut_matrix *fastest(abut_dynamics *dyn, const abut_matrix *A, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    return abut_adopt(dyn, abut_stored(A) <= 200 ? abut_to_sparse(A, err) : abut_compact(A, err),
                      err);
}

static const abut_matrix *join(abut_dynamics *dyn, int32_t count, const abut_matrix **blocks,
                               abut_error *err) {
    ABUT_LOCAL abut_matrix *whole =
        count > 0 ? abut_hcat(count, blocks, err) : abut_sparse(dyn->n, 0, 0, err);
    return fastest(dyn, whole, err);
}

static void lay_out_links(abut_dynamics *dyn, abut_error *err) {
    const abut_model *model = dyn->model;
    ABUT_LOCAL const abut_matrix **maps = abut_array(model->set_count, sizeof(abut_matrix *), err);
    dyn->offsets = abut_array_in(dyn, model->set_count, sizeof *dyn->offsets, err);
    for (int32_t s = 0; s < model->set_count && abut_ok(err); s++) {
        const abut_link_set *set = &model->sets[s];
        const abut_law_kind *kind = set->law->kind;
        maps[s] = set->port.columns;
        dyn->offsets[s] = dyn->end;
        dyn->end.link += set->count;
        dyn->end.component += set->count * kind->components;
        dyn->end.memory += set->count * kind->memory;
        dyn->end.tangent += set->count * kind->components * kind->components;
        dyn->needs_rates = dyn->needs_rates || kind->viscous;
    }
    dyn->map = join(dyn, model->set_count, maps, err);
    dyn->gap = abut_array_in(dyn, dyn->end.component, sizeof(double), err);
    dyn->stiffness = abut_array_in(dyn, dyn->end.tangent, sizeof(double), err);
    dyn->damping = abut_array_in(dyn, dyn->end.tangent, sizeof(double), err);
    for (int32_t s = 0; s < model->set_count && abut_ok(err); s++) {
        const abut_matrix *gap = model->sets[s].port.offset;
        abut_copy(gap->rows, gap->values, dyn->gap + dyn->offsets[s].component);
    }
}

static abut_matrix *pattern_of(const abut_model *model, abut_drive drive, abut_error *err) {
    if (drive.dofs) return abut_sparse(model->size, 1, 0, err);
    if (!drive.load) {
        (void)abut_require(drive.direction < model->shaking->cols, err,
                           "the ground moves in direction %d, but the model has %d",
                           drive.direction + 1, model->shaking->cols);
        return abut_columns(model->shaking, drive.direction, 1, err);
    }
    const int32_t found = ABUT_FIND(model->loads, model->load_count, drive.load);
    if (!abut_require(found >= 0, err, "the model has no load named '%s'", drive.load)) return NULL;
    return abut_retain(model->loads[found].columns);
}

static void lay_out_drives(abut_dynamics *dyn, const abut_drive *drives, abut_error *err) {
    ABUT_LOCAL const abut_matrix **patterns = abut_array(dyn->drives, sizeof(abut_matrix *), err);
    dyn->signals = abut_array_in(dyn, dyn->drives, sizeof(abut_signal *), err);
    for (int32_t i = 0; i < dyn->drives && abut_ok(err); i++) {
        dyn->reactions += drives[i].dofs != NULL;
        dyn->signals[i] = abut_adopt(dyn, abut_retain(drives[i].signal), err);
        patterns[i] = abut_adopt(patterns, pattern_of(dyn->model, drives[i], err), err);
    }
    dyn->loads = join(dyn, dyn->drives, patterns, err);
    dyn->enforced = abut_adopt(dyn, abut_enforced_new(dyn, drives, err), err);
    dyn->free_map = abut_adopt(dyn, abut_free_rows(dyn->enforced, dyn->map, err), err);
}

/* The row of a moment's state that holds the first force of a link. */
static int32_t force_row(const abut_dynamics *dyn, int32_t set, int32_t link) {
    return 3 * dyn->n + dyn->drives + dyn->offsets[set].component +
           link * dyn->model->sets[set].law->kind->components;
}

int32_t abut_output_width(const abut_model *model, const abut_output *output) {
    if (abut_is_guard(output)) return 0;
    return output->quantity == ABUT_FORCE ? model->sets[output->set].count
                                          : output->port.columns->cols;
}

static void probe_output(abut_dynamics *dyn, const abut_drive *drives, const abut_output *output,
                         int32_t j, int32_t channel, abut_triplets *probe, abut_error *err) {
    if (output->quantity == ABUT_FORCE) {
        abut_triplets_add(probe, force_row(dyn, output->set, j), channel, output->scale, err);
        return;
    }
    const abut_entries weights = abut_entries_of(output->port.columns, j);
    for (int32_t k = 0; k < weights.count; k++)
        abut_triplets_add(probe, (int32_t)output->quantity * dyn->n + abut_row_of(weights, k),
                          channel, weights.values[k], err);
    if (output->quantity == ABUT_DISPLACEMENT) dyn->rest[channel] = output->port.offset->values[j];
    for (int32_t i = 0; output->quantity == ABUT_ACCELERATION && i < dyn->drives; i++)
        if (!drives[i].load)
            abut_triplets_add(probe, 3 * dyn->n + i, channel,
                              abut_get(output->carried, j, drives[i].direction), err);
}

static void lay_out_channels(abut_dynamics *dyn, const abut_drive *drives, abut_error *err) {
    const abut_model *model = dyn->model;
    int32_t linear = model->set_count + dyn->reactions, channel = 0;
    for (int32_t i = 0; i < model->output_count; i++)
        linear += abut_output_width(model, &model->outputs[i]);
    dyn->summaries = ABUT_SUMMARIES * model->set_count;
    dyn->channels = dyn->summaries + linear;
    dyn->rest = abut_array_in(dyn, linear, sizeof(double), err);
    ABUT_LOCAL abut_triplets *probe =
        abut_triplets_new(3 * dyn->n + dyn->drives + dyn->end.component, linear, err);
    if (!abut_ok(err)) return;
    for (; channel < model->set_count; channel++)
        for (int32_t i = 0; i < model->sets[channel].count; i++)
            abut_triplets_add(probe, force_row(dyn, channel, i), channel, 1, err);
    for (int32_t i = 0; i < model->output_count; i++)
        for (int32_t j = 0; j < abut_output_width(model, &model->outputs[i]); j++)
            probe_output(dyn, drives, &model->outputs[i], j, channel++, probe, err);
    dyn->probe = abut_adopt(dyn, abut_triplets_matrix(probe, err), err);
}

abut_dynamics *abut_dynamics_new(const abut_model *model, int32_t drive_count,
                                 const abut_drive *drives, abut_error *err) {
    if (!abut_require(model->size > 0, err, "the model has no DOFs")) return NULL;
    ABUT_LOCAL abut_dynamics *dyn = abut_new(sizeof *dyn, NULL, err);
    if (!dyn) return NULL;
    /* A copy, as a law written in Lua could add to the caller's model during the run. */
    *dyn = (abut_dynamics){abut_adopt(dyn, abut_model_copy(model, err), err), model->size,
                           drive_count};
    if (!abut_ok(err)) return NULL;
    dyn->M = fastest(dyn, model->M, err);
    dyn->C = fastest(dyn, model->C, err);
    dyn->K = fastest(dyn, model->K, err);
    dyn->scratch = abut_array_in(dyn, abut_more(dyn->n, drive_count), sizeof(double), err);
    lay_out_links(dyn, err);
    lay_out_drives(dyn, drives, err);
    lay_out_channels(dyn, drives, err);
    return abut_deliver(dyn, err);
}

bool abut_dynamics_factor_mass(abut_dynamics *dyn, abut_error *err) {
    ABUT_LOCAL abut_matrix *M = dyn->mass ? NULL : abut_free_part(dyn->enforced, dyn->M, 1, err);
    if (M) dyn->mass = abut_adopt(dyn, abut_cholesky(M, err), err);
    if (abut_recover(err, ABUT_SINGULAR))
        abut_fail(err, ABUT_SINGULAR,
                  "DOF %d has no positive mass of its own, which an explicit method needs: "
                  "give it some, or use method = \"generalized_alpha\"",
                  err->index + 1);
    return abut_ok(err);
}

abut_factor *abut_factor_padded_mass(const abut_matrix *M, const abut_enforced *enforced,
                                     abut_error *err) {
    ABUT_LOCAL abut_matrix *trace = abut_diagonal_of(M, err);
    if (!trace) return NULL;
    for (int32_t i = 0; i < trace->rows; i++)
        trace->values[i] = trace->values[i] > 0 ? 1e-11 * trace->values[i] : 1;
    ABUT_LOCAL abut_matrix *added = abut_diagonal(trace->rows, trace->values, err);
    ABUT_LOCAL abut_matrix *padded = abut_add(1, M, 1, added, err);
    ABUT_LOCAL abut_matrix *free = abut_free_part(enforced, padded, 1, err);
    return abut_cholesky(free, err);
}

static double *carve(double **free_space, int32_t count) {
    double *taken = *free_space;
    *free_space += count;
    return taken;
}

abut_moment *abut_moment_new(const abut_dynamics *dyn, abut_error *err) {
    ABUT_LOCAL abut_moment *m = abut_new(sizeof *m, NULL, err);
    if (!m) return NULL;
    const int32_t n = dyn->n, components = dyn->end.component, sets = dyn->model->set_count;
    const int64_t size = 4 * (int64_t)n + dyn->drives + 3 * (int64_t)components + dyn->channels +
                         dyn->end.memory + sets;
    double *space = abut_array_in(m, size, sizeof *space, err);
    m->totals = abut_array_in(m, sets, sizeof *m->totals, err);
    if (!abut_ok(err)) return NULL;
    m->u = carve(&space, n);
    m->v = carve(&space, n);
    m->a = carve(&space, n);
    m->signals = carve(&space, dyn->drives);
    m->force = carve(&space, components);
    m->channels = carve(&space, dyn->channels);
    m->deformation = carve(&space, components);
    m->rate = carve(&space, components);
    m->memory = carve(&space, dyn->end.memory);
    m->net = carve(&space, n);
    m->viscous = carve(&space, sets);
    abut_copy(components, dyn->gap, m->deformation);
    for (int32_t s = 0; s < sets; s++) {
        const abut_matrix *memory = dyn->model->sets[s].memory;
        abut_copy(memory->rows, memory->values, m->memory + dyn->offsets[s].memory);
    }
    return abut_retain(m);
}
