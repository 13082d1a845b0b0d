/* Private: the parts of a model that no mass, damper, spring or link joins. */
#ifndef ABUT_SOLVE_RUN_PARTS_H
#define ABUT_SOLVE_RUN_PARTS_H

#include "solve/system/dynamics.h"

typedef struct {
    int32_t count;
    int32_t of[]; /* each DOF */
} abut_parts;

abut_parts *abut_parts_of(const abut_dynamics *dyn, abut_error *err);

#endif
