/* Linear-elastic, isotropic elements. A node has three translations and, on a beam or a shell,
 * three rotations after them, all along the global axes. */
#ifndef ABUT_FE_ELEMENT_H
#define ABUT_FE_ELEMENT_H

#include "fe/shape.h"

enum { ABUT_MOST_ELEMENT_DOFS = 33 }; /* a hexahedron's 24, and its 9 incompatible modes */

typedef struct {
    double E, nu, rho;
    double thickness;              /* of a shell */
    double area, Iy, Iz, J, shear; /* of a beam; `shear` is Timoshenko's coefficient */
    double up[3];                  /* towards a beam's local z; zero leaves the choice open */
} abut_properties;

typedef double abut_element_matrix[ABUT_MOST_ELEMENT_DOFS][ABUT_MOST_ELEMENT_DOFS];

/* What an element's function is given, and the two matrices that it fills, which start at zero. */
typedef struct {
    const abut_shape *shape;
    const abut_properties *properties;
    double x[ABUT_MOST_NODES][3];
    abut_element_matrix K, M;
} abut_element;

typedef struct {
    const char *name;
    const abut_shape *shape;
    int32_t node_dofs;
    const char *(*integrate)(abut_element *element); /* NULL, or what is wrong with its shape */
} abut_element_kind;

/* hex8, tet4, tet10, quad4, tri3 or line2; otherwise NULL. */
const abut_element_kind *abut_element_kind_named(const char *name);

const char *abut_solid(abut_element *element);
const char *abut_shell(abut_element *element);
const char *abut_beam(abut_element *element);

static inline double abut_shear_modulus(const abut_properties *p) { return p->E / (2 + 2 * p->nu); }

/* A += factor row row', over the first n DOFs: one square in an energy. */
void abut_add_square(abut_element_matrix A, int32_t n, double factor, const double *row);

/* Eliminates the `inner` DOFs that follow the first `outer`; false if they have no stiffness. */
bool abut_condense_element(abut_element_matrix K, int32_t outer, int32_t inner);

#endif
