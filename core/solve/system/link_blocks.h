/* Private: A + B' D B for a sparse B, made again and again as the tangents D change. Links in a row
 * that share most of their DOFs, as an element's points do, are summed in one dense block. The
 * pattern of the whole, and each block's places in it, are found once. */
#ifndef ABUT_SOLVE_SYSTEM_LINK_BLOCKS_H
#define ABUT_SOLVE_SYSTEM_LINK_BLOCKS_H

#include "solve/system/dynamics.h"

typedef struct abut_link_blocks abut_link_blocks;

/* Whether the links are mostly points of solids: wide, many, and each on a few DOFs. */
bool abut_links_form_blocks(const abut_dynamics *dyn);

/* With room for the entries of `linear`, which may be NULL. Enforced DOFs are left out of B. */
abut_link_blocks *abut_link_blocks_new(const abut_dynamics *dyn, const abut_matrix *linear,
                                       abut_error *err);

/* A is sparse and has no entry that `linear` lacked; or it is NULL. */
abut_matrix *abut_link_blocks_sum(const abut_link_blocks *blocks, const abut_matrix *A,
                                  const double *tangents, abut_error *err);

#endif
