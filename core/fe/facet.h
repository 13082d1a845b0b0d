/* Private: the faces of a contact surface, and the geometry of points on them. */
#ifndef ABUT_FE_FACET_H
#define ABUT_FE_FACET_H

#include "fe/shape.h"
#include "matrix/matrix.h"

typedef struct {
    double x, y, z;
} abut_xyz;

/* a + factor b */
static inline abut_xyz abut_xyz_add(abut_xyz a, double factor, abut_xyz b) {
    return (abut_xyz){a.x + factor * b.x, a.y + factor * b.y, a.z + factor * b.z};
}

static inline abut_xyz abut_xyz_scale(double factor, abut_xyz a) {
    return abut_xyz_add((abut_xyz){0}, factor, a);
}

static inline double abut_xyz_dot(abut_xyz a, abut_xyz b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline abut_xyz abut_xyz_cross(abut_xyz a, abut_xyz b) {
    return (abut_xyz){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double abut_xyz_length(abut_xyz a) { return sqrt(abut_xyz_dot(a, a)); }
static inline abut_xyz abut_xyz_unit(abut_xyz a) {
    return abut_xyz_scale(1 / abut_xyz_length(a), a);
}

/* Two unit tangents that make a right-handed frame after the unit normal. */
void abut_tangents(abut_xyz normal, abut_xyz tangents[2]);

/* Three or four corners, anticlockwise from outside, and then any middles of their sides.
 * One with a thickness is a shell's middle surface, and touches on either side. */
typedef struct {
    int32_t count, nodes[ABUT_FACE_NODES];
    double thickness, modulus;

    int32_t corners; /* abut_facet_place fills these */
    abut_xyz at[ABUT_FACE_NODES], centre, normal;
    double area, radius;
} abut_facet;

/* Checks a facet, and takes its nodes' positions from the rows of `points`. */
void abut_facet_place(abut_facet *facet, const abut_matrix *points, abut_error *err);

/* A point of a facet. */
typedef struct {
    const abut_facet *facet;
    abut_xyz at, normal;
    double shape[ABUT_FACE_NODES]; /* the weight of each node in its motion */
    double corner[4];              /* the linear weights of the corners, which are never negative */
} abut_spot;

abut_spot abut_facet_nearest(const abut_facet *facet, abut_xyz point);

/* Where a line that is not parallel to the facet meets it; or the rim, if the line passes by. */
abut_spot abut_facet_pierce(const abut_facet *facet, abut_xyz point, abut_xyz along);

#endif
