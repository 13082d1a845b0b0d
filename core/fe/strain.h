/* Private: the strain at any points of any elements, as a linear function of the DOFs. */
#ifndef ABUT_FE_STRAIN_H
#define ABUT_FE_STRAIN_H

#include "fe/element.h"

/* The columns of a table of sites. Each adds `weight` times the strain at one point of an element
 * to one of several sums. Elements and sums count from 1. Sites in one element should be together.
 */
enum { ABUT_SITE_ELEMENT, ABUT_SITE_POINT, ABUT_SITE_SUM = 4, ABUT_SITE_WEIGHT, ABUT_SITE_COLUMNS };

/* Sparse, with a row for each DOF and the six columns of a tensor for each sum: of the strain, or
 * with `stress` of the stress. */
abut_matrix *abut_strain_columns(const abut_block *block, const abut_assembly *how,
                                 const abut_matrix *sites, int32_t sums, bool stress,
                                 abut_error *err);

#endif
