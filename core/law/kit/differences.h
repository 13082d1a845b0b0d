/* Private: the tangents of one link, by differences. */
#ifndef ABUT_LAW_KIT_DIFFERENCES_H
#define ABUT_LAW_KIT_DIFFERENCES_H

#include "law/law.h"

typedef void abut_force_at(void *context, const double *deformation, const double *rate,
                           double *force);

/* Fills the tangents of `one`, whose force must be what `force_at` gives there. */
void abut_difference_tangents(const abut_links *one, int32_t width, abut_force_at *force_at,
                              void *context);

#endif
