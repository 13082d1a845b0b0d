/* Private: small disturbances of a periodic solution, followed through one period. */
#ifndef ABUT_SOLVE_PERIODIC_DISTURBANCE_H
#define ABUT_SOLVE_PERIODIC_DISTURBANCE_H

#include "solve/periodic/balance.h"

/* The model in the coordinates that may be disturbed, with its active links. All are dense. */
typedef struct {
    const abut_loops *loops;
    double omega;
    const abut_matrix *M, *C, *K, *map;
    int32_t memory; /* of those links, in all */
} abut_disturbed;

/* A disturbance is u and u' / w, at the last sample and at the one before; then the memories. */
enum { ABUT_MOTION_PARTS = 4 };

/* What each column of `start` has become a period later. */
abut_matrix *abut_disturb(const abut_disturbed *system, const abut_matrix *start, abut_error *err);

#endif
