/* Private: the fields of a result's energy and statistics by name, for saving and showing them. */
#ifndef ABUT_SOLVE_RUN_RECORD_RESULT_FIELDS_H
#define ABUT_SOLVE_RUN_RECORD_RESULT_FIELDS_H

#include "solve/result.h"

/* Each list ends with a NULL name. */
typedef struct {
    const char *name;
    size_t offset;
} abut_result_field;
extern const abut_result_field abut_energy_fields[], abut_stats_fields[];

#endif
