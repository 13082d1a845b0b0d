/* Private: the Runge-Kutta pair 5(4) of Dormand and Prince, with the continuous extension given by
 * Hairer, Norsett and Wanner (1993, section II.6). It works on y = (u, v), whose slope is (v, a).
 */
#ifndef ABUT_SOLVE_ADAPTIVE_DORMAND_PRINCE_H
#define ABUT_SOLVE_ADAPTIVE_DORMAND_PRINCE_H

#include "solve/adaptive/piecewise.h"

typedef struct {
    const abut_piecewise *pieces;
    double h;
    double *slopes;     /* of the seven stages */
    double *error;      /* of the step, in u and v */
    double *polynomial; /* once abut_dormand_prince_fit has been called */
} abut_dormand_prince;

abut_dormand_prince *abut_dormand_prince_new(const abut_piecewise *pieces, abut_error *err);

/* A step from `now` to the time that `next` holds. */
void abut_dormand_prince_step(abut_dormand_prince *self, const abut_moment *now, abut_moment *next,
                              abut_error *err);

void abut_dormand_prince_fit(abut_dormand_prince *self, const abut_moment *now,
                             const abut_moment *next);

/* The time, u and v at a share of the step. */
void abut_dormand_prince_interpolate(const abut_dormand_prince *self, const abut_moment *now,
                                     double share, abut_moment *at);

#endif
