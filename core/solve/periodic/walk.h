/* Private: one link, driven from rest round a periodic path until its loop closes. The derivatives
 * of its memory by the path's coefficients are carried along. */
#ifndef ABUT_SOLVE_PERIODIC_WALK_H
#define ABUT_SOLVE_PERIODIC_WALK_H

#include "solve/periodic/loops.h"

/* Arrays over the samples, each sample's entries together. */
struct abut_walk {
    double *path, *rates, *forces;
    double *varied;  /* the change in the force, for each of `columns` */
    int32_t columns; /* one for each of `seeds` entries of the memory, then each coefficient */
    int32_t seeds;
    bool closed; /* the memory repeated */
};

/* With room for any of the links. */
abut_walk *abut_walk_new(const abut_loops *loops, abut_error *err);

/* Fills the walk, and the link's `start`. Without `vary`, it leaves `varied` undefined. */
void abut_walk_round(abut_walk *walk, const abut_loop *link, double omega, bool vary,
                     abut_error *err);

/* After that, goes on for many laps, and returns the share by which the force has changed. A law
 * that degrades may change very little in one. */
double abut_walk_further(abut_walk *walk, abut_error *err);

#endif
