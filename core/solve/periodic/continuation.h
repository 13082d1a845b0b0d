/* Private: steps along a curve of periodic solutions, by pseudo-arc length. */
#ifndef ABUT_SOLVE_PERIODIC_CONTINUATION_H
#define ABUT_SOLVE_PERIODIC_CONTINUATION_H

#include "solve/periodic/corrector.h"

typedef struct {
    abut_corrector *corrector;
    double *now, *tangent;           /* the latest solution, and the way on from it */
    double *before, *tangent_before; /* the one before */
    double *guess;
    double length, longest; /* of the next step, and of any */
    double sense;           /* 1 if the way on is that of abut_find_tangent, and otherwise -1 */
} abut_continuation;

abut_continuation *abut_continuation_new(abut_corrector *corrector, abut_error *err);

/* Sets out on a course from the solution in `now`, with the parameter heading for `target`. This
 * and abut_go_on return false if they fail to, and leave `now` as it was. */
bool abut_set_out(abut_continuation *self, abut_course course, double target, double longest,
                  abut_error *err);

/* Takes one step, which ends exactly on the target if it gets that far. */
bool abut_go_on(abut_continuation *self, double target, abut_error *err);

/* The solution at which the parameter turned during the last step. Says whether it found one that
 * lies beyond both ends. */
bool abut_locate_fold(abut_continuation *self, double *fold, abut_error *err);

/* The solution between two neighbours at which the parameter has this value, if it can be found. */
bool abut_solve_between(abut_corrector *corrector, const double *first, const double *second,
                        double value, double *point, abut_error *err);

#endif
