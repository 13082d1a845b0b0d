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
        dyn->end.state += set->count * kind->states;
        dyn->end.margin += kind->margin ? set->count : 0;
        dyn->viscous = dyn->viscous || kind->viscous || kind->states > 0;
    }
    dyn->map = join(dyn, model->set_count, maps, err);
    dyn->gap = abut_array_in(dyn, dyn->end.component, sizeof(double), err);
    dyn->areas = abut_array_in(dyn, model->set_count, sizeof(double), err);
    dyn->stiffness = abut_array_in(dyn, dyn->end.tangent, sizeof(double), err);
    dyn->damping = abut_array_in(dyn, dyn->end.tangent, sizeof(double), err);
    for (int32_t s = 0; s < model->set_count && abut_ok(err); s++) {
        const abut_matrix *gap = model->sets[s].port.offset;
        const abut_matrix *area = model->sets[s].area;
        abut_copy(gap->rows, gap->values, dyn->gap + dyn->offsets[s].component);
        for (int32_t i = 0; i < model->sets[s].count; i++)
            dyn->areas[s] += area ? area->values[i] : 1;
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

static void lay_out_channels(abut_dynamics *dyn, const abut_drive *drives, abut_error *err) {
    if (!abut_ok(err)) return;
    dyn->summaries = ABUT_SUMMARIES * dyn->model->set_count;
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        dyn->offsets[s].fraction =
            dyn->model->sets[s].area ? dyn->summaries++ : ABUT_SUMMARIES * s + ABUT_CONTACT_AREA;
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        if (dyn->model->sets[s].law->kind->gauge) dyn->offsets[s].gauge = dyn->summaries++;
    dyn->probe = abut_adopt(dyn, abut_recorded_probe(dyn, drives, err), err);
    if (!abut_ok(err)) return;
    dyn->channels = dyn->summaries + dyn->probe->count + dyn->reactions;
    dyn->limits = abut_adopt(dyn, abut_limits_new(dyn, drives, err), err);
    if (abut_ok(err)) dyn->guard_rows = dyn->limits->guards->count;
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
                         dyn->guard_rows + dyn->end.margin + dyn->end.memory +
                         2 * (int64_t)dyn->end.state + sets;
    double *space = abut_array_in(m, size, sizeof *space, err);
    m->totals = abut_array_in(m, sets, sizeof *m->totals, err);
    if (!abut_ok(err)) return NULL;
    m->z = carve(&space, dyn->end.state);
    m->u = carve(&space, n);
    m->v = carve(&space, n);
    m->a = carve(&space, n);
    m->signals = carve(&space, dyn->drives);
    m->force = carve(&space, components);
    m->channels = carve(&space, dyn->channels + dyn->guard_rows);
    m->deformation = carve(&space, components);
    m->rate = carve(&space, components);
    m->margins = carve(&space, dyn->end.margin);
    m->memory = carve(&space, dyn->end.memory);
    m->slope = carve(&space, dyn->end.state);
    m->net = carve(&space, n);
    m->viscous = carve(&space, sets);
    abut_copy(components, dyn->gap, m->deformation);
    for (int32_t s = 0; s < sets; s++) {
        const abut_matrix *memory = dyn->model->sets[s].memory;
        abut_copy(memory->rows, memory->values, m->memory + dyn->offsets[s].memory);
    }
    abut_recall_states(dyn, m, m);
    return abut_retain(m);
}
