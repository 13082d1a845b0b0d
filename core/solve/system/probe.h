/* Private: values that are read off a moment: each is a row of weights on its u, v, a, signals and
 * forces, or the resultant of several such rows. */
#ifndef ABUT_SOLVE_SYSTEM_PROBE_H
#define ABUT_SOLVE_SYSTEM_PROBE_H

#include "matrix/small/slices.h"
#include "solve/system/dynamics.h"

typedef struct {
    int32_t first, count;
} abut_span;

struct abut_probe {
    int32_t count;
    const abut_matrix *rows; /* a column for each value */
    abut_slices slices;      /* the same, for reading */
    double *rest;            /* the values at rest */
    bool has_rest;           /* some of those are not zero */
    int32_t resultant_count;
    abut_span *resultants;  /* the first of each reads as their resultant, and the others as 0 */
    abut_triplets *entries; /* until it is finished */
};

/* An output with a limit is a guard: it is watched, but not recorded. */
static inline bool abut_is_guard(const abut_output *output) { return output->limit > 0; }

/* The number of values of an output. */
int32_t abut_output_width(const abut_model *model, const abut_output *output);

/* Each set's total force, then the outputs that are no guards. */
abut_probe *abut_recorded_probe(const abut_dynamics *dyn, const abut_drive *drives,
                                abut_error *err);

/* Building another: it is made with room for `room` values, added to, and finished. */
abut_probe *abut_probe_new(const abut_dynamics *dyn, int32_t room, abut_error *err);
void abut_probe_output(abut_probe *probe, const abut_dynamics *dyn, const abut_drive *drives,
                       const abut_output *output, abut_error *err);
/* The resultant of some of the links' components of deformation, times `scale`. */
void abut_probe_deformation(abut_probe *probe, const abut_dynamics *dyn, abut_span components,
                            double scale, abut_error *err);
void abut_probe_finish(abut_probe *probe, abut_error *err);

/* Which value is a link component's deformation and nothing else; or -1. */
int32_t abut_find_deformation(const abut_probe *probe, const abut_dynamics *dyn, int32_t component);

void abut_read_probe(const abut_probe *probe, const abut_moment *at, double *values);

#endif
