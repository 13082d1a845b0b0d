/* Private: solves with A + B' D B where B is dense, as in a reduced model. The changed links can
 * outnumber the DOFs there, so GMRES takes the place of Woodbury's identity, with a factor of A for
 * its preconditioner. */
#ifndef ABUT_SOLVE_NEWTON_KRYLOV_H
#define ABUT_SOLVE_NEWTON_KRYLOV_H

#include "solve/newton/woodbury.h"

typedef struct abut_krylov_update abut_krylov_update;

/* Borrows `changes`. */
abut_krylov_update *abut_krylov_update_new(const abut_changes *changes, abut_error *err);

/* Starts again from another A and its factor, which it borrows. */
void abut_krylov_update_reset(abut_krylov_update *self, const abut_matrix *A, abut_factor *factor);

/* Overwrites x with the solution, to a relative `precision`, and returns the operations that this
 * took. Leaves x alone, and returns infinity, if it does not converge. */
double abut_krylov_update_solve(abut_krylov_update *self, double *x, double precision,
                                abut_error *err);

#endif
