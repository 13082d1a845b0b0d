/* Private: Newton's method for one point of a curve of periodic solutions. */
#ifndef ABUT_SOLVE_PERIODIC_CORRECTOR_H
#define ABUT_SOLVE_PERIODIC_CORRECTOR_H

#include "solve/periodic/inverse.h"

typedef struct {
    abut_equations *eq;
    abut_inverse *inverse;
    const abut_matrix *metric; /* of the size of a motion: nearly M */
    double motion;             /* the factor on that in distances */
    double *weights;           /* the diagonal of their whole metric */
    double least_factor;       /* below this, a change in the load counts as absolute */
    int32_t sign;              /* of the last Jacobian's determinant */
    double enough; /* the residual, relative to the motion, at which a stalled correction counts */
    double *step, *trial, *weighed, *apart;
    abut_periodic_monitor *monitor; /* or NULL */
    void *context;
    double share; /* what it is told */
} abut_corrector;

abut_corrector *abut_corrector_new(abut_equations *eq, abut_error *err);

/* A norm of the harmonics of a point's motion. */
double abut_motion_size(const abut_corrector *self, const double *point);

/* From now on, distances are relative to this point. */
void abut_weigh(abut_corrector *self, const double *point);
double abut_weighted_dot(const abut_corrector *self, const double *x, const double *y);
double abut_distance(const abut_corrector *self, const double *x, const double *y);

/* Corrections will be square to this direction; or if it is NULL, will keep the parameter. */
void abut_set_plane(abut_corrector *self, const double *direction);

/* Takes one whole step of Newton's method, or says that it cannot. */
bool abut_newton_step(abut_corrector *self, double *point, abut_error *err);

/* Moves a point within its plane to a solution, if it can, and leaves the equations there. */
bool abut_correct(abut_corrector *self, double *point, abut_error *err);

/* If a law's force jumps, there may be no solution: a sample lies on the jump, and either side is
 * wrong. From now on a correction may stall at the residual that one sample can cause. */
static inline void abut_allow_jumps(abut_corrector *self) {
    self->enough = 0.25 / self->eq->options.samples;
}

/* Factors the Jacobian at any point, and says whether it is regular. */
bool abut_factor_at(abut_corrector *self, const double *point, abut_error *err);

/* The unit tangent, by the last Jacobian. Its direction is that which makes the determinant
 * positive, and so holds along a curve through folds and corners, but not past a bifurcation. */
void abut_find_tangent(abut_corrector *self, double *tangent, abut_error *err);

#endif
