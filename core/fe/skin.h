/* Private: the outer faces of a mesh, and integrals over them. */
#ifndef ABUT_FE_SKIN_H
#define ABUT_FE_SKIN_H

#include "fe/element.h"

/* The faces of solids that no two of them share, or the shells themselves: ABUT_FACE_NODES columns,
 * padded with zeros. */
abut_matrix *abut_skin(const abut_block *block, abut_error *err);

/* For every node, the integral over such faces of its shape function times the normal (three
 * columns), an area that is never negative (a fourth), and the integral alone (a fifth). */
abut_matrix *abut_tributary_areas(const abut_matrix *points, const abut_matrix *faces,
                                  abut_error *err);

#endif
