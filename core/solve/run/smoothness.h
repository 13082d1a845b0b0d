/* Private: error control for methods of second order, which asks whether a step follows the motion
 * and each thing that is reported.
 *
 * For the motion it takes the local error of Zienkiewicz and Xie (1991), h^2 (a1 - a0) / 12, per
 * unit of time and over the largest velocity; for one mode that is (omega h)^2 / 12. For a channel
 * it takes how far a parabola through the last three steps bulges, which is what a peak can miss.
 */
#ifndef ABUT_SOLVE_RUN_SMOOTHNESS_H
#define ABUT_SOLVE_RUN_SMOOTHNESS_H

#include "solve/run/run.h"

/* The tolerance on the motion at which implicit methods run by default. */
#define ABUT_USUAL_SMOOTHNESS 2.5e-5

typedef struct abut_smoothness abut_smoothness;

/* That tolerance; or a looser one for solids that yield. Each point that does so jolts the mesh's
 * highest modes, which a tighter one would follow though the mesh has their periods wrong. */
double abut_usual_smoothness(const abut_run *run);

/* The control of an implicit method, at this tolerance on the motion; the usual ones if NaN. */
abut_smoothness *abut_implicit_smoothness(const abut_run *run, double tolerance, abut_error *err);

abut_smoothness *abut_smoothness_new(const abut_run *run, double motion_tolerance,
                                     double channel_tolerance, abut_error *err);

/* The error of the observed step from `now` to `next` over what is allowed; it goes as h^2. */
double abut_smoothness_error(abut_smoothness *self, const abut_run *run);

/* After that, if the step is taken. Returns a channel that has long been too fast to follow, or -1.
 */
int32_t abut_smoothness_accept(abut_smoothness *self, const abut_run *run);

/* The same for the method's own steps, when such a channel is a warning. */
void abut_smoothness_accept_or_warn(abut_smoothness *self, const abut_run *run, abut_error *err);

#endif
