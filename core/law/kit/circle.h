/* Private: a spring in the plane of a link's second and third components, which pulls on a
 * slider whose limit is a circle (Hughes 2020, eq. 5.1). It remembers its two forces, and the limit
 * at which it was sliding, if it was. */
#ifndef ABUT_LAW_KIT_CIRCLE_H
#define ABUT_LAW_KIT_CIRCLE_H

#include "law/kit/each.h"

enum { ABUT_CIRCLE_MEMORY = 3 };

typedef struct {
    double k, limit;
    double by_deformation[ABUT_MAX_COMPONENTS], by_rate[ABUT_MAX_COMPONENTS]; /* limit's slopes */
} abut_circle;

/* Adds to the link's forces, tangents and energies. Its memory starts at `slot`. */
static ABUT_INLINE void abut_slide_in_circle(const abut_circle *c, int32_t slot, abut_link *link) {
    double trial[2];
    for (int32_t i = 0; i < 2; i++)
        trial[i] =
            link->remembered[slot + i] + c->k * (link->deformation[1 + i] - link->before[1 + i]);
    const double size = sqrt(trial[0] * trial[0] + trial[1] * trial[1]);
    /* The margin keeps a link that rests on the circle stuck, whatever the rounding. */
    const bool slips = size > c->limit * (1 + 1e-12);
    const double share = slips ? c->limit / size : 1, held = share * size;
    for (int32_t i = 0; i < 2; i++) {
        link->memory[slot + i] = share * trial[i];
        link->force[1 + i] += share * trial[i];
        link->stiffness[1 + i][1 + i] += share * c->k;
        for (int32_t j = 0; slips && j < ABUT_MAX_COMPONENTS; j++) {
            const double turning = j > 0 ? share * c->k * trial[j - 1] / size : 0;
            link->stiffness[1 + i][j] += trial[i] / size * (c->by_deformation[j] - turning);
            link->damping[1 + i][j] += trial[i] / size * c->by_rate[j];
        }
    }
    link->slipping = slips;
    link->stored += held * held / (2 * c->k);
    link->memory[slot + 2] = slips ? held : 0;
    /* By the trapezoidal rule while it slides on, as the limit changes during a step. */
    const double was = link->remembered[slot + 2];
    link->lost += (was > 0 ? (was + held) / 2 : held) * (size - held) / c->k;
}

/* For a link that has opened: the spring's energy is lost. */
static ABUT_INLINE void abut_leave_circle(double k, int32_t slot, abut_link *link) {
    const double *was = link->remembered + slot;
    link->lost += (was[0] * was[0] + was[1] * was[1]) / (2 * k);
    abut_fill(ABUT_CIRCLE_MEMORY, 0, link->memory + slot);
}

#endif
