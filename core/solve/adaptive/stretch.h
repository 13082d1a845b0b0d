/* Private: a stretch of exact steps, over which the links stay on their linear pieces. It carries
 * only z and the watched values from step to step, and makes a moment of where it ends. */
#ifndef ABUT_SOLVE_ADAPTIVE_STRETCH_H
#define ABUT_SOLVE_ADAPTIVE_STRETCH_H

#include "solve/adaptive/propagator.h"

typedef struct abut_stretch abut_stretch;

abut_stretch *abut_stretch_new(const abut_run *run, const abut_piecewise *pieces, abut_error *err);

typedef enum { ABUT_NOWHERE, ABUT_ONWARD, ABUT_TO_EVENT } abut_headway;

/* Moves `now` on as far as it safely can, and records what it passes. The propagator is that of the
 * present pieces, and gains the strides that fall due. */
abut_headway abut_take_stretch(abut_stretch *self, abut_run *run, abut_propagator *by,
                               abut_error *err);

#endif
