#include "fe/pairing.h"

#include "fe/mortar.h"

/* Integrals over the area that belongs to one node. */
typedef struct {
    abut_pair pair;
    abut_xyz normal;
} share;

typedef struct {
    abut_pairing_options options;
    share *shares;          /* one for each node */
    abut_triplets *weights; /* of each node's motion (row) in each node's gap (column) */
    abut_error *err;
} tally;

/* The second's normal; on a shell, that of the side on which the first lies. */
static abut_xyz outward(const abut_spot *second, abut_xyz apart) {
    const bool behind = second->facet->thickness > 0 && abut_xyz_dot(second->normal, apart) < 0;
    return abut_xyz_scale(behind ? -1 : 1, second->normal);
}

static double gap_between(const abut_spot *first, const abut_spot *second) {
    const abut_xyz apart = abut_xyz_add(first->at, -1, second->at);
    return abut_xyz_dot(outward(second, apart), apart) -
           (first->facet->thickness + second->facet->thickness) / 2;
}

static void add_to_node(tally *t, int32_t node, const abut_spot *first, const abut_spot *second,
                        double area) {
    const abut_facet *a = first->facet, *b = second->facet;
    const double gap = gap_between(first, second), size = sqrt(abut_max(a->area, b->area));
    const double deepest =
        a->thickness + b->thickness > 0 ? (a->thickness + b->thickness) / 4 : size / 10;
    if (fabs(gap) > t->options.within ||
        !abut_require(
            gap > -deepest, t->err,
            "the surfaces overlap by %g at (%g, %g, %g): check that they face each other, "
            "or leave that part out with `within`",
            -gap, first->at.x, first->at.y, first->at.z))
        return;
    share *s = &t->shares[node];
    s->pair.area += area;
    s->pair.gap += area * gap;
    s->pair.size += area * size;
    s->pair.compliance += area * (sqrt(a->area) / a->modulus + sqrt(b->area) / b->modulus);
    s->normal =
        abut_xyz_add(s->normal, area, outward(second, abut_xyz_add(first->at, -1, second->at)));
    for (int32_t k = 0; k < a->count; k++)
        abut_triplets_add(t->weights, a->nodes[k], node, area * first->shape[k], t->err);
    for (int32_t k = 0; k < b->count; k++)
        abut_triplets_add(t->weights, b->nodes[k], node, -area * second->shape[k], t->err);
}

static void add_to_corners(void *t, const abut_spot *first, const abut_spot *second, double area) {
    for (int32_t k = 0; k < first->facet->corners; k++)
        add_to_node(t, first->facet->nodes[k], first, second, area * first->corner[k]);
}

/* A node may miss the surface a little sideways, as it does above a ridge between two facets. */
static void pair_nodes(tally *t, const abut_facet *facet, const abut_tree *tree) {
    for (int32_t k = 0; k < facet->count; k++) {
        abut_spot node = {facet, facet->at[k]};
        node.shape[k] = 1;
        const abut_spot foot = abut_tree_nearest(tree, node.at, facet->normal);
        const abut_xyz apart = abut_xyz_add(node.at, -1, foot.at);
        const double aside = abut_xyz_length(abut_xyz_cross(apart, foot.normal));
        if (aside <= foot.facet->radius / 20 + fabs(abut_xyz_dot(apart, foot.normal)) / 4)
            add_to_node(t, facet->nodes[k], &node, &foot, facet->area / facet->count);
    }
}

static void search(tally *t, abut_surface first, abut_surface second) {
    ABUT_LOCAL abut_tree *tree = abut_tree_new(second.count, second.facets, t->err);
    ABUT_LOCAL const abut_facet **found = abut_array(second.count, sizeof(abut_facet *), t->err);
    for (int32_t i = 0; i < first.count && abut_ok(t->err); i++) {
        const abut_facet *facet = &first.facets[i];
        const abut_sight sight = {facet->centre, facet->normal, facet->radius};
        if (t->options.method == ABUT_NODE_TO_SURFACE)
            pair_nodes(t, facet, tree);
        else
            abut_mortar_integrate(facet, abut_tree_along(tree, sight, found), found, add_to_corners,
                                  t, t->err);
    }
}

/* What is left of a weight or a direction that should be zero would keep a DOF for nothing. */
static void add_columns(abut_triplets *columns, int32_t link, const share *s, abut_entries weights,
                        abut_error *err) {
    static const double ROUNDING = 1e-12;
    abut_xyz frame[3] = {abut_xyz_unit(s->normal)};
    abut_tangents(frame[0], frame + 1);
    for (int32_t k = 0; k < weights.count; k++)
        for (int32_t d = 0; d < 3; d++) {
            const abut_xyz w = abut_xyz_scale(weights.values[k] / s->pair.area, frame[d]);
            const double values[3] = {w.x, w.y, w.z};
            for (int32_t axis = 0; axis < 3; axis++)
                if (fabs(values[axis]) > ROUNDING)
                    abut_triplets_add(columns, 3 * abut_row_of(weights, k) + axis, 3 * link + d,
                                      values[axis], err);
        }
}

static bool is_paired(const share *s) { return abut_xyz_length(s->normal) > 1e-6 * s->pair.area; }

static abut_pairing *links_of(const tally *t, abut_error *err) {
    const int32_t nodes = t->options.nodes;
    ABUT_LOCAL abut_matrix *weights = abut_triplets_matrix(t->weights, err);
    ABUT_LOCAL abut_pairing *pairing = abut_new(sizeof *pairing, NULL, err);
    if (!pairing) return NULL;
    for (int32_t node = 0; node < nodes; node++) pairing->count += is_paired(&t->shares[node]);
    pairing->pairs = abut_array_in(pairing, pairing->count, sizeof(abut_pair), err);
    ABUT_LOCAL abut_triplets *columns = abut_triplets_new(3 * nodes, 3 * pairing->count, err);
    for (int32_t node = 0, link = 0; node < nodes && abut_ok(err); node++) {
        if (!is_paired(&t->shares[node])) continue;
        const abut_pair sum = t->shares[node].pair;
        add_columns(columns, link, &t->shares[node], abut_entries_of(weights, node), err);
        pairing->pairs[link++] = (abut_pair){node, sum.area, sum.gap / sum.area,
                                             sum.size / sum.area, sum.compliance / sum.area};
    }
    pairing->columns = abut_adopt(pairing, abut_triplets_matrix(columns, err), err);
    return abut_deliver(pairing, err);
}

abut_pairing *abut_pair_surfaces(abut_surface first, abut_surface second,
                                 abut_pairing_options options, abut_error *err) {
    (void)abut_require(first.count > 0 && second.count > 0, err, "the %s surface has no faces",
                       first.count > 0 ? "second" : "first");
    ABUT_LOCAL share *shares = abut_array(options.nodes, sizeof *shares, err);
    ABUT_LOCAL abut_triplets *weights = abut_triplets_new(options.nodes, options.nodes, err);
    if (!abut_ok(err)) return NULL;
    tally t = {options, shares, weights, err};
    search(&t, first, second);
    return links_of(&t, err);
}
