/* Private: the Runge-Kutta pair 5(4) of Dormand and Prince, with the continuous extension given by
 * Hairer, Norsett and Wanner (1993, section II.6). It works on y = (z, u, v), where z holds the
 * laws' rate states.
 */
#ifndef ABUT_SOLVE_ADAPTIVE_DORMAND_PRINCE_H
#define ABUT_SOLVE_ADAPTIVE_DORMAND_PRINCE_H

#include "solve/adaptive/piecewise.h"

typedef struct {
    const abut_piecewise *pieces;
    int64_t size; /* of y */
    double h;
    double *slopes;     /* of the seven stages */
    double *error;      /* of the step, in y */
    double *polynomial; /* once abut_dormand_prince_fit has been called */
} abut_dormand_prince;

abut_dormand_prince *abut_dormand_prince_new(const abut_piecewise *pieces, abut_error *err);

/* A step from `now` to the time that `next` holds. */
void abut_dormand_prince_step(abut_dormand_prince *self, const abut_moment *now, abut_moment *next,
                              abut_error *err);

void abut_dormand_prince_fit(abut_dormand_prince *self, const abut_moment *now,
                             const abut_moment *next);

/* The time and y at a share of the step. */
void abut_dormand_prince_interpolate(const abut_dormand_prince *self, const abut_moment *now,
                                     double share, abut_moment *at);

/* Those, and all that follows from them. `remember` is as for abut_piecewise_evaluate. */
void abut_dormand_prince_evaluate(const abut_dormand_prince *self, const abut_moment *now,
                                  double share, abut_moment *at, bool remember, abut_error *err);

#endif
