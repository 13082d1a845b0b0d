/* Private: the derivatives of one link, by differences. */
#ifndef ABUT_LAW_KIT_DIFFERENCES_H
#define ABUT_LAW_KIT_DIFFERENCES_H

#include "law/law.h"

typedef void abut_force_at(void *context, const double *deformation, const double *rate,
                           double *force);

/* Fills the tangents of `one`, whose force must be what `force_at` gives there. */
void abut_difference_tangents(const abut_links *one, int32_t width, abut_force_at *force_at,
                              void *context);

/* abut_law_vary, without the kind's own `vary`. */
void abut_vary_by_differences(const abut_law *law, const abut_links *links, int32_t i,
                              abut_links *changes, abut_error *err);

#endif
