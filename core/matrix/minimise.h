/* Private: nonlinear least squares, by MINPACK's Levenberg-Marquardt method with forward
 * differences. */
#ifndef ABUT_MATRIX_MINIMISE_H
#define ABUT_MATRIX_MINIMISE_H

#include "matrix/matrix.h"

typedef struct {
    int32_t count; /* of residuals; at least as many as there are unknowns */
    void (*residuals)(const abut_matrix *x, double *values, void *context, abut_error *err);
    void *context;
    double precision; /* of the residuals, which sets the differences; 0 is rounding alone */
} abut_misfit;

/* The x, each entry from 0 to 1, at which the sum of squares has a minimum near `start`.
 * `converged` is false if the search ran out of evaluations first. */
abut_matrix *abut_minimise(abut_misfit misfit, const abut_matrix *start, bool *converged,
                           abut_error *err);

#endif
