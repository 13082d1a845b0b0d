/* Private: the links' part in a harmonic balance, by alternating between frequency and time.
 * A series has `terms` coefficients: the mean, then the cosine and the sine of each harmonic. */
#ifndef ABUT_SOLVE_PERIODIC_LOOPS_H
#define ABUT_SOLVE_PERIODIC_LOOPS_H

#include "solve/system/dynamics.h"

/* One link. Its excess is its force less that at rest, and less what its tangents at rest give. */
typedef struct {
    abut_law law;
    const double *area;
    int32_t first, width; /* its components */
    double range;         /* of its law; infinite if that has none */
    const double *gap, *rest_force, *rest_memory;
    const double *stiffness, *damping; /* at rest, and symmetric */

    bool closed;   /* its memory repeats from lap to lap */
    bool active;   /* it has an excess. If not, what follows is out of date. */
    double *start; /* its memory at the last sample, once its loop has closed */
    /* The derivatives of the excess's series, by columns: by the deformation's, then by the
     * frequency. Each component's terms are together. */
    double *tangent;
} abut_loop;

typedef struct abut_walk abut_walk;

typedef struct {
    int32_t count, components, terms, samples;
    abut_loop *each;
    double *waves, *slopes;       /* the terms at each sample, and their derivatives by the phase */
    double *deformation, *excess; /* series: a row a component, and a column a term */
    double strength; /* a factor on every excess: 1, but on the way from the linear model */
    abut_walk *walk;
} abut_loops;

/* Leaves the links' symmetric tangents at rest in `dyn`, which must outlive the result. */
abut_loops *abut_loops_new(abut_dynamics *dyn, int32_t harmonics, int32_t samples, abut_error *err);

/* Each link's excess, from its deformation. */
void abut_drive_loops(abut_loops *self, double omega, abut_error *err);

/* After that, the largest share by which a link's force would change in many more cycles. */
double abut_drift_of_loops(const abut_loops *self, double omega, abut_error *err);

/* The largest deformation of any link, as a share of its law's range. */
double abut_reach_of_loops(const abut_loops *self, double omega);

/* After abut_drive_loops, the tangents of those that are active. */
void abut_vary_loops(abut_loops *self, double omega, abut_error *err);

/* The change in the excess for a change in the deformation, each laid out as those are. */
void abut_apply_loops(const abut_loops *self, const double *deformation, double *excess);

/* A copy of the tangents as they are now, which serves only for that. */
abut_loops *abut_copy_tangents(const abut_loops *self, abut_error *err);

/* A link's deformation and rate at every sample. */
void abut_sample_loop(const abut_loops *self, const abut_loop *link, double omega, double *path,
                      double *rates);

/* The components of the active links. */
abut_indices *abut_active_components(const abut_loops *self, abut_error *err);

#endif
