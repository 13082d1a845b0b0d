#include "fe/facet.h"

void abut_tangents(abut_xyz normal, abut_xyz tangents[2]) {
    const abut_xyz axis = fabs(normal.x) < 0.7 ? (abut_xyz){1, 0, 0} : (abut_xyz){0, 1, 0};
    tangents[0] = abut_xyz_unit(abut_xyz_add(axis, -abut_xyz_dot(axis, normal), normal));
    tangents[1] = abut_xyz_cross(normal, tangents[0]);
}

void abut_facet_place(abut_facet *facet, const abut_matrix *points, abut_error *err) {
    if (!abut_require(facet->count == 3 || facet->count == 4 || facet->count == 6, err,
                      "a face has 3, 4 or 6 nodes, not %d", facet->count))
        return;
    abut_xyz *at = facet->at;
    for (int32_t k = 0; k < facet->count; k++) {
        const int32_t node = facet->nodes[k];
        if (!abut_require(node >= 0 && node < points->rows, err, "there is no node %d", node + 1))
            return;
        at[k] = (abut_xyz){abut_get(points, node, 0), abut_get(points, node, 1),
                           abut_get(points, node, 2)};
    }
    facet->corners = facet->count == 4 ? 4 : 3;
    facet->centre = (abut_xyz){0};
    for (int32_t k = 0; k < facet->corners; k++)
        facet->centre = abut_xyz_add(facet->centre, 1.0 / facet->corners, at[k]);
    facet->radius = 0;
    for (int32_t k = 0; k < facet->count; k++)
        facet->radius =
            abut_max(facet->radius, abut_xyz_length(abut_xyz_add(at[k], -1, facet->centre)));
    const abut_xyz doubled = abut_xyz_cross(abut_xyz_add(at[2], -1, at[0]),
                                            abut_xyz_add(at[3 % facet->corners], -1, at[1]));
    facet->area = abut_xyz_length(doubled) / 2;
    if (abut_require(facet->area > 1e-12 * facet->radius * facet->radius, err,
                     "the face at (%g, %g, %g) has no area", at[0].x, at[0].y, at[0].z))
        facet->normal = abut_xyz_unit(doubled);
}

/* The natural coordinates r and s run from 0 to 1, on a square or a right triangle. */
static abut_spot weights_at(const abut_facet *facet, double r, double s) {
    abut_spot spot = {facet, .corner = {1 - r - s, r, s}};
    if (facet->corners == 4)
        abut_copy(4, (const double[]){(1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s},
                  spot.corner);
    const double *c = spot.corner;
    abut_copy(4, c, spot.shape);
    for (int32_t k = 0; facet->count == 6 && k < 3; k++) {
        spot.shape[k] = c[k] * (2 * c[k] - 1);
        spot.shape[k + 3] = 4 * c[k] * c[(k + 1) % 3];
    }
    for (int32_t k = 0; k < facet->count; k++)
        spot.at = abut_xyz_add(spot.at, spot.shape[k], facet->at[k]);
    return spot;
}

/* Central differences are exact, as position is at most quadratic in either coordinate. */
static abut_spot spot_at(const abut_facet *facet, double r, double s, abut_xyz slopes[2]) {
    slopes[0] =
        abut_xyz_add(weights_at(facet, r + 0.5, s).at, -1, weights_at(facet, r - 0.5, s).at);
    slopes[1] =
        abut_xyz_add(weights_at(facet, r, s + 0.5).at, -1, weights_at(facet, r, s - 0.5).at);
    abut_spot spot = weights_at(facet, r, s);
    spot.normal = abut_xyz_unit(abut_xyz_cross(slopes[0], slopes[1]));
    return spot;
}

static void bring_inside(const abut_facet *facet, double *r, double *s) {
    const double excess = facet->corners == 3 ? abut_max(*r + *s - 1, 0) : 0;
    *r = abut_clamp(*r - excess / 2, 0, 1);
    *s = abut_clamp(*s - excess / 2, 0, 1);
}

/* Gauss-Newton, which takes one step on a flat triangle or a parallelogram. */
abut_spot abut_facet_locate(const abut_facet *facet, abut_xyz point, abut_xyz along) {
    enum { MOST_STEPS = 20 };
    double r = facet->corners == 4 ? 0.5 : 1.0 / 3, s = r;
    abut_xyz d[2];
    abut_spot spot = spot_at(facet, r, s, d);
    for (int32_t step = 0; step < MOST_STEPS; step++) {
        for (int32_t k = 0; k < 2; k++)
            d[k] = abut_xyz_add(d[k], -abut_xyz_dot(d[k], along), along);
        const abut_xyz miss = abut_xyz_add(point, -1, spot.at);
        const double a = abut_xyz_dot(d[0], d[0]), b = abut_xyz_dot(d[0], d[1]),
                     c = abut_xyz_dot(d[1], d[1]), f = abut_xyz_dot(d[0], miss),
                     g = abut_xyz_dot(d[1], miss), determinant = a * c - b * b;
        if (determinant <= 1e-14 * a * c) break;
        const double last_r = r, last_s = s;
        r += (c * f - b * g) / determinant;
        s += (a * g - b * f) / determinant;
        bring_inside(facet, &r, &s);
        if (fabs(r - last_r) + fabs(s - last_s) < 1e-13) break;
        spot = spot_at(facet, r, s, d);
    }
    return spot;
}
