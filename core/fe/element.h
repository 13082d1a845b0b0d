/* Private: the matrices and the strains of one element. */
#ifndef ABUT_FE_ELEMENT_H
#define ABUT_FE_ELEMENT_H

#include "fe/assemble.h"
#include "fe/shape.h"

enum { ABUT_MOST_ELEMENT_DOFS = 3 * ABUT_MOST_NODES };

typedef double abut_element_matrix[ABUT_MOST_ELEMENT_DOFS][ABUT_MOST_ELEMENT_DOFS];

/* A symmetric tensor along the global axes, as xx, yy, zz, xy, yz and xz, for a unit of each DOF.
 * A shear strain is the tensor's, which is half the change of angle. */
enum { ABUT_TENSOR = 6 };
typedef double abut_tensor_rows[ABUT_TENSOR][ABUT_MOST_ELEMENT_DOFS];

/* What an element's function is given, and the two matrices that it fills, which start at zero. */
typedef struct {
    const abut_shape *shape;
    const abut_properties *properties;
    double x[ABUT_MOST_NODES][3];
    abut_element_matrix K, M;
} abut_element;

struct abut_element_kind {
    const char *name;
    const abut_shape *shape;
    int32_t node_dofs;
    const char *(*integrate)(abut_element *element); /* NULL, or what is wrong with its shape */
    /* Of an element that has been integrated, into rows that start at zero; false if it is inverted
     * there. The point is in natural coordinates. A shell's third runs from -1 to 1 between its
     * faces, along the normal. A beam's first runs from 0 to 1, and the others are its local y and
     * z, as lengths. */
    bool (*strain)(const abut_element *element, const double *point, abut_tensor_rows rows);
};

bool abut_check_block(const abut_block *block, const abut_assembly *how, abut_error *err);

/* Integrates one element of a block, lists its DOFs, and returns how many they are. */
int32_t abut_form_element(const abut_block *block, const abut_assembly *how, int32_t index,
                          abut_element *element, int32_t *dofs, abut_error *err);

/* The first `count` nodes in a row of a table, counted from 0, and where they are. */
bool abut_locate_nodes(const abut_matrix *points, const abut_matrix *table, int32_t row,
                       int32_t count, int32_t *nodes, double (*x)[3], abut_error *err);

const char *abut_solid(abut_element *element);
const char *abut_shell(abut_element *element);
const char *abut_reduced_solid(abut_element *element);
const char *abut_curved_shell(abut_element *element);
const char *abut_beam(abut_element *element);
bool abut_solid_strain(const abut_element *element, const double *point, abut_tensor_rows rows);
bool abut_shell_strain(const abut_element *element, const double *point, abut_tensor_rows rows);
bool abut_reduced_solid_strain(const abut_element *element, const double *point,
                               abut_tensor_rows rows);
bool abut_curved_shell_strain(const abut_element *element, const double *point,
                              abut_tensor_rows rows);
bool abut_beam_strain(const abut_element *element, const double *point, abut_tensor_rows rows);

/* The strain at a point, extrapolated from what `strain` gives at Gauss's two points along each
 * axis. An element that is integrated at those alone has no control of its strain elsewhere. */
bool abut_extrapolate_strain(const abut_element *element, const double *point,
                             bool (*strain)(const abut_element *, const double *, abut_tensor_rows),
                             abut_tensor_rows rows);

static inline double abut_shear_modulus(const abut_properties *p) { return p->E / (2 + 2 * p->nu); }

/* A += factor row row', over the first n DOFs: one square in an energy. */
void abut_add_square(abut_element_matrix A, int32_t n, double factor, const double *row);

/* Eliminates the `inner` DOFs that follow the first `outer`; false if they have no stiffness. */
bool abut_condense_element(abut_element_matrix K, int32_t outer, int32_t inner);

/* Eliminates the same DOFs from a tensor, by what that left in K. */
void abut_condense_tensor(const abut_element_matrix K, int32_t outer, int32_t inner,
                          abut_tensor_rows rows);

/* rows += factor (a b' + b a') / 2, times what `row` measures of n DOFs from `first`. */
void abut_add_dyad(abut_tensor_rows rows, double factor, const double *a, const double *b,
                   int32_t first, int32_t n, const double *row);

#endif
