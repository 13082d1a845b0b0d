/* Private: domain decomposition, by METIS. */
#ifndef ABUT_FE_SEPARATE_H
#define ABUT_FE_SEPARATE_H

#include "matrix/matrix.h"

/* Few DOFs which, once held, leave the rest in `pieces` groups of about one size that neither M nor
 * K couples. */
abut_indices *abut_separators(const abut_matrix *M, const abut_matrix *K, int32_t pieces,
                              abut_error *err);

#endif
