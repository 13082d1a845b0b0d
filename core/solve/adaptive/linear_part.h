/* Private: the exact response of a model's linear part over a step, with the links' forces as loads
 * on it. This is the split of fast nonlinear analysis (Wilson 2002, chapter 18), but by the matrix
 * exponential and not by modes, so that the damping may be of any form.
 *
 * The tangent of each link's first component, which in a bearing is the stiff, vertical one, is
 * moved into the linear part. What is left of the forces, g, acts on the few DOFs that links touch.
 * While the signals are linear in time and g is quadratic, z = (v, a, signals', g', g'') obeys
 * z' = A z, so that u and v change by Psi(h) z, as in propagator.h. */
#ifndef ABUT_SOLVE_ADAPTIVE_LINEAR_PART_H
#define ABUT_SOLVE_ADAPTIVE_LINEAR_PART_H

#include "solve/adaptive/piecewise.h"

/* Steps are the longest one, halved under this many times. */
enum { ABUT_LEVELS = 4 };

typedef struct {
    const abut_dynamics *dyn;
    const abut_indices *touched;     /* the DOFs that links act on */
    abut_panel map;                  /* B, of those DOFs */
    double *stiffness, *damping;     /* what was moved, for each component */
    abut_panel changes[ABUT_LEVELS]; /* from z: those of u, v and a */
    double *first, *second;          /* scratch */
} abut_linear_part;

/* With the tangents that the links have at `at`. The mass must have been factorised. */
abut_linear_part *abut_linear_part_new(const abut_dynamics *dyn, const abut_moment *at,
                                       abut_moment *scratch, double longest, abut_error *err);

/* B x, in `second`. */
static ABUT_INLINE const double *abut_linear_part_map(const abut_linear_part *self,
                                                      const double *x) {
    for (int32_t j = 0; j < self->map.cols; j++) self->first[j] = x[self->touched->at[j]];
    abut_panel_product(&self->map, self->first, self->second);
    return self->second;
}

/* abut_deform. */
static ABUT_INLINE void abut_linear_part_deform(const abut_linear_part *self, abut_moment *at) {
    const int32_t components = self->dyn->end.component;
    const double *moved = abut_linear_part_map(self, at->u), *gap = self->dyn->gap;
#pragma omp simd
    for (int32_t c = 0; c < components; c++) at->deformation[c] = moved[c] + gap[c];
    abut_copy(components, abut_linear_part_map(self, at->v), at->rate);
}

/* The part of the links' forces that was moved follows a change in u and v. */
static ABUT_INLINE void abut_linear_part_correct(const abut_linear_part *self, const double *change,
                                                 abut_moment *at) {
    const double *const tangents[] = {self->stiffness, self->damping};
    for (int64_t k = 0; k < 2; k++) {
        const double *moved = abut_linear_part_map(self, change + k * self->dyn->n);
#pragma omp simd
        for (int32_t c = 0; c < self->dyn->end.component; c++)
            at->force[c] += tangents[k][c] * moved[c];
    }
}

/* g, but for a constant. */
static ABUT_INLINE void abut_linear_part_loads(const abut_linear_part *self, const abut_moment *at,
                                               double *g) {
    const double *k = self->stiffness, *c = self->damping;
    double *left = self->second;
#pragma omp simd
    for (int32_t i = 0; i < self->dyn->end.component; i++)
        left[i] = k[i] * at->deformation[i] + c[i] * at->rate[i] - at->force[i];
    abut_panel_dots(&self->map, left, g);
}

#endif
