#include "fe/facet.h"

void abut_tangents(abut_xyz normal, abut_xyz tangents[2]) {
    const abut_xyz axis = fabs(normal.x) < 0.7 ? (abut_xyz){1, 0, 0} : (abut_xyz){0, 1, 0};
    tangents[0] = abut_xyz_unit(abut_xyz_add(axis, -abut_xyz_dot(axis, normal), normal));
    tangents[1] = abut_xyz_cross(normal, tangents[0]);
}

void abut_facet_place(abut_facet *facet, const abut_matrix *points, abut_error *err) {
    if (!abut_require(abut_face_shape(facet->count)->nodes == facet->count, err,
                      "a face has 3, 4, 6 or 8 nodes, not %d", facet->count))
        return;
    abut_xyz *at = facet->at;
    for (int32_t k = 0; k < facet->count; k++) {
        const int32_t node = facet->nodes[k];
        if (!abut_require(node >= 0 && node < points->rows, err, "there is no node %d", node + 1))
            return;
        at[k] = (abut_xyz){abut_get(points, node, 0), abut_get(points, node, 1),
                           abut_get(points, node, 2)};
    }
    facet->corners = abut_face_shape(facet->count)->corners;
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

/* The corners' linear functions are their own plus half of each neighbouring middle's. */
static abut_spot spot_of(const abut_facet *facet, const abut_sample *sample) {
    const double *normal = sample->dual[2];
    abut_spot spot = {facet, .normal = abut_xyz_unit((abut_xyz){normal[0], normal[1], normal[2]})};
    abut_copy(facet->count, sample->value, spot.shape);
    abut_copy(facet->corners, sample->value, spot.corner);
    const int32_t middles = facet->count - facet->corners;
    const double *middle = spot.shape + facet->corners;
    for (int32_t k = 0; k < middles; k++)
        spot.corner[k] += (middle[k] + middle[(k + middles - 1) % middles]) / 2;
    for (int32_t k = 0; k < facet->count; k++)
        spot.at = abut_xyz_add(spot.at, spot.shape[k], facet->at[k]);
    return spot;
}

abut_spot abut_facet_nearest(const abut_facet *facet, abut_xyz point) {
    double x[ABUT_FACE_NODES][3];
    for (int32_t k = 0; k < facet->count; k++)
        abut_copy(3, (const double[]){facet->at[k].x, facet->at[k].y, facet->at[k].z}, x[k]);
    abut_sample foot;
    abut_foot_on_face(abut_face_shape(facet->count), (const double(*)[3])x,
                      (const double[]){point.x, point.y, point.z}, &foot);
    return spot_of(facet, &foot);
}

/* Slides the point along the line to the tangent plane at its foot, until it lies on the facet. */
abut_spot abut_facet_pierce(const abut_facet *facet, abut_xyz point, abut_xyz along) {
    enum { MOST_STEPS = 8 };
    abut_spot spot = {facet, facet->centre, facet->normal};
    for (int32_t step = 0; step < MOST_STEPS; step++) {
        const double slide = abut_xyz_dot(abut_xyz_add(spot.at, -1, point), spot.normal) /
                             abut_xyz_dot(along, spot.normal);
        if (step > 0 && !(fabs(slide) > 1e-10 * facet->radius && isfinite(slide))) break;
        point = abut_xyz_add(point, slide, along);
        spot = abut_facet_nearest(facet, point);
    }
    return spot;
}
