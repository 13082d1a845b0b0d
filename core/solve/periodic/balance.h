/* Private: the equations of harmonic balance, and their derivatives.
 *
 * A point holds the series of u, a column of DOFs for each term, and then the scalars. There is an
 * equation for each entry. Those of the scalars depend on the course: one that is fixed stays as it
 * is; the parameter's is a plane, which the caller sets; and the other two hold the first harmonic
 * of the control at (amplitude, 0). */
#ifndef ABUT_SOLVE_PERIODIC_BALANCE_H
#define ABUT_SOLVE_PERIODIC_BALANCE_H

#include "eigen/eigen.h"
#include "solve/periodic/loops.h"
#include "solve/periodic/periodic.h"

#include <complex.h>

typedef enum {
    ABUT_OMEGA,
    ABUT_DECAY,
    ABUT_FC, /* the factors on the load */
    ABUT_FS,
    ABUT_AMPLITUDE,
    ABUT_SCALARS
} abut_scalar;

/* The scalars that may change. */
typedef struct {
    abut_scalar parameter;
    bool controlled;
    abut_scalar others[2]; /* if it is */
} abut_course;

/* Its first harmonic is w^order weights' u + direct (Fc, Fs), but for a constant turn of phase. */
typedef struct {
    const double *weights;
    int32_t order;
    double direct;
} abut_control;

/* A model of up to so many DOFs is not worth projecting to judge its stability. */
enum { ABUT_FEW_DOFS = 24 };

/* The fewest steps in which a disturbance is followed through a period. */
enum { ABUT_STABILITY_SAMPLES = 128 };

typedef struct {
    abut_periodic_options options;
    const abut_model *model;
    int32_t n, terms, series, size; /* series = n terms; size is that of a point */
    const abut_matrix *M, *C, *K;   /* with the links' tangents at rest */
    const abut_matrix *map;         /* B' */
    const double *load;
    abut_control control;
    abut_loops *loops;
    abut_loops *fine_loops; /* for stability, if that needs more samples; otherwise the same */

    /* S = K + w C + w^2 M at a typical w. It measures motions and forces, whatever their units. */
    double typical;
    const abut_matrix *S;
    abut_factor *flexibility;
    const abut_modes *modes; /* those that the harmonics come near, once asked for */

    abut_course course;
    double *plane; /* the normal of the parameter's equation */

    /* From abut_find_residual. */
    double *residual, *inertial, *viscous; /* the last two are M u and C u */
    double miss, motion;                   /* the norms of the residual and of u, by S */

    /* From abut_linearise: for each scalar, a column over the series, and a row over a point. */
    double omega, decay;
    double *columns, *rows;

    double *scratch, *link_scratch; /* three series of u, and two of the links */
} abut_equations;

abut_equations *abut_equations_new(const abut_model *model, abut_periodic_options options,
                                   abut_error *err);

/* The point is taken to lie on its plane. */
void abut_find_residual(abut_equations *eq, const double *point, abut_error *err);

/* At the point of the last residual. */
void abut_linearise(abut_equations *eq, const double *point, abut_error *err);

/* y = J x */
void abut_apply_jacobian(abut_equations *eq, const double *x, double *y);

/* A spring of this times M holds the mean of a free body. It is in J, but not in the residual. */
static inline double abut_tether(double omega) { return 1e-6 * omega * omega; }

/* The harmonic a cos + b sin is the complex number a - ib. */
static inline double complex abut_complex(double real, double imaginary) {
    return real + imaginary * (double complex)I;
}

/* Borrowed. */
const abut_modes *abut_nearby_modes(abut_equations *eq, abut_error *err);

/* The first harmonic that a unit factor on the ground's motion adds to a column of an output. */
double abut_carried(const abut_equations *eq, const abut_output *output, int32_t column);

/* Y = A' X, and Y += alpha A X, for arrays of `count` columns. */
void abut_gather_each(const abut_matrix *A, int32_t count, const double *X, double *Y);
void abut_scatter_each(const abut_matrix *A, double alpha, int32_t count, const double *X,
                       double *Y);

#endif
