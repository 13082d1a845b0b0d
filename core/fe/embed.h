/* Private: straight bars that lie anywhere in a solid, and move with it. Each is cut where it
 * crosses a face, and each piece gets two Gauss points. */
#ifndef ABUT_FE_EMBED_H
#define ABUT_FE_EMBED_H

#include "fe/assemble.h"

/* Each has a row for each point. */
typedef struct {
    const abut_matrix *points;  /* its bar, from 1, and the length that it stands for */
    const abut_matrix *shapes;  /* the share of each node in its motion */
    const abut_matrix *strains; /* its axial strain for a unit of x, y and z of each node */
} abut_embedding;

/* The blocks, at least one, are solids over the same points. `ends` has a row for each bar: x, y
 * and z of one end, then of the other. A bar that leaves the solid is an error. */
abut_embedding *abut_embed(int32_t count, const abut_block *blocks, const abut_matrix *ends,
                           abut_error *err);

#endif
