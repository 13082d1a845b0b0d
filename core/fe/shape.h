/* Private: isoparametric shapes, with their nodes in the order that assemble.h gives. */
#ifndef ABUT_FE_SHAPE_H
#define ABUT_FE_SHAPE_H

#include "base/numbers.h"

enum { ABUT_MOST_NODES = 20, ABUT_FACE_NODES = 8 };

typedef struct abut_shape {
    int32_t dimension, corners, nodes;
    int32_t points;          /* of a rule that integrates the mass of a straight-edged element... */
    const double (*rule)[4]; /* ...each three natural coordinates and a weight */
    int32_t side_count;      /* a solid's faces, in Abaqus's order, anticlockwise from outside */
    const struct abut_shape *side;
    const int32_t (*sides)[ABUT_FACE_NODES];
    const struct abut_shape *cap; /* a wedge's first two faces, which are triangles */
    const int32_t (*edges)[2];    /* the corners that each further node lies between */
} abut_shape;

extern const abut_shape abut_line2, abut_tri3, abut_tri6, abut_quad4, abut_quad8, abut_tet4,
    abut_tet10, abut_wedge6, abut_wedge15, abut_hex8, abut_hex20;

/* The hex20 with the rule of a hex8, which does not integrate its mass. */
extern const abut_shape abut_hex20r;

/* The quad8 with a ninth function, (1 - r^2) (1 - s^2), that is added to the others. */
extern const abut_shape abut_quad8_bubble;

static inline const abut_shape *abut_side_shape(const abut_shape *solid, int32_t side) {
    return solid->cap && side < 2 ? solid->cap : solid->side;
}

/* The natural coordinates of a hexahedron's corners; a quadrilateral has the first four. */
extern const double abut_cube[8][3];

/* An element at one point. On a surface, the third natural direction is the unit normal. */
typedef struct {
    double value[ABUT_MOST_NODES], gradient[ABUT_MOST_NODES][3]; /* of each node's function */
    double dual[3][3]; /* the gradient of each natural coordinate */
    double jacobian;   /* if it is not positive, the gradients mean nothing */
} abut_sample;

/* Of a surface or a solid whose nodes are at x. */
abut_sample abut_sample_at(const abut_shape *shape, const double (*x)[3], const double *natural);

/* Whether the gradients at a point mean anything, which they do not where corners have merged. */
static inline bool abut_is_sound(const abut_sample *centre, const abut_sample *here) {
    return here->jacobian > 1e-3 * fabs(centre->jacobian);
}

/* The gradients of the nodes' functions, then of the incompatible modes 1 - natural[d]^2. Those are
 * taken with the centre's Jacobian, so that they integrate to zero and the patch test is passed
 * (Taylor, Beresford and Wilson 1976). */
typedef double abut_gradients[ABUT_MOST_NODES + 3][3];
void abut_all_gradients(const abut_sample *centre, const abut_sample *here, const double *natural,
                        int32_t nodes, int32_t bubbles, abut_gradients gradient);

/* The natural coordinates of node a. */
void abut_node_place(const abut_shape *shape, int32_t a, double natural[3]);

/* The node that takes the place of node a when the element is turned inside out. */
int32_t abut_mirror_node(const abut_shape *shape, int32_t a);

/* The face of 3, 4, 6 or 8 nodes. */
static inline const abut_shape *abut_face_shape(int32_t nodes) {
    if (nodes == 8) return &abut_quad8;
    return nodes == 6 ? &abut_tri6 : nodes == 4 ? &abut_quad4 : &abut_tri3;
}

/* Samples a face under a point, or at its edge if the point lies beyond; returns the distance. */
double abut_foot_on_face(const abut_shape *shape, const double (*x)[3], const double point[3],
                         abut_sample *foot);

static inline void abut_cross_product(const double a[3], const double b[3], double product[3]) {
    for (int32_t i = 0; i < 3; i++)
        product[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

/* Returns the length that it had. */
static inline double abut_make_unit(double a[3]) {
    const double length = sqrt(abut_dot(3, a, a));
    for (int32_t i = 0; length > 0 && i < 3; i++) a[i] /= length;
    return length;
}

#endif
