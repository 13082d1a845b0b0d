/* Private: pairs two surfaces whose meshes need not match, for small sliding. Each link belongs to
 * a node of the first surface, and its deformation is a weighted mean of the first's motion less
 * the second's. Both sides' weights sum to one, so the forces on them are equal and opposite. */
#ifndef ABUT_FE_PAIRING_H
#define ABUT_FE_PAIRING_H

#include "fe/tree.h"

typedef struct {
    int32_t count;
    const abut_facet *facets; /* placed */
} abut_surface;

typedef enum {
    ABUT_SURFACE_TO_SURFACE, /* the gap averaged around each corner: a mortar method */
    ABUT_NODE_TO_SURFACE     /* the gap at each node */
} abut_pairing_method;

typedef struct {
    abut_pairing_method method;
    int32_t nodes; /* how many both surfaces are numbered over */
    double within; /* what is further apart is not paired */
} abut_pairing_options;

typedef struct {
    int32_t node;
    double area, gap;
    double size;       /* of the larger of the faces that meet */
    double compliance; /* size over modulus, summed over both sides */
} abut_pair;

typedef struct {
    int32_t count;
    abut_pair *pairs;
    /* A row for x, y and z of each node; a column for the normal and two tangents of each pair. */
    const abut_matrix *columns;
} abut_pairing;

abut_pairing *abut_pair_surfaces(abut_surface first, abut_surface second,
                                 abut_pairing_options options, abut_error *err);

#endif
