/* Private: the fields of a result's energy and statistics by name, for saving and showing them. */
#ifndef ABUT_SOLVE_RUN_RESULT_FIELDS_H
#define ABUT_SOLVE_RUN_RESULT_FIELDS_H

#include "solve/result.h"

/* Each list ends with a NULL name. */
typedef struct {
    const char *name;
    size_t offset;
} abut_figure;
extern const abut_figure abut_energy_figures[], abut_stats_figures[];

#endif
