/* Private: DOFs whose motion is given. They stay in every vector, where their entries are
 * overwritten; the matrices that are solved with lose their rows and columns. */
#ifndef ABUT_SOLVE_SYSTEM_ENFORCED_H
#define ABUT_SOLVE_SYSTEM_ENFORCED_H

#include "solve/system/dynamics.h"

/* For those of the drives that enforce a motion; NULL if none does. */
abut_enforced *abut_enforced_new(const abut_dynamics *dyn, const abut_drive *drives,
                                 abut_error *err);

/* A with the enforced rows cleared. `enforced` may be NULL, here and in the next. */
abut_matrix *abut_free_rows(const abut_enforced *enforced, const abut_matrix *A, abut_error *err);

/* A with the enforced rows and columns cleared, but for `pivot` on the diagonal. */
abut_matrix *abut_free_part(const abut_enforced *enforced, const abut_matrix *A, double pivot,
                            abut_error *err);

void abut_clear_enforced(const abut_enforced *enforced, double *x);

/* Sets u, v and a, and notes each acceleration as its drive's signal. */
void abut_enforce_motion(const abut_enforced *enforced, abut_moment *at);

/* Turns the net force in `at->a` into the right-hand side for the free part of M. */
void abut_enforce_acceleration(const abut_enforced *enforced, abut_moment *at);

/* Writes each drive's reaction into the last channels, and adds its power to the input. */
void abut_observe_reactions(const abut_dynamics *dyn, abut_moment *at);

#endif
