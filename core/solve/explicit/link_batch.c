#include "solve/explicit/link_batch.h"

#include "law/kit/one.h"

/* A link's rows are taken up to three at a time, which is as many sums as stay in registers. */
enum { BATCH = 2 * ABUT_LANES, ROWS = 3 };

/* Some links, side by side. */
typedef struct {
    int32_t count, remembers;
    const int32_t *links;
    double area[BATCH];
    double *restrict moved, *restrict deformation, *restrict before, *restrict force;
} packed_links;

abut_link_batch *abut_link_batch_new(const abut_dynamics *dyn, const double *reference,
                                     abut_error *err) {
    ABUT_LOCAL abut_link_batch *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    int32_t memory = 0, stride = 0, width = 0;
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        memory = abut_more(memory, dyn->model->sets[s].law->kind->memory);
        width = abut_more(width, dyn->model->sets[s].law->kind->components);
        stride = abut_more(stride, (int32_t)dyn->model->sets[s].law->stride);
    }
    *self = (abut_link_batch){dyn, abut_panel_in(self, 1, &dyn->map, err), reference};
    self->u = abut_lanes_in(self, dyn->n, err);
    self->excess = abut_lanes_in(self, dyn->n, err);
    self->remembered = abut_lanes_in(self, (int64_t)BATCH * memory, err);
    self->memory = abut_lanes_in(self, (int64_t)BATCH * memory, err);
    double **const rows[] = {&self->moved, &self->deformation, &self->before, &self->force,
                             &self->still};
    for (int32_t k = 0; k < ABUT_COUNT(rows); k++)
        *rows[k] = abut_lanes_in(self, (int64_t)BATCH * width, err);
    self->constants = abut_array_in(self, BATCH, (size_t)stride, err);
    return abut_deliver(self, err);
}

/* y = B x, for a few rows. */
static ABUT_INLINE void gather(int64_t length, int32_t width, const double *restrict B,
                               const double *restrict x, double *restrict y) {
    double sums[ROWS][ABUT_LANES];
    ABUT_EACH_LANE(c, width, i) sums[c][i] = 0;
    for (int64_t j = 0; j < length; j += ABUT_LANES)
        ABUT_EACH_LANE(c, width, i) sums[c][i] += B[c * length + j + i] * x[j + i];
    for (int32_t c = 0; c < width; c++)
        y[c] = ((sums[c][0] + sums[c][4]) + (sums[c][1] + sums[c][5])) +
               ((sums[c][2] + sums[c][6]) + (sums[c][3] + sums[c][7]));
}

/* y += B' x */
static ABUT_INLINE void scatter(int64_t length, int32_t width, const double *restrict B,
                                const double x[ROWS], double *restrict y) {
    for (int64_t j = 0; j < length; j += ABUT_LANES) ABUT_EACH_LANE(v, 1, i) {
            double sum = B[j + i] * x[0];
            if (width > 1) sum += B[length + j + i] * x[1];
            if (width > 2) sum += B[2 * length + j + i] * x[2];
            y[j + i] += sum;
        }
}

/* Not memcpy, whose call would cost more than a link's memory does. */
static ABUT_INLINE void move_memory(int32_t count, const double *from, double *to) {
#pragma GCC unroll 2
    for (int32_t k = 0; k < count; k++) to[k] = from[k];
}

static ABUT_INLINE void pack(const abut_link_batch *self, int32_t set, const abut_links *all,
                             int32_t width, packed_links *b) {
    const abut_law *law = self->dyn->model->sets[set].law;
    const int64_t length = self->map.rows, start = self->dyn->offsets[set].component;
    for (int64_t k = 0; k < b->count; k++) {
        const int64_t link = b->links[k], first = link * width;
        for (int32_t c = 0; c < width; c += ROWS)
            gather(length, abut_fewer(ROWS, width - c),
                   self->map.values + (start + first + c) * length, self->u,
                   b->moved + k * width + c);
        for (int32_t c = 0; c < width; c++) {
            b->deformation[k * width + c] =
                self->dyn->gap[start + first + c] + b->moved[k * width + c];
            b->before[k * width + c] = all->before[first + c];
        }
        move_memory(b->remembers, all->remembered + link * b->remembers,
                    self->remembered + k * b->remembers);
        b->area[k] = all->area ? all->area[link] : 1;
        if (law->stride > 0)
            memcpy(self->constants + (size_t)k * law->stride,
                   law->constants + (size_t)link * law->stride, law->stride);
    }
}

static ABUT_INLINE void unpack(const abut_link_batch *self, int32_t set, const packed_links *b,
                               int32_t width, const abut_links *all, double *deformation) {
    const int64_t length = self->map.rows, start = self->dyn->offsets[set].component;
    for (int64_t k = 0; k < b->count; k++) {
        const int64_t link = b->links[k], first = link * width;
        for (int32_t row = 0; row < width; row += ROWS) {
            const int32_t rows = abut_fewer(ROWS, width - row);
            double excess[ROWS] = {0};
            for (int32_t c = row; c < row + rows; c++) {
                deformation[start + first + c] = b->deformation[k * width + c];
                all->force[first + c] = b->force[k * width + c];
                excess[c - row] = b->force[k * width + c] -
                                  self->reference[start + first + c] * b->moved[k * width + c];
            }
            scatter(length, rows, self->map.values + (start + first + row) * length, excess,
                    self->excess);
        }
        move_memory(b->remembers, self->memory + k * b->remembers,
                    all->memory + link * b->remembers);
    }
}

static void respond(const abut_link_batch *self, const abut_law *law, packed_links *b,
                    abut_link_totals *totals, abut_error *err) {
    const abut_law own = {law->kind, law->given, law->stride > 0 ? self->constants : law->constants,
                          law->stride};
    abut_links links = {.count = b->count,
                        .area = b->area,
                        .deformation = b->deformation,
                        .rate = self->still,
                        .before = b->before,
                        .remembered = self->remembered,
                        .force = b->force,
                        .memory = self->memory};
    abut_law_evaluate(&own, &links, err);
    abut_add_totals(totals, links.totals);
}

static ABUT_INLINE abut_link_totals evaluate(const abut_link_batch *self, int32_t set,
                                             int32_t width, int32_t count, const int32_t *links,
                                             const abut_moment *from, abut_moment *at,
                                             abut_error *err) {
    const abut_law *law = self->dyn->model->sets[set].law;
    const abut_links all = abut_links_of(self->dyn, set, from, at, false);
    abut_link_totals totals = {0};
    packed_links b;
    b.remembers = law->kind->memory;
    b.moved = self->moved;
    b.deformation = self->deformation;
    b.before = self->before;
    b.force = self->force;
    for (int32_t done = 0; done < count; done += BATCH) {
        b.count = abut_fewer(BATCH, count - done);
        b.links = links + done;
        pack(self, set, &all, width, &b);
        respond(self, law, &b, &totals, err);
        unpack(self, set, &b, width, &all, at->deformation);
    }
    return totals;
}

ABUT_VECTORISED static abut_link_totals evaluate_any(const abut_link_batch *self, int32_t set,
                                                     int32_t count, const int32_t *links,
                                                     const abut_moment *from, abut_moment *at,
                                                     abut_error *err) {
    const int32_t width = self->dyn->model->sets[set].law->kind->components;
    switch (width) {
    case 1: return evaluate(self, set, 1, count, links, from, at, err);
    case 2: return evaluate(self, set, 2, count, links, from, at, err);
    case 3: return evaluate(self, set, 3, count, links, from, at, err);
    default: return evaluate(self, set, width, count, links, from, at, err);
    }
}

abut_link_totals abut_link_batch_evaluate(const abut_link_batch *batch, int32_t set, int32_t count,
                                          const int32_t *links, const abut_moment *from,
                                          abut_moment *at, abut_error *err) {
    return evaluate_any(batch, set, count, links, from, at, err);
}
