#include "model/diagonalise.h"

#include "base/numbers.h"
#include "model/playback.h"
#include "model/references.h"
#include "model/sampled.h"

#include <stdio.h>

static bool can_join_stiffness(const abut_model *m, int32_t s) {
    const abut_link_set *set = &m->sets[s];
    if (set->law->kind != abut_law_kind_named("spring") || abut_is_sampled(m, s) ||
        strlen(set->port.name) + sizeof ".force" > ABUT_NAME_SIZE)
        return false;
    for (const abut_output *output = m->outputs; output < m->outputs + m->output_count; output++) {
        const bool sums_earlier_sets = output->port.columns->cols > 0 && output->set > s;
        if (output->quantity == ABUT_FORCE && (output->set == s || sums_earlier_sets)) return false;
    }
    return true;
}

/* `pulls` holds B' k, and `held` the forces at rest. */
static void add_total_force(abut_model *m, const char *set_name, const abut_matrix *pulls,
                            const abut_matrix *held, abut_error *err) {
    ABUT_LOCAL abut_matrix *ones = abut_ok(err) ? abut_dense(pulls->cols, 1, err) : NULL;
    if (!ones) return;
    abut_fill(ones->rows, 1, ones->values);
    ABUT_LOCAL abut_matrix *weights = abut_multiply(pulls, ones, err);
    ABUT_LOCAL abut_matrix *total = abut_inner(held, ones, err);
    abut_output output = {.port = {.columns = weights, .offset = total}, .is_default = true};
    snprintf(output.port.name, ABUT_NAME_SIZE, "%.*s.force",
             (int)(ABUT_NAME_SIZE - sizeof ".force"), set_name);
    if (abut_ok(err) && ABUT_FIND(m->outputs, m->output_count, output.port.name) < 0)
        abut_model_add_output(m, output, err);
}

static void join_stiffness(abut_model *m, int32_t s, abut_error *err) {
    abut_link_set *set = &m->sets[s];
    const abut_matrix *map = set->port.columns;
    ABUT_LOCAL abut_matrix *k = abut_rest_tangents(set, err);
    ABUT_LOCAL abut_matrix *held = abut_rest_forces(set, err);
    ABUT_LOCAL abut_matrix *pulls = abut_multiply(map, k, err);
    ABUT_LOCAL abut_matrix *B = abut_transpose(map, err);
    ABUT_LOCAL abut_matrix *stiffness = abut_multiply(pulls, B, err);
    ABUT_LOCAL abut_matrix *resisted = abut_multiply(map, held, err);
    add_total_force(m, set->port.name, pulls, held, err);
    if (!abut_ok(err)) return;
    abut_replace(&m->K, abut_add(1, m->K, 1, stiffness, err));
    abut_replace(&m->standing, abut_add(1, m->standing, -1, resisted, err));
    abut_visit_links(set, abut_release);
    memmove(set, set + 1, (size_t)(--m->set_count - s) * sizeof *set);
    for (int32_t i = 0; i < m->output_count; i++)
        if (m->outputs[i].quantity == ABUT_FORCE && m->outputs[i].set > s) m->outputs[i].set--;
}

/* A rigid mode has no entry of its own to be judged by, so the largest sets a floor. */
static void drop_rounding(const abut_matrix **slot, abut_error *err) {
    ABUT_LOCAL abut_matrix *diagonal = abut_diagonal_of(*slot, err);
    if (!abut_ok(err)) return;
    const double *own = diagonal->values, floor = 1e-15 * abut_largest(diagonal->rows, own);
    for (int32_t j = 0; j < diagonal->rows; j++)
        for (int32_t i = 0; i < j; i++)
            if (fabs(abut_get(*slot, i, j)) > 1e-8 * sqrt(fabs(own[i] * own[j])) + floor) return;
    abut_replace(slot, abut_diagonal(diagonal->rows, own, err));
}

abut_model *abut_model_diagonalised(const abut_model *model, const abut_matrix *modes,
                                    abut_error *err) {
    ABUT_LOCAL abut_model *joined = abut_model_copy(model, err);
    for (int32_t s = model->set_count - 1; s >= 0 && abut_ok(err); s--)
        if (can_join_stiffness(joined, s)) join_stiffness(joined, s, err);
    ABUT_LOCAL abut_model *m = abut_reduce(joined, modes, err);
    if (!m) return NULL;
    drop_rounding(&m->M, err);
    drop_rounding(&m->C, err);
    drop_rounding(&m->K, err);
    return abut_deliver(m, err);
}
