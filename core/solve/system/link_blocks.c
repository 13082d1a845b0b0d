#include "solve/system/link_blocks.h"

enum { LANES = 4 }; /* rows are padded to whole vectors */

typedef struct {
    int32_t component, tangent, width, links; /* where its links begin, and what they are */
    int32_t size, *dofs;                      /* ascending */
    int32_t *slots;                           /* of each entry, by rows, in the whole */
} block;

struct abut_link_blocks {
    const abut_matrix *map, *pattern;
    int32_t count, largest, widest;
    block *items;
    int32_t *places; /* of each entry of the map, among its block's DOFs */
};

bool abut_links_form_blocks(const abut_dynamics *dyn) {
    const double most_dofs = 100;
    return abut_is_sparse(dyn->free_map) &&
           dyn->end.tangent > (ABUT_MAX_COMPONENTS + 1.0) * dyn->end.component &&
           (double)abut_stored(dyn->free_map) < most_dofs * dyn->end.component;
}

/* `owners` holds the last block that each DOF was in, counted from 1. */
static bool belongs(const abut_link_blocks *self, int32_t component, int32_t width,
                    const int32_t *owners) {
    const int32_t *start = self->map->start + component;
    int32_t shared = 0;
    for (int32_t k = start[0]; k < start[width]; k++)
        shared += owners[self->map->index[k]] == self->count;
    return 10 * shared >= 9 * (start[width] - start[0]);
}

static void group_links(abut_link_blocks *self, const abut_dynamics *dyn, int32_t *owners) {
    for (int32_t s = 0, c = 0, t = 0; s < dyn->model->set_count; s++) {
        const int32_t width = dyn->model->sets[s].law->kind->components;
        self->widest = abut_more(self->widest, width);
        for (int32_t i = 0; i < dyn->model->sets[s].count; i++, c += width, t += width * width) {
            if (i == 0 || !belongs(self, c, width, owners))
                self->items[self->count++] = (block){c, t, width};
            block *last = &self->items[self->count - 1];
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

static void list_dofs(const abut_link_blocks *self, block *b) {
    const abut_matrix *map = self->map;
    const int32_t first = map->start[b->component];
    const int32_t end = map->start[b->component + b->links * b->width];
    for (int32_t k = first, listed = 0; k < end && listed < b->size; k++) {
        const int32_t at = place_of(map->index[k], b->dofs, listed);
        if (at < listed && b->dofs[at] == map->index[k]) continue;
        memmove(b->dofs + at + 1, b->dofs + at, (size_t)(listed++ - at) * sizeof *b->dofs);
        b->dofs[at] = map->index[k];
    }
    for (int32_t k = first; k < end; k++)
        self->places[k] = place_of(map->index[k], b->dofs, b->size);
}

/* With S marking each block's DOFs in a column, it is that of S S' and `linear` together. */
static abut_matrix *pattern_of(const abut_link_blocks *self, const abut_matrix *linear,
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

static void find_slots(const abut_matrix *pattern, const block *b) {
    for (int64_t j = 0; j < b->size; j++)
        for (int32_t i = 0, k = pattern->start[b->dofs[j]]; i < b->size; k++)
            if (pattern->index[k] == b->dofs[i]) b->slots[j + (int64_t)i++ * b->size] = k;
}

abut_link_blocks *abut_link_blocks_new(const abut_dynamics *dyn, const abut_matrix *linear,
                                       abut_error *err) {
    ABUT_LOCAL abut_link_blocks *self = abut_new(sizeof *self, NULL, err);
    ABUT_LOCAL int32_t *owners = abut_array(dyn->n, sizeof *owners, err);
    if (!abut_ok(err)) return NULL;
    self->map = dyn->free_map;
    self->items = abut_array_in(self, dyn->end.link, sizeof(block), err);
    self->places = abut_array_in(self, abut_stored(self->map), sizeof(int32_t), err);
    if (!abut_ok(err)) return NULL;
    group_links(self, dyn, owners);
    int64_t room = 0;
    for (const block *b = self->items; b < self->items + self->count; b++)
        room += b->size * (b->size + 1LL);
    int32_t *space = abut_array_in(self, room, sizeof *space, err);
    for (block *b = self->items; space && b < self->items + self->count; b++) {
        b->dofs = space;
        b->slots = space + b->size;
        space += b->size * (b->size + 1LL);
        self->largest = abut_more(self->largest, b->size);
        list_dofs(self, b);
    }
    self->pattern = abut_adopt(self, pattern_of(self, linear, err), err);
    for (int32_t b = 0; b < self->count && abut_ok(err); b++)
        find_slots(self->pattern, &self->items[b]);
    return abut_deliver(self, err);
}

/* sum += B' D B for one link. `weighted` is room for D B. */
static ABUT_INLINE void add_link(const abut_link_blocks *self, const int32_t *start, int64_t width,
                                 int64_t stride, const double *D, double *restrict weighted,
                                 double *restrict sum) {
    const double *B = self->map->values;
    abut_fill(width * stride, 0, weighted);
    for (int64_t c = 0; c < width; c++)
        for (int32_t k = start[c]; k < start[c + 1]; k++)
            for (int64_t r = 0; r < width; r++)
                weighted[r * stride + self->places[k]] += D[r * width + c] * B[k];
    for (int64_t c = 0; c < width; c++)
        for (int32_t k = start[c]; k < start[c + 1]; k++) {
            double *row = sum + self->places[k] * stride;
            for (int64_t j = 0; j < stride; j += LANES)
                abut_axpy(LANES, B[k], weighted + c * stride + j, row + j);
        }
}

ABUT_VECTORISED static void add_block(const abut_link_blocks *self, const block *b,
                                      const double *tangents, double *scratch, double *values) {
    const int64_t stride = (b->size + LANES - 1LL) / LANES * LANES, width = b->width;
    double *sum = scratch + width * stride;
    abut_fill(b->size * stride, 0, sum);
    for (int64_t i = 0; i < b->links; i++)
        add_link(self, self->map->start + b->component + i * width, width, stride,
                 tangents + b->tangent + i * width * width, scratch, sum);
    for (int64_t i = 0; i < b->size; i++)
        for (int64_t j = 0; j < b->size; j++)
            values[b->slots[i * b->size + j]] += sum[i * stride + j];
}

abut_matrix *abut_link_blocks_sum(const abut_link_blocks *blocks, const abut_matrix *A,
                                  const double *tangents, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    const abut_matrix *pattern = blocks->pattern;
    const int32_t n = pattern->rows;
    const int64_t stored = abut_stored(pattern), side = blocks->largest + LANES;
    ABUT_LOCAL abut_matrix *sum = abut_sparse(n, n, stored, err);
    ABUT_LOCAL double *scratch = abut_array(side * (side + blocks->widest), sizeof *scratch, err);
    if (!abut_ok(err)) return NULL;
    memcpy(sum->start, pattern->start, ((size_t)n + 1) * sizeof *sum->start);
    memcpy(sum->index, pattern->index, (size_t)stored * sizeof *sum->index);
    abut_fill(stored, 0, sum->values);
    for (int32_t j = 0; A && j < n; j++)
        for (int32_t own = A->start[j], k = sum->start[j];
             own < A->start[j + 1] && k < sum->start[j + 1]; k++)
            if (sum->index[k] == A->index[own]) sum->values[k] = A->values[own++];
    for (int32_t b = 0; b < blocks->count; b++)
        add_block(blocks, &blocks->items[b], tangents, scratch, sum->values);
    return abut_retain(sum);
}
