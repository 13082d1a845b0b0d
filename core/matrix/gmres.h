/* Private: the generalised minimal residual method (Saad and Schultz 1986), without restarts. */
#ifndef ABUT_MATRIX_GMRES_H
#define ABUT_MATRIX_GMRES_H

#include "base/memory.h"

enum { ABUT_GMRES_STEPS = 60 };

typedef struct {
    int32_t size;
    void (*apply)(void *context, const double *x, double *y, abut_error *err); /* y = A x */
    void *context;
    const double *weights; /* of the squares, in the norm */
    double tolerance;      /* on the residual, relative to the right side */
} abut_krylov;

/* Replaces x by A^-1 x, or by the best that the most steps give. Returns the number of steps. */
int32_t abut_gmres(abut_krylov problem, double *x, abut_error *err);

#endif
