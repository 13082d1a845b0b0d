#include "fe/mortar.h"

/* Four corners, and four cuts that each add at most half as many again. */
enum { MOST_VERTICES = 24 };

/* The shadow of another facet on the plane of the first, cut to the first's outline. */
typedef struct {
    const abut_facet *other;
    int32_t count;
    abut_xyz at[MOST_VERTICES], centre;
    double area;
} segment;

/* Twice the area of a triangle, positive if it is anticlockwise about the normal. */
static double turn(abut_xyz a, abut_xyz b, abut_xyz c, abut_xyz normal) {
    return abut_xyz_dot(normal, abut_xyz_cross(abut_xyz_add(b, -1, a), abut_xyz_add(c, -1, a)));
}

/* Keeps what lies to the left of the line from a to b. */
static void cut(segment *s, abut_xyz a, abut_xyz b, abut_xyz normal) {
    const segment whole = *s;
    s->count = 0;
    for (int32_t k = 0; k < whole.count; k++) {
        const abut_xyz from = whole.at[k], to = whole.at[(k + 1) % whole.count];
        const double here = turn(a, b, from, normal), there = turn(a, b, to, normal);
        if (here >= 0) s->at[s->count++] = from;
        if (here * there < 0)
            s->at[s->count++] =
                abut_xyz_add(from, here / (here - there), abut_xyz_add(to, -1, from));
    }
}

static segment shadow_on(const abut_facet *facet, const abut_facet *other) {
    const abut_xyz normal = facet->normal;
    segment s = {other, other->corners};
    for (int32_t k = 0; k < s.count; k++) {
        const double height = abut_xyz_dot(abut_xyz_add(other->at[k], -1, facet->centre), normal);
        s.at[k] = abut_xyz_add(other->at[k], -height, normal);
    }
    for (int32_t k = 0; k < facet->corners; k++)
        cut(&s, facet->at[k], facet->at[(k + 1) % facet->corners], normal);
    for (int32_t k = 0; k < s.count; k++) {
        s.centre = abut_xyz_add(s.centre, 1.0 / s.count, s.at[k]);
        s.area += turn(s.at[0], s.at[k], s.at[(k + 1) % s.count], normal) / 2;
    }
    return s;
}

static bool covers(const segment *s, abut_xyz point, abut_xyz normal) {
    for (int32_t k = 0; k < s->count; k++)
        if (s->area * turn(s->at[k], s->at[(k + 1) % s->count], point, normal) <
            -1e-9 * s->area * s->area)
            return false;
    return true;
}

static double distance_along(abut_xyz normal, abut_xyz point, const abut_facet *to) {
    return fabs(abut_xyz_dot(abut_xyz_add(to->centre, -1, point), to->normal) /
                abut_xyz_dot(normal, to->normal));
}

/* Whether another layer of the second surface lies nearer. */
static bool hidden(const segment *s, int32_t count, const segment *all, abut_xyz normal) {
    const double own = distance_along(normal, s->centre, s->other);
    for (const segment *rival = all; rival < all + count; rival++)
        if (rival != s && covers(rival, s->centre, normal) &&
            distance_along(normal, s->centre, rival->other) < own * (1 - 1e-6))
            return true;
    return false;
}

/* A solid touches only what its face looks at. */
static bool in_view(const abut_facet *facet, const segment *s) {
    if (facet->thickness > 0 && s->other->thickness > 0) return true;
    if (facet->thickness == 0 && s->other->thickness == 0)
        return abut_xyz_dot(facet->normal, s->other->normal) < 0;
    const abut_xyz across =
        abut_xyz_add(abut_facet_pierce(s->other, s->centre, facet->normal).at, -1, s->centre);
    return facet->thickness == 0 ? abut_xyz_dot(across, facet->normal) > 0
                                 : abut_xyz_dot(across, s->other->normal) < 0;
}

/* As a fan of triangles. */
static void integrate(const abut_facet *facet, const segment *s, abut_mortar_point *add,
                      void *context) {
    for (int32_t k = 2; k < s->count; k++) {
        const abut_xyz hub = s->at[0], left = abut_xyz_add(s->at[k - 1], -1, hub),
                       right = abut_xyz_add(s->at[k], -1, hub);
        const double jacobian = fabs(turn(hub, s->at[k - 1], s->at[k], facet->normal));
        for (int32_t q = 0; q < abut_tri3.points; q++) {
            const double *rule = abut_tri3.rule[q];
            const abut_xyz point = abut_xyz_add(abut_xyz_add(hub, rule[0], left), rule[1], right);
            const abut_spot first = abut_facet_pierce(facet, point, facet->normal),
                            second = abut_facet_pierce(s->other, point, facet->normal);
            add(context, &first, &second, jacobian * rule[3]);
        }
    }
}

void abut_mortar_integrate(const abut_facet *facet, int32_t count, const abut_facet *const *others,
                           abut_mortar_point *add, void *context, abut_error *err) {
    enum { FEW = 64 };
    static const double EDGE_ON = 0.1, SLIVER = 1e-10;
    ABUT_LOCAL segment *segments = abut_raw_array(count, sizeof *segments, err);
    int32_t kept = 0;
    double covered = 0;
    for (int32_t i = 0; segments && i < count; i++) {
        if (fabs(abut_xyz_dot(facet->normal, others[i]->normal)) < EDGE_ON) continue;
        segments[kept] = shadow_on(facet, others[i]);
        if (fabs(segments[kept].area) > SLIVER * facet->area)
            covered += fabs(segments[kept++].area);
    }
    /* Looking for layers compares every two segments, so among many it waits for evidence. */
    const bool layered = kept <= FEW || covered > (1 + 1e-6) * facet->area;
    for (const segment *s = segments; s < segments + kept; s++)
        if (in_view(facet, s) && !(layered && hidden(s, kept, segments, facet->normal)))
            integrate(facet, s, add, context);
}
