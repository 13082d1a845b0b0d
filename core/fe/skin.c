#include "fe/skin.h"

#include <stdlib.h>

typedef struct {
    int32_t key[4]; /* its corners, ascending */
    int32_t nodes[ABUT_FACE_NODES];
} side;

static int by_corners(const void *first, const void *second) {
    const side *a = first, *b = second;
    for (int32_t i = 0; i < 4; i++)
        if (a->key[i] != b->key[i]) return a->key[i] - b->key[i];
    return 0;
}

static side side_of(const abut_shape *shape, const int32_t *nodes, int32_t which) {
    side s = {0};
    const abut_shape *face = abut_side_shape(shape, which);
    for (int32_t a = 0; a < face->nodes; a++) s.nodes[a] = nodes[shape->sides[which][a]] + 1;
    for (int32_t a = 0; a < face->corners; a++) {
        int32_t at = a;
        for (; at > 0 && s.key[at - 1] > s.nodes[a]; at--) s.key[at] = s.key[at - 1];
        s.key[at] = s.nodes[a];
    }
    return s;
}

/* Moves the sides that occur once to the front, and counts them. */
static int32_t unshared(side *sides, int64_t count) {
    qsort(sides, (size_t)count, sizeof *sides, by_corners);
    int32_t kept = 0;
    for (int64_t i = 0, next = 0; i < count; i = next) {
        while (next < count && by_corners(&sides[i], &sides[next]) == 0) next++;
        if (next == i + 1) sides[kept++] = sides[i];
    }
    return kept;
}

abut_matrix *abut_skin(const abut_block *block, abut_error *err) {
    const abut_shape *shape = block->kind->shape;
    const int32_t elements = block->nodes->rows;
    if (shape->dimension == 1) return abut_dense(0, ABUT_FACE_NODES, err);
    if (shape->dimension == 2) return abut_resize(block->nodes, elements, ABUT_FACE_NODES, err);
    ABUT_LOCAL side *sides = abut_array((int64_t)elements * shape->side_count, sizeof *sides, err);
    int64_t count = 0;
    for (int32_t e = 0; e < elements; e++) {
        int32_t nodes[ABUT_MOST_NODES];
        double x[ABUT_MOST_NODES][3];
        if (!abut_locate_nodes(block->points, block->nodes, e, shape->nodes, nodes, x, err)) break;
        for (int32_t s = 0; s < shape->side_count; s++) sides[count++] = side_of(shape, nodes, s);
    }
    abut_matrix *faces =
        abut_ok(err) ? abut_dense(unshared(sides, count), ABUT_FACE_NODES, err) : NULL;
    for (int32_t a = 0; faces && a < ABUT_FACE_NODES; a++)
        for (int32_t f = 0; f < faces->rows; f++) abut_column(faces, a)[f] = sides[f].nodes[a];
    return faces;
}

/* The corners of a quad8 would have negative areas, so the middles of their edges take them. */
static double area_share(const abut_shape *shape, const double *value, int32_t a) {
    if (shape != &abut_quad8) return value[a];
    return a < 4 ? 0 : value[a] + (value[a - 4] + value[(a - 3) % 4]) / 2;
}

static void add_face(const abut_matrix *points, const abut_matrix *faces, int32_t f,
                     abut_matrix *areas, abut_error *err) {
    int32_t count = 0;
    while (count < faces->cols && abut_get(faces, f, count) > 0) count++;
    const abut_shape *shape = abut_face_shape(count);
    int32_t nodes[ABUT_FACE_NODES];
    double x[ABUT_FACE_NODES][3];
    if (!abut_locate_nodes(points, faces, f, shape->nodes, nodes, x, err)) return;
    for (int32_t q = 0; q < shape->points; q++) {
        const abut_sample here = abut_sample_at(shape, x, shape->rule[q]);
        const double area = shape->rule[q][3] * here.jacobian;
        for (int32_t a = 0; a < shape->nodes; a++) {
            for (int32_t i = 0; i < 3; i++)
                abut_column(areas, i)[nodes[a]] += area * here.value[a] * here.dual[2][i];
            abut_column(areas, 3)[nodes[a]] += area * area_share(shape, here.value, a);
            abut_column(areas, 4)[nodes[a]] += area * here.value[a];
        }
    }
}

abut_matrix *abut_tributary_areas(const abut_matrix *points, const abut_matrix *faces,
                                  abut_error *err) {
    (void)abut_require(faces->cols <= ABUT_FACE_NODES, err, "a face has at most %d nodes",
                       ABUT_FACE_NODES);
    ABUT_LOCAL abut_matrix *areas = abut_dense(points->rows, 5, err);
    for (int32_t f = 0; f < faces->rows && abut_ok(err); f++)
        add_face(points, faces, f, areas, err);
    return abut_deliver(areas, err);
}
