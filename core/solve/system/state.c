#include "solve/system/state.h"

static void destroy(void *object) {
    const abut_state *state = object;
    for (int32_t s = 0; s < state->set_count; s++) {
        abut_release(state->sets[s].deformation);
        abut_release(state->sets[s].memory);
        abut_release(state->sets[s].impacts);
    }
    abut_release(state->sets);
    abut_release(state->u);
    abut_release(state->v);
}

abut_state *abut_state_blank(abut_error *err) { return abut_new(sizeof(abut_state), destroy, err); }

abut_state *abut_state_of(const abut_dynamics *dyn, const abut_moment *at, abut_error *err) {
    ABUT_LOCAL abut_state *state = abut_state_blank(err);
    if (!state) return NULL;
    state->time = at->time;
    state->u = abut_vector(dyn->n, at->u, err);
    state->v = abut_vector(dyn->n, at->v, err);
    state->sets = abut_array(dyn->model->set_count, sizeof *state->sets, err);
    for (int32_t s = 0; s < dyn->model->set_count && abut_ok(err); s++) {
        const abut_link_set *set = &dyn->model->sets[s];
        abut_set_state *own = &state->sets[state->set_count++];
        abut_set_name(own->name, set->port.name, err);
        abut_set_name(own->law, set->law->kind->name, err);
        own->deformation =
            abut_vector(set->port.columns->cols, at->deformation + dyn->offsets[s].component, err);
        own->memory = abut_vector(set->memory->rows, at->memory + dyn->offsets[s].memory, err);
        own->lost = at->totals[s].lost;
        own->viscous = at->viscous[s];
    }
    return abut_deliver(state, err);
}

static abut_matrix *deformation_at(const abut_port *port, const abut_matrix *u, abut_error *err) {
    ABUT_LOCAL abut_matrix *moved = abut_inner(port->columns, u, err);
    return abut_add(1, moved, 1, port->offset, err);
}

abut_state *abut_state_carried(const abut_state *state, const abut_model *model, abut_error *err) {
    ABUT_LOCAL abut_state *carried = abut_state_blank(err);
    if (!carried) return NULL;
    *carried =
        (abut_state){state->time, state->supplied, abut_retain(state->u), abut_retain(state->v)};
    carried->sets = abut_array(model->set_count, sizeof *carried->sets, err);
    for (int32_t s = 0; s < model->set_count && abut_ok(err); s++) {
        const abut_set_state *was = abut_state_of_set(state, model, s);
        if (!was) continue;
        abut_set_state *own = &carried->sets[carried->set_count++];
        *own = *was;
        own->memory = abut_retain(was->memory);
        own->impacts = abut_retain(was->impacts);
        own->deformation = deformation_at(&model->sets[s].port, state->u, err);
    }
    return abut_deliver(carried, err);
}

const abut_set_state *abut_state_of_set(const abut_state *state, const abut_model *model,
                                        int32_t set) {
    const int32_t found = ABUT_FIND(state->sets, state->set_count, model->sets[set].port.name);
    return found < 0 ? NULL : &state->sets[found];
}

/* The motion counts from the model's rest state, so it means nothing about another. */
static bool same_place(const abut_dynamics *dyn, int32_t c, const double *u, double was,
                       double is) {
    const abut_entries row = abut_entries_of(dyn->map, c);
    double size = fabs(dyn->gap[c]);
    for (int32_t k = 0; k < row.count; k++) size += fabs(row.values[k] * u[abut_row_of(row, k)]);
    return fabs(is - was) <= 1e-9 * size;
}

static void restore_set(const abut_set_state *own, const abut_dynamics *dyn, int32_t s,
                        abut_moment *from, const abut_moment *at, abut_error *err) {
    const abut_link_set *set = &dyn->model->sets[s];
    const int32_t first = dyn->offsets[s].component, components = set->port.columns->cols;
    if (!abut_require(strcmp(own->law, set->law->kind->name) == 0, err,
                      "link set '%s' had the law %s, but now has %s", own->name, own->law,
                      set->law->kind->name) ||
        !abut_require(
            own->deformation->rows == components && own->memory->rows == set->memory->rows, err,
            "link set '%s' had %d components and remembered %d numbers, not %d and %d", own->name,
            own->deformation->rows, own->memory->rows, components, set->memory->rows))
        return;
    for (int32_t k = 0; k < components; k++) {
        const double was = own->deformation->values[k], is = at->deformation[first + k];
        (void)abut_require(
            same_place(dyn, first + k, at->u, was, is), err,
            "link set '%s' was deformed by %g, but would now be by %g: the model has "
            "other gaps, coordinates or preload",
            own->name, was, is);
    }
    abut_copy(components, at->deformation + first, from->deformation + first);
    abut_copy(own->memory->rows, own->memory->values, from->memory + dyn->offsets[s].memory);
    from->totals[s].lost = own->lost;
}

void abut_state_restore(const abut_state *state, const abut_dynamics *dyn, abut_moment *from,
                        abut_moment *at, abut_error *err) {
    if (!abut_require(state->u->rows == dyn->n, err, "it had %d DOFs, but the model has %d",
                      state->u->rows, dyn->n))
        return;
    from->time = at->time = at->within = state->time;
    abut_copy(dyn->n, state->u->values, at->u);
    abut_copy(dyn->n, state->v->values, at->v);
    abut_deform(dyn, at);
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        const abut_set_state *own = abut_state_of_set(state, dyn->model, s);
        if (!own) continue;
        restore_set(own, dyn, s, from, at, err);
        at->viscous[s] = own->viscous;
    }
}
