/* Private: a hierarchy of bounding boxes over facets, for searches in logarithmic time. */
#ifndef ABUT_FE_TREE_H
#define ABUT_FE_TREE_H

#include "fe/facet.h"

typedef struct abut_tree abut_tree;

/* The facets, at least one, must be placed, and must outlive the tree. */
abut_tree *abut_tree_new(int32_t count, const abut_facet *facets, abut_error *err);

/* The spot of any facet that is nearest to a point. On an edge it is of the facet that the point
 * lies squarely above, or else that faces one who is `looking` along this unit vector. */
abut_spot abut_tree_nearest(const abut_tree *tree, abut_xyz point, abut_xyz looking);

/* A cylinder without ends. */
typedef struct {
    abut_xyz through, along;
    double radius;
} abut_sight;

/* Lists the facets whose boxes may meet it, and returns their number; `found` has room for all. */
int32_t abut_tree_along(const abut_tree *tree, abut_sight sight, const abut_facet **found);

#endif
