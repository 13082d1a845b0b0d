/* Private: a spring in the plane of a link's second and third components, which pulls on a slider
 * whose limit is a circle (Hughes 2020, eq. 5.1).
 *
 * The usual return to the circle slides in the direction of the force at the end of a step, and is
 * of first order. This one slides along a mean of the forces at both ends: the force is parallel to
 *
 *     trial - beta held,    beta = e / (2 |held| + e),
 *
 * where e is how far the trial force lies outside. For a short slide that is the midpoint rule, and
 * after a long one the force follows the motion, without ringing. */
#ifndef ABUT_LAW_KIT_CIRCLE_H
#define ABUT_LAW_KIT_CIRCLE_H

#include "law/kit/each.h"

typedef struct {
    double k, limit;
    double by_deformation[ABUT_MAX_COMPONENTS], by_rate[ABUT_MAX_COMPONENTS]; /* limit's slopes */
} abut_circle;

typedef struct {
    double trial[2], size; /* the force if it stuck, and its magnitude */
    double force[2], magnitude;
    double share, beta_slope; /* the force over trial - beta held; d beta / d e */
    bool slips;
} abut_slide_step;

/* On a smooth path the force turns towards the rate at the end, which the chord lags behind. */
static ABUT_INLINE void abut_follow_curve(double weight, const abut_link *link, double q[2]) {
    const double squared = weight > 0 ? q[0] * q[0] + q[1] * q[1] : 1;
    const double *rate = link->rate + 1, *d = link->deformation + 1, *before = link->before + 1;
    const double lead[2] = {link->curved * rate[0] - (d[0] - before[0]),
                            link->curved * rate[1] - (d[1] - before[1])};
    const double turn = weight * (q[0] * lead[1] - q[1] * lead[0]) / squared;
    const double x = q[0];
    q[0] -= turn * q[1];
    q[1] += turn * x;
}

/* The share of a step for which a contact was closed, from its gaps. Where closings are located, a
 * step that ends on one must have dragged nothing along. */
static ABUT_INLINE double abut_seated_share(const abut_link *link, double before, double gap) {
    return link->curved > 0 && before > 0 && gap <= 0 ? gap / (gap - before) : 1;
}

/* From the force `held`, with a spring that is stretched by `k` times the step. Each choice is a
 * factor, not a branch, so that it can be vectorised. */
static ABUT_INLINE abut_slide_step abut_return_to_circle(double k, double limit,
                                                         const double held[2],
                                                         const abut_link *link) {
    abut_slide_step s;
    for (int32_t i = 0; i < 2; i++)
        s.trial[i] = held[i] + k * (link->deformation[1 + i] - link->before[1 + i]);
    s.size = sqrt(s.trial[0] * s.trial[0] + s.trial[1] * s.trial[1]);
    /* The margin keeps a link that rests on the circle stuck, whatever the rounding. */
    s.slips = s.size > limit * (1 + 1e-12);
    const double excess = s.slips ? s.size - limit : 0;
    const double twice_held = 2 * sqrt(held[0] * held[0] + held[1] * held[1]);
    const double inverse = 1 / (s.slips ? twice_held + excess : 1), beta = excess * inverse;
    double q[2] = {s.trial[0] - beta * held[0], s.trial[1] - beta * held[1]};
    if (link->curved > 0) abut_follow_curve(beta * k, link, q);
    s.share = s.slips ? limit / sqrt(q[0] * q[0] + q[1] * q[1]) : 1;
    s.beta_slope = twice_held * inverse * inverse;
    s.magnitude = s.slips ? limit : s.size;
    for (int32_t i = 0; i < 2; i++) s.force[i] = s.share * q[i];
    return s;
}

/* Adds that step's tangents, which are not symmetric if it slips. */
static ABUT_INLINE void abut_add_circle_tangents(const abut_circle *c, const abut_slide_step *s,
                                                 const double held[2], abut_link *link) {
    for (int32_t i = 1; i < 3; i++) link->stiffness[i][i] += s->share * c->k;
    if (!s->slips) return;
    const double *along = s->magnitude > 0 ? s->force : s->trial;
    const double length = s->magnitude > 0 ? s->magnitude : s->size;
    const double n[2] = {along[0] / length, along[1] / length};
    for (int32_t i = 0; i < 2; i++) {
        const double across = held[i] - n[i] * (n[0] * held[0] + n[1] * held[1]);
        const double lag = s->share * s->beta_slope * across, by_limit = n[i] + lag;
        for (int32_t j = 0; j < 2; j++)
            link->stiffness[1 + i][1 + j] -=
                c->k * (s->share * n[i] * n[j] + lag * s->trial[j] / s->size);
        for (int32_t j = 0; j < ABUT_MAX_COMPONENTS; j++) {
            link->stiffness[1 + i][j] += by_limit * c->by_deformation[j];
            link->damping[1 + i][j] += by_limit * c->by_rate[j];
        }
    }
}

/* By the trapezoidal rule if it slides on, from the limit `was`; otherwise that is 0. */
static ABUT_INLINE double abut_slide_loss(double compliance, const abut_slide_step *s, double was) {
    const double slid[2] = {s->trial[0] - s->force[0], s->trial[1] - s->force[1]};
    const double mean = was > 0 ? (was + s->magnitude) / 2 : s->magnitude;
    return mean * sqrt(slid[0] * slid[0] + slid[1] * slid[1]) * compliance;
}

/* A bearing remembers its two forces, and the limit at which it was sliding, if it was. */
enum { ABUT_CIRCLE_MEMORY = 3 };

/* Adds to the link's forces, tangents and energies. Its memory starts at `slot`. */
static ABUT_INLINE void abut_slide_in_circle(const abut_circle *c, double seated, int32_t slot,
                                             abut_link *link) {
    const double *held = link->remembered + slot, compliance = c->k > 0 ? 1 / c->k : 0;
    const abut_slide_step s = abut_return_to_circle(seated * c->k, c->limit, held, link);
    abut_add_circle_tangents(c, &s, held, link);
    for (int32_t i = 0; i < 2; i++) {
        link->memory[slot + i] = s.force[i];
        link->force[1 + i] += s.force[i];
    }
    link->memory[slot + 2] = s.slips ? s.magnitude : 0;
    link->slipping = s.slips;
    link->stored += s.magnitude * s.magnitude * compliance / 2;
    link->lost += abut_slide_loss(compliance, &s, held[2]);
}

static ABUT_INLINE double abut_circle_energy(double k, const double force[2]) {
    return (force[0] * force[0] + force[1] * force[1]) * (1 / (2 * k));
}

/* For a link that has opened: the spring's energy is lost. */
static ABUT_INLINE void abut_leave_circle(double k, int32_t slot, abut_link *link) {
    link->lost += abut_circle_energy(k, link->remembered + slot);
    abut_fill(ABUT_CIRCLE_MEMORY, 0, link->memory + slot);
}

#endif
