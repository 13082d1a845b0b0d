#include "solve/system/dynamics.h"

#include "matrix/product.h"
#include "solve/system/elements.h"
#include "solve/system/enforced.h"
#include "solve/system/link_blocks.h"
#include "solve/system/probe.h"

static void recall_states(const abut_dynamics *dyn, int32_t set, const abut_moment *from,
                          abut_moment *at) {
    const abut_link_set *links = &dyn->model->sets[set];
    const int64_t states = links->law->kind->states, memory = links->law->kind->memory;
    for (int64_t i = 0; states > 0 && i < links->count; i++)
        abut_copy(states, from->memory + dyn->offsets[set].memory + i * memory,
                  at->z + dyn->offsets[set].state + i * states);
}

void abut_recall_states(const abut_dynamics *dyn, const abut_moment *from, abut_moment *at) {
    for (int32_t s = 0; s < dyn->model->set_count; s++) recall_states(dyn, s, from, at);
}

void abut_stay(const abut_dynamics *dyn, const abut_moment *from, abut_moment *at) {
    at->time = from->time;
    abut_copy(3 * (int64_t)dyn->n, from->u, at->u);
    abut_recall_states(dyn, from, at);
}

abut_links abut_links_of(const abut_dynamics *dyn, int32_t set, const abut_moment *from,
                         const abut_moment *at, bool tangents) {
    const abut_link_set *links = &dyn->model->sets[set];
    const abut_set_offsets place = dyn->offsets[set];
    const bool continuous = dyn->pace == ABUT_CONTINUOUS;
    const double dt = dyn->pace == ABUT_SLOWLY ? 0 : at->time - from->time;
    /* In a step of no length the states are given too, or they would relax as in a slow one. */
    const bool given =
        links->law->kind->states > 0 && (continuous || (dyn->pace == ABUT_STEPWISE && dt == 0));
    return (abut_links){.count = links->count,
                        .area = links->area ? links->area->values : NULL,
                        .deformation = at->deformation + place.component,
                        .rate = at->rate + place.component,
                        .before = from->deformation + place.component,
                        .remembered = from->memory + place.memory,
                        .force = at->force + place.component,
                        .memory = at->memory + place.memory,
                        .stiffness = tangents ? dyn->stiffness + place.tangent : NULL,
                        .damping = tangents ? dyn->damping + place.tangent : NULL,
                        .dt = dt,
                        .state = given ? (continuous ? at : from)->z + place.state : NULL,
                        .slope = given ? at->slope + place.state : NULL,
                        .smooth = continuous};
}

void abut_read_signals(const abut_dynamics *dyn, abut_moment *at) {
    for (int32_t i = 0; i < dyn->drives; i++)
        at->signals[i] = abut_signal_at(dyn->signals[i], at->time, at->within);
    if (dyn->enforced) abut_enforce_motion(dyn->enforced, at);
}

void abut_deform(const abut_dynamics *dyn, abut_moment *at) {
    abut_gather(dyn->map, at->u, at->deformation);
    abut_axpy(dyn->end.component, 1, dyn->gap, at->deformation);
    if (dyn->viscous || dyn->pace == ABUT_CONTINUOUS) abut_gather(dyn->map, at->v, at->rate);
}

void abut_respond(const abut_dynamics *dyn, int32_t set, const abut_moment *from, abut_moment *at,
                  bool tangents, abut_error *err) {
    const abut_law *law = dyn->model->sets[set].law;
    abut_links links = abut_links_of(dyn, set, from, at, tangents);
    abut_law_evaluate(law, &links, err);
    at->totals[set] = links.totals;
    at->totals[set].lost += from->totals[set].lost;
    if (dyn->pace != ABUT_CONTINUOUS) recall_states(dyn, set, at, at);
}

void abut_read_margins(const abut_dynamics *dyn, const abut_moment *from, abut_moment *at) {
    for (int32_t s = 0; dyn->end.margin > 0 && s < dyn->model->set_count; s++) {
        const abut_law *law = dyn->model->sets[s].law;
        if (!law->kind->margin) continue;
        const abut_links links = abut_links_of(dyn, s, from, at, false);
        abut_law_margins(law, &links, at->margins + dyn->offsets[s].margin);
    }
}

void abut_linear_forces(abut_dynamics *dyn, const abut_matrix *K, abut_moment *at) {
    const int32_t n = dyn->n;
    const double *standing = dyn->model->standing->values;
    double *net = at->net, *resisted = dyn->scratch;
    at->damping_power = abut_quadratic(dyn->C, at->v, resisted);
    for (int32_t i = 0; i < n; i++) net[i] = standing[i] - resisted[i];
    abut_apply(K, at->u, resisted);
    abut_axpy(n, -1, resisted, net);
    abut_scatter(dyn->loads, 1, at->signals, net);

    if (dyn->drag) {
        const double rate = abut_signal_at(dyn->drag, at->time, at->within);
        at->damping_power += rate * abut_quadratic(dyn->M, at->v, resisted);
        abut_axpy(n, -rate, resisted, net);
    }
    dyn->evaluations++;
}

void abut_balance(abut_dynamics *dyn, abut_moment *at) {
    abut_linear_forces(dyn, dyn->K, at);
    abut_scatter(dyn->map, -1, at->force, at->net);
}

void abut_accelerate(abut_dynamics *dyn, abut_moment *at, abut_error *err) {
    abut_copy(dyn->n, at->net, at->a);
    if (dyn->enforced) abut_enforce_acceleration(dyn->enforced, at);
    abut_solve_in_place(dyn->mass, at->a, 1, err);
    dyn->solving += dyn->mass->solve_flops;
}

void abut_observe(const abut_dynamics *dyn, abut_moment *at) {
    abut_read_probe(dyn->probe, at, at->channels + dyn->summaries);
    abut_gather(dyn->loads, at->v, dyn->scratch);
    at->input_power = abut_dot(dyn->drives, at->signals, dyn->scratch);
    if (dyn->enforced) abut_observe_reactions(dyn, at);
}

void abut_forces(abut_dynamics *dyn, const abut_moment *from, abut_moment *at, bool tangents,
                 abut_error *err) {
    abut_read_signals(dyn, at);
    if (dyn->elements && !tangents && dyn->pace != ABUT_CONTINUOUS) {
        abut_element_forces(dyn, from, at, err);
        return;
    }
    abut_deform(dyn, at);
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        abut_respond(dyn, s, from, at, tangents, err);
    abut_balance(dyn, at);
}

void abut_stiffest(const abut_dynamics *dyn, const abut_moment *from, const abut_moment *at,
                   abut_error *err) {
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        abut_links links = abut_links_of(dyn, s, from, at, true);
        /* Rate states are stiffest when they have no time to relax. */
        links.dt = links.dt > 0 ? links.dt : 1e-9;
        links.state = NULL;
        abut_law_stiffest(dyn->model->sets[s].law, &links, err);
    }
}

static abut_matrix *block_diagonal(const abut_dynamics *dyn, const double *tangents,
                                   abut_error *err) {
    ABUT_LOCAL abut_triplets *D = abut_triplets_new(dyn->end.component, dyn->end.component, err);
    for (int32_t s = 0, corner = 0; s < dyn->model->set_count; s++) {
        const int32_t width = dyn->model->sets[s].law->kind->components;
        for (int32_t link = 0; link < dyn->model->sets[s].count; link++, corner += width)
            for (int32_t k = 0; k < width * width; k++, tangents++)
                if (*tangents != 0)
                    abut_triplets_add(D, corner + k / width, corner + k % width, *tangents, err);
    }
    return abut_triplets_matrix(D, err);
}

/* Only the components with a tangent enter the product, which matters when B is dense. */
abut_matrix *abut_link_matrix(const abut_dynamics *dyn, const double *tangents, abut_error *err) {
    if (abut_ok(err) && abut_links_form_blocks(dyn)) {
        ABUT_LOCAL abut_link_blocks *blocks = abut_link_blocks_new(dyn, NULL, err);
        return abut_link_blocks_sum(blocks, NULL, tangents, err);
    }
    ABUT_LOCAL abut_matrix *D = block_diagonal(dyn, tangents, err);
    ABUT_LOCAL bool *marks = abut_array(dyn->end.component, sizeof *marks, err);
    if (!abut_ok(err)) return NULL;
    abut_mark_rows(D, marks);
    ABUT_LOCAL abut_indices *acting = abut_indices_where(D->rows, marks, true, err);
    ABUT_LOCAL abut_matrix *rows = abut_submatrix(D, acting, NULL, err);
    ABUT_LOCAL abut_matrix *cols = abut_transpose(rows, err);
    ABUT_LOCAL abut_matrix *weighted = abut_multiply(dyn->free_map, cols, err);
    ABUT_LOCAL abut_matrix *right = abut_transpose(weighted, err);
    ABUT_LOCAL abut_matrix *left = abut_submatrix(dyn->free_map, NULL, acting, err);
    return abut_multiply(left, right, err);
}
