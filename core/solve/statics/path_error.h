/* Private: the error of a step along a static path.
 *
 * Equilibrium is exact at a step's end, so only two things can go wrong. The laws take the way
 * there to be straight: they are driven over the last two steps in one, and the difference in their
 * forces is about the error that this makes. And a reaction can pass a peak within the step. */
#ifndef ABUT_SOLVE_STATICS_PATH_ERROR_H
#define ABUT_SOLVE_STATICS_PATH_ERROR_H

#include "solve/run/run.h"

typedef struct abut_path_error abut_path_error;

/* Each is over what is allowed. The second is only a bound, which a flat top can pass by far. */
typedef struct {
    double history, peak;
} abut_path_errors;

abut_path_error *abut_path_error_new(const abut_run *run, abut_error *err);

/* Those of the observed step from `now` to `next`. The drives go on in it as
 * in the last step, and `again` times as far. It overwrites `trial`. */
abut_path_errors abut_path_error_of(abut_path_error *self, const abut_run *run, double again,
                                    abut_error *err);

/* Before each step is accepted. */
void abut_path_error_accept(abut_path_error *self, const abut_run *run);

/* Copies what the laws read of a moment that they start from. */
void abut_copy_history(const abut_dynamics *dyn, const abut_moment *from, abut_moment *to);

#endif
