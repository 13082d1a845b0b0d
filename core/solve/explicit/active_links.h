/* Private: explicit steps that evaluate only the links that can do something.
 *
 * In a reduced joint B is dense, and a step is spent on passing over it. But most links are stuck
 * or open, and far from being anything else. Their tangents are folded into K, and they are idle
 * for as long as the motion stays within a bound (motion_bound.h) inside which they cannot leave
 * their linear pieces. As that widens, more become active and are evaluated at each step
 * (link_batch.h), until a new plan starts again from a point. The motion is the same as without
 * this, but for rounding. */
#ifndef ABUT_SOLVE_EXPLICIT_ACTIVE_LINKS_H
#define ABUT_SOLVE_EXPLICIT_ACTIVE_LINKS_H

#include "solve/run/run.h"

typedef struct abut_active_links abut_active_links;

/* Why a run at this step would gain nothing; or NULL. */
const char *abut_active_links_obstacle(const abut_run *run, double step);

/* NULL, with no error, if there is an obstacle. */
abut_active_links *abut_active_links_new(const abut_run *run, double step, abut_error *err);

/* abut_forces, from `now` to `next`. The entries of idle links lag behind, except on a sample.
 */
void abut_active_links_forces(abut_active_links *active, abut_run *run, abut_error *err);

/* The step for which it last did so is not taken. */
void abut_active_links_reject(abut_active_links *active);

/* After abut_observe: makes up for that lag in each set's total force. */
void abut_active_links_observe(const abut_active_links *active, abut_moment *at);

#endif
