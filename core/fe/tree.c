#include "fe/tree.h"

#include <stdlib.h>

typedef struct {
    double low[3], high[3];
} box;

typedef struct {
    double key;
    const abut_facet *facet;
} leaf;

/* The tree is balanced, so it needs no pointers. A branch of `count` leaves has 2 count - 1 boxes:
 * its own, then those of each half. */
struct abut_tree {
    box *boxes;
    leaf *leaves;
    int32_t count;
};

static abut_tree half_of(abut_tree branch, bool upper) {
    const int64_t lower = branch.count / 2;
    return upper ? (abut_tree){branch.boxes + 2 * lower, branch.leaves + lower,
                               branch.count - (int32_t)lower}
                 : (abut_tree){branch.boxes + 1, branch.leaves, (int32_t)lower};
}

static double component(abut_xyz p, int32_t axis) {
    return axis == 0 ? p.x : axis == 1 ? p.y : p.z;
}

static int by_key(const void *first, const void *second) {
    const leaf *a = first, *b = second;
    if (a->key != b->key) return a->key < b->key ? -1 : 1;
    return (a->facet > b->facet) - (a->facet < b->facet);
}

static box box_around(abut_tree branch) {
    box b = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (int32_t i = 0; i < branch.count; i++)
        for (int32_t k = 0; k < branch.leaves[i].facet->count; k++)
            for (int32_t axis = 0; axis < 3; axis++) {
                const double x = component(branch.leaves[i].facet->at[k], axis);
                b.low[axis] = abut_min(b.low[axis], x);
                b.high[axis] = abut_max(b.high[axis], x);
            }
    return b;
}

/* Splits at the median along the longest side. */
static void grow(abut_tree branch) {
    const box b = *branch.boxes = box_around(branch);
    if (branch.count == 1) return;
    int32_t longest = 0;
    for (int32_t axis = 1; axis < 3; axis++)
        if (b.high[axis] - b.low[axis] > b.high[longest] - b.low[longest]) longest = axis;
    for (int32_t i = 0; i < branch.count; i++)
        branch.leaves[i].key = component(branch.leaves[i].facet->centre, longest);
    qsort(branch.leaves, (size_t)branch.count, sizeof(leaf), by_key);
    grow(half_of(branch, false));
    grow(half_of(branch, true));
}

abut_tree *abut_tree_new(int32_t count, const abut_facet *facets, abut_error *err) {
    ABUT_LOCAL abut_tree *tree = abut_new(sizeof *tree, NULL, err);
    if (!tree) return NULL;
    *tree = (abut_tree){abut_array_in(tree, 2 * (int64_t)count, sizeof(box), err),
                        abut_array_in(tree, count, sizeof(leaf), err), count};
    if (!abut_ok(err)) return NULL;
    for (int32_t i = 0; i < count; i++) tree->leaves[i].facet = &facets[i];
    grow(*tree);
    return abut_retain(tree);
}

static double squared_distance(const box *b, abut_xyz point) {
    double sum = 0;
    for (int32_t axis = 0; axis < 3; axis++) {
        const double x = component(point, axis),
                     out = x - abut_clamp(x, b->low[axis], b->high[axis]);
        sum += out * out;
    }
    return sum;
}

typedef struct {
    abut_xyz point, looking;
    abut_spot best;
    double least;
} quest;

/* The squared distance, and a little more to decide between facets that share the nearest edge. */
static double remoteness(const quest *q, const abut_spot *spot) {
    const abut_xyz miss = abut_xyz_add(q->point, -1, spot->at),
                   aside = abut_xyz_cross(miss, spot->normal);
    const double averted = 1 + abut_xyz_dot(q->looking, spot->normal), size = spot->facet->radius;
    return abut_xyz_dot(miss, miss) + 1e-6 * abut_xyz_dot(aside, aside) +
           1e-18 * size * size * averted;
}

/* The nearer half goes first, so that the other can mostly be ruled out. */
static void approach(abut_tree branch, quest *q) {
    if (squared_distance(branch.boxes, q->point) >= q->least) return;
    if (branch.count > 1) {
        const bool upper = squared_distance(half_of(branch, true).boxes, q->point) <
                           squared_distance(half_of(branch, false).boxes, q->point);
        approach(half_of(branch, upper), q);
        approach(half_of(branch, !upper), q);
        return;
    }
    const abut_spot spot = abut_facet_nearest(branch.leaves->facet, q->point);
    const double own = remoteness(q, &spot);
    if (own < q->least) *q = (quest){q->point, q->looking, spot, own};
}

abut_spot abut_tree_nearest(const abut_tree *tree, abut_xyz point, abut_xyz looking) {
    quest q = {point, looking, {tree->leaves->facet}, INFINITY};
    approach(*tree, &q);
    return q.best;
}

/* Whether the axis passes between all three pairs of the swollen box's sides at once. */
static bool meets(const box *b, abut_sight sight) {
    double enter = -INFINITY, leave = INFINITY;
    for (int32_t axis = 0; axis < 3; axis++) {
        const double start = component(sight.through, axis), rate = component(sight.along, axis);
        const double low = b->low[axis] - sight.radius - start,
                     high = b->high[axis] + sight.radius - start;
        if (rate == 0 && (low > 0 || high < 0)) return false;
        if (rate == 0) continue;
        enter = abut_max(enter, abut_min(low / rate, high / rate));
        leave = abut_min(leave, abut_max(low / rate, high / rate));
    }
    return enter <= leave;
}

int32_t abut_tree_along(const abut_tree *tree, abut_sight sight, const abut_facet **found) {
    if (!meets(tree->boxes, sight)) return 0;
    if (tree->count == 1) {
        *found = tree->leaves->facet;
        return 1;
    }
    const abut_tree lower = half_of(*tree, false), upper = half_of(*tree, true);
    const int32_t count = abut_tree_along(&lower, sight, found);
    return count + abut_tree_along(&upper, sight, found + count);
}
