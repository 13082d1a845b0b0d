#include "solve/system/link_blocks.h"

#include "matrix/small/panel.h"
#include "solve/system/link_groups.h"

struct abut_link_blocks {
    const abut_link_groups *groups;
    const abut_matrix *pattern;
    int32_t *
        *slots; /* for each group, the place of each entry of its block, by rows, in the whole */
};

bool abut_links_form_blocks(const abut_dynamics *dyn) {
    const double most_dofs = 100;
    return abut_is_sparse(dyn->free_map) &&
           dyn->end.tangent > (ABUT_MAX_COMPONENTS + 1.0) * dyn->end.component &&
           (double)abut_stored(dyn->free_map) < most_dofs * dyn->end.component;
}

/* With S marking each block's DOFs in a column, it is that of S S' and `linear` together. */
static abut_matrix *pattern_of(const abut_link_groups *self, const abut_matrix *linear,
                               abut_error *err) {
    const int32_t n = self->map->rows;
    ABUT_LOCAL abut_triplets *marks = abut_triplets_new(n, self->count, err);
    for (int32_t b = 0; b < self->count && abut_ok(err); b++)
        for (int32_t i = 0; i < self->items[b].size; i++)
            abut_triplets_add(marks, self->items[b].dofs[i], b, 1, err);
    ABUT_LOCAL abut_matrix *S = abut_triplets_matrix(marks, err);
    ABUT_LOCAL abut_matrix *transposed = abut_transpose(S, err);
    ABUT_LOCAL abut_matrix *links = abut_multiply(S, transposed, err);
    if (!linear || !abut_ok(err)) return abut_deliver(links, err);
    ABUT_LOCAL abut_matrix *own = abut_sparse(n, n, abut_stored(linear), err);
    if (!abut_ok(err)) return NULL;
    memcpy(own->start, linear->start, ((size_t)n + 1) * sizeof *own->start);
    memcpy(own->index, linear->index, (size_t)abut_stored(linear) * sizeof *own->index);
    abut_fill(abut_stored(linear), 1, own->values);
    return abut_add(1, links, 1, own, err);
}

static void find_slots(const abut_matrix *pattern, const abut_link_group *b, int32_t *slots) {
    for (int64_t j = 0; j < b->size; j++)
        for (int32_t i = 0, k = pattern->start[b->dofs[j]]; i < b->size; k++)
            if (pattern->index[k] == b->dofs[i]) slots[j + (int64_t)i++ * b->size] = k;
}

abut_link_blocks *abut_link_blocks_new(const abut_dynamics *dyn, const abut_matrix *linear,
                                       abut_error *err) {
    ABUT_LOCAL abut_link_blocks *self = abut_new(sizeof *self, NULL, err);
    const abut_link_groups *groups =
        abut_adopt(self, abut_link_groups_of(dyn, dyn->free_map, err), err);
    if (!groups) return NULL;
    int64_t room = 0;
    for (int32_t g = 0; g < groups->count; g++)
        room += (int64_t)groups->items[g].size * groups->items[g].size;
    int32_t *space = abut_array_in(self, room, sizeof *space, err);
    self->groups = groups;
    self->slots = abut_array_in(self, groups->count, sizeof *self->slots, err);
    self->pattern = abut_adopt(self, pattern_of(groups, linear, err), err);
    for (int32_t g = 0; g < groups->count && abut_ok(err); g++) {
        self->slots[g] = space;
        space += (int64_t)groups->items[g].size * groups->items[g].size;
        find_slots(self->pattern, &groups->items[g], self->slots[g]);
    }
    return abut_deliver(self, err);
}

/* Fills a group's B, by columns, and the panel with the transpose of D B. */
static ABUT_INLINE void spread(const abut_link_groups *groups, const abut_link_group *group,
                               const double *D, double *restrict B, const abut_panel *forces) {
    const int32_t *start = groups->map->start + group->component, width = group->width;
    const int64_t components = forces->cols;
    abut_fill(components * group->size, 0, B);
    abut_fill(components * forces->rows, 0, forces->values);
    for (int32_t c = 0; c < components; c++) {
        const int32_t first = c - c % width;
        for (int32_t k = start[c]; k < start[c + 1]; k++) {
            const double entry = B[groups->places[k] * components + c] = groups->map->values[k];
            for (int32_t r = first; r < first + width; r++)
                abut_panel_column(forces, r)[groups->places[k]] += D[r * width + c - first] * entry;
        }
    }
}

static int64_t room_for(const abut_link_group *group) {
    return (2LL * group->links * group->width + 1) * abut_padded(group->size);
}

ABUT_VECTORISED static void add_block(const abut_link_groups *groups, const abut_link_group *group,
                                      const int32_t *slots, const double *tangents, double *scratch,
                                      double *values) {
    const abut_panel forces = {abut_padded(group->size), group->links * group->width, scratch};
    double *row = abut_panel_column(&forces, forces.cols), *B = row + forces.rows;
    spread(groups, group, tangents + group->tangent, B, &forces);
    for (int64_t i = 0; i < group->size; i++) {
        abut_panel_product(&forces, B + i * forces.cols, row);
        for (int32_t j = 0; j < group->size; j++) values[*slots++] += row[j];
    }
}

abut_matrix *abut_link_blocks_sum(const abut_link_blocks *blocks, const abut_matrix *A,
                                  const double *tangents, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    const abut_link_groups *groups = blocks->groups;
    const abut_matrix *pattern = blocks->pattern;
    const int32_t n = pattern->rows;
    const int64_t stored = abut_stored(pattern);
    int64_t room = 0;
    for (int32_t g = 0; g < groups->count; g++)
        if (room_for(&groups->items[g]) > room) room = room_for(&groups->items[g]);
    ABUT_LOCAL abut_matrix *sum = abut_sparse(n, n, stored, err);
    ABUT_LOCAL double *scratch = abut_array(room, sizeof *scratch, err);
    if (!abut_ok(err)) return NULL;
    memcpy(sum->start, pattern->start, ((size_t)n + 1) * sizeof *sum->start);
    memcpy(sum->index, pattern->index, (size_t)stored * sizeof *sum->index);
    abut_fill(stored, 0, sum->values);
    for (int32_t j = 0; A && j < n; j++)
        for (int32_t own = A->start[j], k = sum->start[j];
             own < A->start[j + 1] && k < sum->start[j + 1]; k++)
            if (sum->index[k] == A->index[own]) sum->values[k] = A->values[own++];
    for (int32_t b = 0; b < groups->count; b++)
        add_block(groups, &groups->items[b], blocks->slots[b], tangents, scratch, sum->values);
    return abut_retain(sum);
}
