#include "solve/system/link_groups.h"

/* `owners` holds the last group that each DOF was in, counted from 1. */
static bool belongs(const abut_link_groups *self, int32_t component, int32_t width,
                    const int32_t *owners) {
    const int32_t *start = self->map->start + component;
    int32_t shared = 0;
    for (int32_t k = start[0]; k < start[width]; k++)
        shared += owners[self->map->index[k]] == self->count;
    return 10 * shared >= 9 * (start[width] - start[0]);
}

static void group_links(abut_link_groups *self, const abut_dynamics *dyn, int32_t *owners) {
    for (int32_t s = 0, c = 0, t = 0; s < dyn->model->set_count; s++) {
        const int32_t width = dyn->model->sets[s].law->kind->components;
        for (int32_t i = 0; i < dyn->model->sets[s].count; i++, c += width, t += width * width) {
            if (i == 0 || !belongs(self, c, width, owners))
                self->items[self->count++] = (abut_link_group){s, i, 0, c, t, width};
            abut_link_group *last = &self->items[self->count - 1];
            last->links++;
            for (int32_t k = self->map->start[c]; k < self->map->start[c + width]; k++) {
                last->size += owners[self->map->index[k]] != self->count;
                owners[self->map->index[k]] = self->count;
            }
        }
    }
}

/* The first of some ascending numbers that is not below the one wanted. */
static int32_t place_of(int32_t wanted, const int32_t *numbers, int32_t count) {
    int32_t low = 0;
    while (low < count) {
        const int32_t middle = (low + count) / 2;
        if (numbers[middle] < wanted)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

static void list_dofs(const abut_link_groups *self, abut_link_group *group) {
    const abut_matrix *map = self->map;
    const int32_t first = map->start[group->component];
    const int32_t end = map->start[group->component + group->links * group->width];
    for (int32_t k = first, listed = 0; k < end && listed < group->size; k++) {
        const int32_t at = place_of(map->index[k], group->dofs, listed);
        if (at < listed && group->dofs[at] == map->index[k]) continue;
        memmove(group->dofs + at + 1, group->dofs + at,
                (size_t)(listed++ - at) * sizeof *group->dofs);
        group->dofs[at] = map->index[k];
    }
    for (int32_t k = first; k < end; k++)
        self->places[k] = place_of(map->index[k], group->dofs, group->size);
}

abut_link_groups *abut_link_groups_of(const abut_dynamics *dyn, const abut_matrix *map,
                                      abut_error *err) {
    ABUT_LOCAL abut_link_groups *self = abut_new(sizeof *self, NULL, err);
    ABUT_LOCAL int32_t *owners = abut_array(dyn->n, sizeof *owners, err);
    if (!abut_ok(err)) return NULL;
    self->map = map;
    self->items = abut_array_in(self, dyn->end.link, sizeof *self->items, err);
    self->places = abut_array_in(self, abut_stored(map), sizeof *self->places, err);
    if (!abut_ok(err)) return NULL;
    group_links(self, dyn, owners);
    int64_t room = 0;
    for (int32_t g = 0; g < self->count; g++) room += self->items[g].size;
    int32_t *space = abut_array_in(self, room, sizeof *space, err);
    for (int32_t g = 0; space && g < self->count; space += self->items[g++].size) {
        self->items[g].dofs = space;
        list_dofs(self, &self->items[g]);
    }
    return abut_deliver(self, err);
}
