/* Private: the displacement, velocity and acceleration of an enforced DOF, from a signal for one.
 *
 * Integrals start from zero and are exact. Sampled displacements are joined by cubics with central
 * differences for slopes, as straight lines would need infinite accelerations. */
#ifndef ABUT_SOLVE_SYSTEM_TRAJECTORY_H
#define ABUT_SOLVE_SYSTEM_TRAJECTORY_H

#include "model/model.h"
#include "signal/signal.h"

typedef struct {
    double u, v, a;
} abut_kinematics;

typedef struct abut_trajectory abut_trajectory;

/* Borrows the signal. */
abut_trajectory *abut_trajectory_new(const abut_signal *signal, abut_quantity quantity,
                                     abut_error *err);

/* `within` is as for abut_signal_at. */
abut_kinematics abut_trajectory_at(const abut_trajectory *trajectory, double t, double within);

#endif
