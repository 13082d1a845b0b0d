/* Private: the integration points of solid elements, as the links of a material's law. */
#ifndef ABUT_FE_GAUSS_POINTS_H
#define ABUT_FE_GAUSS_POINTS_H

#include "fe/element.h"

/* How many incompatible modes a solid has, each with three directions (solid.c). */
int32_t abut_bubbles_of(const abut_shape *shape);

/* What an element must allow for. Flow keeps its volume, so elements without incompatible modes
 * have their dilatation smoothed. A crack must fill its element's width, so the modes that would
 * stretch one half and shorten the other are left out. */
typedef enum { ABUT_FLOWS, ABUT_CRACKS } abut_inelasticity;

/* An element's incompatible modes cannot be condensed once it yields, so they become DOFs: this
 * many for each element. */
int32_t abut_inner_dofs(const abut_element_kind *kind, abut_inelasticity material);

/* It owns its matrices. An element's points are together. */
typedef struct {
    abut_matrix *strains;    /* B': six columns a point, with changes of angle for shears */
    abut_matrix *volumes;    /* of each point */
    abut_matrix *inner_mass; /* the diagonal of M, for the inner DOFs; zero elsewhere */
} abut_gauss_points;

/* The inner DOFs are numbered from `inner`. */
abut_gauss_points *abut_gauss_points_of(const abut_block *block, const abut_assembly *how,
                                        int32_t inner, abut_inelasticity material, abut_error *err);

#endif
