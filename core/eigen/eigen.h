/* The vibration eigenproblem K x = omega^2 M x. Both matrices are symmetric and positive
 * semi-definite: the structure may be free, and DOFs may lack mass. Those that lack stiffness too
 * are left out, and are zero in the shapes. Not re-entrant, as ARPACK is not. */
#ifndef ABUT_EIGEN_EIGEN_H
#define ABUT_EIGEN_EIGEN_H

#include "matrix/factor.h"

typedef struct {
    int32_t count; /* how many; with 0, all that lie below the cut-off */
    double near;   /* if positive, those nearest to this omega (in omega^2), not the lowest */
    double below;  /* if positive, a cut-off in omega */
} abut_mode_request;

typedef struct {
    abut_matrix *omega;     /* ascending */
    abut_matrix *shapes;    /* mass-normalised; the entry of largest magnitude is positive */
    abut_matrix *residuals; /* |K x - omega^2 M x| / (|K| |x| + omega^2 |M x|) */
} abut_modes;

abut_modes *abut_eigs(const abut_matrix *K, const abut_matrix *M, abut_mode_request request,
                      abut_error *err);

#endif
