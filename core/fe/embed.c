#include "fe/embed.h"

#include "fe/element.h"

#include <stdlib.h>

static const double SLACK = 1e-6; /* a share of an element, by which a bar may lie outside it */

typedef struct {
    const abut_shape *shape;
    int32_t nodes[ABUT_MOST_NODES];
    double x[ABUT_MOST_NODES][3];
    double low[3], high[3], size; /* of a box around it */
} cell;

typedef struct {
    double from[3], along[3], length;
} line;

/* A stretch of a line, as distances from its start. */
typedef struct {
    double enters, leaves;
} span;

typedef struct {
    const cell *in;
    double natural[3], length;
    int32_t bar;
} site;

typedef struct {
    int32_t cell_count, near_count, cut_count, site_count;
    cell *cells;
    const cell **near; /* those whose boxes the present bar meets */
    double *cuts;      /* along that bar */
    site *sites;
} search;

static void destroy(void *self) { abut_release(((search *)self)->sites); }

static void enclose(cell *c) {
    for (int32_t d = 0; d < 3; d++) {
        c->low[d] = c->high[d] = c->x[0][d];
        for (int32_t a = 1; a < c->shape->nodes; a++) {
            c->low[d] = abut_min(c->low[d], c->x[a][d]);
            c->high[d] = abut_max(c->high[d], c->x[a][d]);
        }
        c->size = abut_max(c->size, c->high[d] - c->low[d]);
    }
}

static search *search_new(int32_t count, const abut_block *blocks, abut_error *err) {
    int32_t total = 0;
    for (int32_t b = 0; b < count; b++) total += blocks[b].nodes->rows;
    ABUT_LOCAL search *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    self->cells = abut_array_in(self, total, sizeof(cell), err);
    self->near = abut_array_in(self, total, sizeof(cell *), err);
    self->cuts = abut_array_in(self, 2 * (int64_t)total + 1, sizeof(double), err);
    for (const abut_block *block = blocks; block < blocks + count; block++) {
        const abut_shape *shape = block->kind->shape;
        (void)abut_require(shape->dimension == 3, err, "bars lie in solids, not in %s",
                           block->kind->name);
        for (int32_t e = 0; e < block->nodes->rows && abut_ok(err); e++) {
            cell *c = &self->cells[self->cell_count++];
            c->shape = shape;
            abut_locate_nodes(block->points, block->nodes, e, shape->nodes, c->nodes, c->x, err);
            enclose(c);
        }
    }
    return abut_deliver(self, err);
}

/* Keeps the part on which height + slope s is not positive. */
static void clip(span *s, double height, double slope) {
    if (slope > 0) s->leaves = abut_min(s->leaves, -height / slope);
    if (slope < 0) s->enters = abut_max(s->enters, -height / slope);
    if (slope == 0 && height > 0) s->leaves = -INFINITY;
}

/* A curved face may bulge beyond its nodes. */
static bool meets_box(const line *bar, const cell *c) {
    const double margin = c->size * (c->shape->nodes > c->shape->corners ? 0.25 : SLACK);
    span s = {0, bar->length};
    for (int32_t d = 0; d < 3; d++) {
        clip(&s, bar->from[d] - c->high[d] - margin, bar->along[d]);
        clip(&s, c->low[d] - margin - bar->from[d], -bar->along[d]);
    }
    return s.enters < s.leaves;
}

/* Between the mean planes of the faces. A bar that runs along a face is not cut by it. */
static span within_faces(const line *bar, const cell *c) {
    span s = {0, bar->length};
    for (int32_t f = 0; f < c->shape->side_count; f++) {
        const int32_t *side = c->shape->sides[f], corners = abut_side_shape(c->shape, f)->corners;
        double first[3], second[3], normal[3], away[3];
        for (int32_t d = 0; d < 3; d++) {
            first[d] = c->x[side[2]][d] - c->x[side[0]][d];
            second[d] = c->x[side[3 % corners]][d] - c->x[side[1]][d];
            away[d] = bar->from[d];
            for (int32_t k = 0; k < corners; k++) away[d] -= c->x[side[k]][d] / corners;
        }
        abut_cross_product(first, second, normal);
        abut_make_unit(normal);
        const double height = abut_dot(3, normal, away), slope = abut_dot(3, normal, bar->along);
        if (fabs(slope) * bar->length > SLACK * c->size)
            clip(&s, height, slope);
        else
            clip(&s, height - 2 * SLACK * c->size, 0);
    }
    return s;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void cut(search *self, const line *bar) {
    self->near_count = self->cut_count = 0;
    self->cuts[self->cut_count++] = bar->length;
    for (const cell *c = self->cells; c < self->cells + self->cell_count; c++) {
        if (!meets_box(bar, c)) continue;
        self->near[self->near_count++] = c;
        const span s = within_faces(bar, c);
        if (s.enters >= s.leaves) continue;
        self->cuts[self->cut_count++] = s.enters;
        self->cuts[self->cut_count++] = s.leaves;
    }
    qsort(self->cuts, (size_t)self->cut_count, sizeof(double), ascending);
}

/* A shape is a simplex on so many of its natural coordinates, and runs from -1 to 1 on the rest. */
static int32_t simplex_coordinates(const abut_shape *shape) {
    return shape->corners == 4 ? 3 : shape->corners == 6 ? 2 : 0;
}

static bool is_inside(const abut_shape *shape, const double natural[3]) {
    const int32_t simplex = simplex_coordinates(shape);
    double sum = 0;
    for (int32_t d = 0; d < simplex; d++) {
        if (natural[d] < -SLACK) return false;
        sum += natural[d];
    }
    return sum <= 1 + SLACK && abut_largest(3 - simplex, natural + simplex) <= 1 + 2 * SLACK;
}

/* Newton's method for the natural coordinates of a point. */
static bool holds(const cell *c, const double point[3], double natural[3]) {
    for (int32_t d = 0; d < 3; d++)
        if (point[d] < c->low[d] - c->size / 4 || point[d] > c->high[d] + c->size / 4) return false;
    abut_fill(3, 0, natural);
    abut_fill(simplex_coordinates(c->shape), 0.25, natural);
    for (int32_t turn = 0; turn < 20; turn++) {
        const abut_sample here = abut_sample_at(c->shape, c->x, natural);
        if (!(here.jacobian > 0)) return false;
        double miss[3] = {point[0], point[1], point[2]};
        for (int32_t a = 0; a < c->shape->nodes; a++) abut_axpy(3, -here.value[a], c->x[a], miss);
        for (int32_t d = 0; d < 3; d++) natural[d] += abut_dot(3, here.dual[d], miss);
        if (abut_largest(3, miss) < SLACK * c->size) return is_inside(c->shape, natural);
    }
    return false;
}

/* On a face that two elements share, the first takes the point. */
static site locate(const search *self, const line *bar, double distance, abut_error *err) {
    double point[3] = {bar->from[0], bar->from[1], bar->from[2]};
    abut_axpy(3, distance, bar->along, point);
    site found = {0};
    for (int32_t k = 0; k < self->near_count && !found.in; k++)
        if (holds(self->near[k], point, found.natural)) found.in = self->near[k];
    (void)abut_require(found.in, err, "it is outside the part at (%g, %g, %g)", point[0], point[1],
                       point[2]);
    return found;
}

static void add_sites(search *self, const line *bar, int32_t index, abut_error *err) {
    const double shortest = SLACK * bar->length;
    double start = 0;
    for (int32_t k = 0; k < self->cut_count; k++) {
        const double half = (self->cuts[k] - start) / 2;
        if (half < shortest) continue;
        self->sites = abut_grow(self->sites, self->site_count + 2, sizeof(site), err);
        for (int32_t side = -1; side <= 1 && abut_ok(err); side += 2) {
            site *point = &self->sites[self->site_count++];
            *point = locate(self, bar, start + half * (1 + side / sqrt(3)), err);
            point->length = half;
            point->bar = index;
        }
        start = self->cuts[k];
    }
}

static line line_of(const abut_matrix *ends, int32_t index) {
    line bar;
    for (int32_t d = 0; d < 3; d++) {
        bar.from[d] = abut_get(ends, index, d);
        bar.along[d] = abut_get(ends, index, 3 + d) - bar.from[d];
    }
    bar.length = abut_make_unit(bar.along);
    return bar;
}

/* What is left of a weight that should be zero would couple a DOF for nothing. */
static abut_embedding *tabulate(const search *self, const abut_matrix *ends, int32_t nodes,
                                abut_error *err) {
    static const double ROUNDING = 1e-12;
    ABUT_LOCAL abut_embedding *out = abut_new(sizeof *out, NULL, err);
    ABUT_LOCAL abut_triplets *shapes = abut_triplets_new(self->site_count, nodes, err);
    ABUT_LOCAL abut_triplets *strains = abut_triplets_new(self->site_count, 3 * nodes, err);
    abut_matrix *points = abut_adopt(out, abut_dense(self->site_count, 2, err), err);
    if (!points) return NULL;
    for (int32_t i = 0; i < self->site_count; i++) {
        const site *point = &self->sites[i];
        const cell *c = point->in;
        const line bar = line_of(ends, point->bar);
        const abut_sample here = abut_sample_at(c->shape, c->x, point->natural);
        abut_column(points, 0)[i] = point->bar + 1;
        abut_column(points, 1)[i] = point->length;
        for (int32_t a = 0; a < c->shape->nodes; a++) {
            const double slope = abut_dot(3, here.gradient[a], bar.along);
            if (fabs(here.value[a]) > ROUNDING)
                abut_triplets_add(shapes, i, c->nodes[a], here.value[a], err);
            for (int32_t d = 0; d < 3; d++)
                if (fabs(slope * bar.along[d]) * c->size > ROUNDING)
                    abut_triplets_add(strains, i, 3 * c->nodes[a] + d, slope * bar.along[d], err);
        }
    }
    out->points = points;
    out->shapes = abut_adopt(out, abut_triplets_matrix(shapes, err), err);
    out->strains = abut_adopt(out, abut_triplets_matrix(strains, err), err);
    return abut_deliver(out, err);
}

abut_embedding *abut_embed(int32_t count, const abut_block *blocks, const abut_matrix *ends,
                           abut_error *err) {
    (void)abut_require(count > 0, err, "there are no elements to hold the bars");
    (void)abut_require(ends->cols == 6, err, "a bar's ends are 6 numbers, not %d", ends->cols);
    ABUT_LOCAL search *self = search_new(count, blocks, err);
    if (!self) return NULL;
    for (int32_t i = 0; i < ends->rows && abut_ok(err); i++) {
        const line bar = line_of(ends, i);
        if (abut_require(bar.length > 0 && isfinite(bar.length), err, "its length is %g",
                         bar.length)) {
            cut(self, &bar);
            add_sites(self, &bar, i, err);
        }
        abut_explain(err, "bars[%d]", i + 1);
    }
    return tabulate(self, ends, blocks[0].points->rows, err);
}
