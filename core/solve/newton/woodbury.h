/* Private: solves with A + B' D B from a factor of A, where D holds the few links whose tangents
 * have changed since A was formed. */
#ifndef ABUT_SOLVE_NEWTON_WOODBURY_H
#define ABUT_SOLVE_NEWTON_WOODBURY_H

#include "solve/system/dynamics.h"

/* One component of a link whose tangent has changed. */
typedef struct {
    int32_t component;
    int32_t tangent;      /* where its row of the link's tangent begins */
    int32_t first, width; /* the link's components, as entries of the list of changes */
} abut_change;

typedef struct {
    const abut_matrix *map; /* B' */
    double *difference;     /* D, laid out as the tangents are */
    abut_change *items;
    int32_t count;
    double *amounts; /* scratch: two numbers a component */
} abut_changes;

/* Where to put B x, for abut_find_amounts. */
static inline double *abut_moved_by(const abut_changes *changes) {
    return changes->amounts + changes->count;
}

/* amounts = D B x */
void abut_find_amounts(const abut_changes *changes);

typedef struct abut_woodbury abut_woodbury;

/* Borrows `changes`. */
abut_woodbury *abut_woodbury_new(const abut_changes *changes, abut_error *err);

/* Starts again from another factor, which it borrows. */
void abut_woodbury_reset(abut_woodbury *self, abut_factor *factor);

/* The operations that a solve would take now; infinite if there are too many changes. */
double abut_woodbury_cost(const abut_woodbury *self);

/* Leaves x alone, and returns false, if the changes make the matrix nearly singular. */
bool abut_woodbury_solve(abut_woodbury *self, double *x, abut_error *err);

#endif
