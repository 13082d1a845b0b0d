/* Sums over elements. Tables are matrices with a row for each node, element or face; as they are
 * the user's, the node numbers in them count from 1, and are checked. */
#ifndef ABUT_FE_ASSEMBLE_H
#define ABUT_FE_ASSEMBLE_H

#include "fe/element.h"
#include "matrix/matrix.h"

/* Elements of one kind. */
typedef struct {
    const abut_element_kind *kind;
    const abut_matrix *points;  /* x, y and z of every node */
    const abut_matrix *nodes;   /* of each element */
    const abut_matrix *numbers; /* by which messages call the elements */
} abut_block;

typedef struct {
    abut_properties properties;
    const abut_indices *first; /* the first DOF of every node */
    int32_t size;              /* of the matrices */
    bool lumped;
} abut_assembly;

/* `matrices` gets K and M (assemble.c). */
void abut_assemble(const abut_block *block, const abut_assembly *how, abut_matrix *matrices[2],
                   abut_error *err);

/* The first `count` nodes in a row of a table, counted from 0, and where they are. */
bool abut_locate_nodes(const abut_matrix *points, const abut_matrix *table, int32_t row,
                       int32_t count, int32_t *nodes, double (*x)[3], abut_error *err);

/* The faces of solids that no two of them share, or the shells themselves: ABUT_FACE_NODES columns,
 * padded with zeros (skin.c). */
abut_matrix *abut_skin(const abut_block *block, abut_error *err);

/* For every node, the integral over such faces of its shape function times the normal (three
 * columns), and alone (a fourth). */
abut_matrix *abut_tributary_areas(const abut_matrix *points, const abut_matrix *faces,
                                  abut_error *err);

#endif
