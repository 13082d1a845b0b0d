/* Private: inertia relief, for the statics of a structure that can move as a rigid body. With its
 * rigid motions R normalised by the mass, a load f accelerates it by R R' f, and
 *
 *     f - M R R' f
 *
 * is left to strain it. That has no resultant, so springs at as many DOFs as there are rigid
 * motions hold the structure exactly, and carry nothing. */
#ifndef ABUT_SOLVE_STATICS_RELIEF_H
#define ABUT_SOLVE_STATICS_RELIEF_H

#include "model/model.h"

/* Each matrix has a column for each rigid motion: none, if the structure is supported. */
typedef struct {
    const abut_matrix *motions, *momenta; /* R and M R */
    const abut_indices *pins;             /* the DOFs that the springs hold */
    const abut_matrix *by_pin;            /* the rigid motions that move one pin by a unit */
    const abut_model *held;               /* the model, on those springs */
} abut_relief;

/* A motion is rigid if it neither strains K nor deforms a link, open or closed. */
abut_relief *abut_relief_new(const abut_model *model, abut_error *err);

/* Takes the inertia out of a load. Returns the share of it that had no reaction, from 0 to 1. */
double abut_relieve(const abut_relief *relief, double *load);

/* These move u rigidly: until its centre of mass is at rest, or until the pins are. */
void abut_recentre(const abut_relief *relief, double *u);
void abut_pin(const abut_relief *relief, double *u);

#endif
