/* Private: quadrature over what two surfaces share, segment by segment. No segment
 * crosses an edge of either mesh, so a uniform pressure passes exactly from one to the other. */
#ifndef ABUT_FE_MORTAR_H
#define ABUT_FE_MORTAR_H

#include "fe/facet.h"

/* Told of each quadrature point: the spots that face each other, and the area that they stand for.
 */
typedef void abut_mortar_point(void *context, const abut_spot *first, const abut_spot *second,
                               double area);

/* Integrates over the parts of `facet` that see one of `others` along its normal. */
void abut_mortar_integrate(const abut_facet *facet, int32_t count, const abut_facet *const *others,
                           abut_mortar_point *add, void *context, abut_error *err);

#endif
