/* Stiffness and mass matrices of linear-elastic, isotropic elements. Tables are matrices with a row
 * for each node or element; as they are the user's, the node numbers in them count from 1, and are
 * checked. An element's nodes are in the order that Abaqus and VTK share: corners first, then the
 * middles of edges, which for a tet10 are 12, 23, 31, 14, 24, 34. */
#ifndef ABUT_FE_ASSEMBLE_H
#define ABUT_FE_ASSEMBLE_H

#include "matrix/matrix.h"

typedef struct abut_element_kind abut_element_kind;

/* The solids hex8, hex20, hex20r, wedge6, wedge15, tet4 and tet10, whose nodes have three
 * translations; the shells quad4, quad8 and tri3 and the beam line2, whose nodes have three
 * rotations after those, all along the global axes. Borrowed; NULL for any other name. */
const abut_element_kind *abut_element_kind_named(const char *name);

typedef struct {
    double E, nu, rho;
    double thickness;              /* of a shell */
    double area, Iy, Iz, J, shear; /* of a beam; `shear` is Timoshenko's coefficient */
    double up[3];                  /* towards a beam's local z; zero leaves the choice open */
} abut_properties;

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

/* `matrices` gets K and M, which the caller releases. */
void abut_assemble(const abut_block *block, const abut_assembly *how, abut_matrix *matrices[2],
                   abut_error *err);

#endif
