/* Private: what a solver asks of a law besides its force. */
#ifndef ABUT_LAW_KIT_BOUNDS_H
#define ABUT_LAW_KIT_BOUNDS_H

#include "law/law.h"

/* Fills the tangents of `links` with the bounds that an explicit step must allow for. */
void abut_law_stiffest(const abut_law *law, abut_links *links, abut_error *err);

/* The piece that link i is on, in a state whose memory is `links->remembered`. */
abut_piece abut_law_piece(const abut_law *law, const abut_links *links, int32_t i);

/* Each link's margin, for a kind that has one. */
void abut_law_margins(const abut_law *law, const abut_links *links, double *margins);

/* How far that link's deformation can move, in any direction, and stay on a linear piece. */
double abut_law_clearance(const abut_law *law, const abut_links *links, int32_t i);

#endif
