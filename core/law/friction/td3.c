/* Penalty contact with two tangential springs: TD3 (Hughes 2020, section 6.4), where they pull on a
 * Coulomb slider, and the triaxial law (Singh, Allen and Kuether), where they never slip.
 * Components are normal, tangential, tangential. The link remembers its tangential force. */
#include "law/kit/circle.h"
#include "law/kit/differences.h"
#include "law/kit/lanes.h"

typedef struct {
    double kn, kt, mu;
} friction;

static ABUT_INLINE void stick(const void *constants, abut_link *link) {
    const friction *law = constants;
    link->stiffness[0][0] = law->kn;
    link->stiffness[1][1] = link->stiffness[2][2] = law->kt;
}

/* Each choice is a factor, not a branch, so that it can be vectorised. */
static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    const friction *law = constants;
    const double *d = link->deformation, closed = abut_opens(link) ? 0 : 1;
    const abut_circle cone = {law->kt, law->mu * law->kn * fabs(d[0]), {-law->mu * law->kn}};
    const double seated = abut_seated_share(link, link->before[0], d[0]);
    const abut_slide_step s = abut_return_to_circle(
        seated * law->kt, link->open ? INFINITY : cone.limit, link->remembered, link);
    link->slipping = s.slips;
    link->force[0] = law->kn * abut_min(d[0], 0);
    for (int32_t i = 0; i < 2; i++) link->memory[i] = link->force[1 + i] = closed * s.force[i];
    link->stored = link->force[0] * d[0] / 2 + abut_circle_energy(law->kt, link->force + 1);
    const double had = abut_circle_energy(law->kt, link->remembered),
                 was = law->mu * law->kn * -link->before[0];
    const bool slid = 2 * law->kt * had >= was * was * (1 - 1e-9);
    link->lost = link->open ? had : abut_slide_loss(1 / law->kt, &s, slid ? was : 0);
    if (link->open) return;
    link->stiffness[0][0] = law->kn;
    abut_add_circle_tangents(&cone, &s, link->remembered, link);
}

ABUT_EVALUATE_IN_LANES(evaluate, respond, 3, 2, friction)

/* A return to the circle, with what its derivatives need. */
typedef struct {
    const double *held;
    double share, beta;
    double normal[2];               /* the direction of the force */
    double by_trial[2], by_held[2]; /* the slopes of beta */
    double by_limit;
} slip;

static slip slip_of(const abut_slide_step *s, const double held[2]) {
    const double length = sqrt(abut_dot(2, held, held)), excess = s->size - s->magnitude;
    const double sum = 2 * length + excess;
    slip p = {held, s->share, excess / sum, .by_limit = -s->beta_slope};
    for (int32_t i = 0; i < 2; i++) {
        p.normal[i] = s->magnitude > 0 ? s->force[i] / s->magnitude : 0;
        p.by_trial[i] = s->beta_slope * s->trial[i] / s->size;
        p.by_held[i] = length > 0 ? -2 * p.beta / sum * held[i] / length : 0;
    }
    return p;
}

/* Turns a change in the trial force into that in the force. */
static void vary_slip(const slip *p, double limit, const double held[2], double trial[2]) {
    const double beta =
        abut_dot(2, p->by_trial, trial) + abut_dot(2, p->by_held, held) + p->by_limit * limit;
    double q[2];
    for (int32_t i = 0; i < 2; i++) q[i] = trial[i] - p->beta * held[i] - beta * p->held[i];
    const double along = abut_dot(2, p->normal, q);
    for (int32_t i = 0; i < 2; i++)
        trial[i] = limit * p->normal[i] + p->share * (q[i] - along * p->normal[i]);
}

static void vary(const abut_law *td3, const abut_links *links, int32_t i, abut_links *changes,
                 abut_error *err) {
    const friction *law = (const friction *)(td3->constants + (size_t)i * td3->stride);
    const abut_link link = abut_link_at(links, i, 3, 2);
    if (links->smooth) {
        abut_vary_by_differences(td3, links, i, changes, err);
        return;
    }
    if (link.deformation[0] >= 0) {
        abut_fill(3 * (int64_t)changes->count, 0, changes->force);
        abut_fill(2 * (int64_t)changes->count, 0, changes->memory);
        return;
    }
    const double area = links->area ? links->area[i] : 1, grip = law->mu * law->kn;
    const abut_slide_step s =
        abut_return_to_circle(law->kt, -grip * link.deformation[0], link.remembered, &link);
    const slip p = s.slips ? slip_of(&s, link.remembered) : (slip){0};
    for (int64_t j = 0; j < changes->count; j++) {
        const double *d = changes->deformation + 3 * j, *before = changes->before + 3 * j;
        const double *held = changes->remembered + 2 * j;
        double force[2] = {held[0] + law->kt * (d[1] - before[1]),
                           held[1] + law->kt * (d[2] - before[2])};
        if (s.slips) vary_slip(&p, -grip * d[0], held, force);
        changes->force[3 * j] = area * law->kn * d[0];
        for (int32_t c = 0; c < 2; c++) {
            changes->memory[2 * j + c] = force[c];
            changes->force[3 * j + 1 + c] = area * force[c];
        }
    }
}

static double clearance(const void *constants, const abut_link *link) {
    const friction *law = constants;
    const double overlap = -link->deformation[0], grip = law->mu * law->kn,
                 *held = link->remembered;
    if (isinf(grip)) return overlap;
    const double spare = grip * overlap - sqrt(held[0] * held[0] + held[1] * held[1]);
    return abut_min(overlap, spare / sqrt(grip * grip + law->kt * law->kt));
}

static void prepare_td3(const double *given, void *constants, abut_error *err) {
    (void)err;
    *(friction *)constants = (friction){given[0], given[1], given[2]};
}

static void prepare_triaxial(const double *given, void *constants, abut_error *err) {
    (void)err;
    *(friction *)constants = (friction){given[0], given[1], INFINITY};
}

#define FRICTION                                                                                   \
    .components = 3, .memory = 2, .contact = true, .constants_size = sizeof(friction),             \
    .evaluate = evaluate, .stiffest = stick, .clearance = clearance, .vary = vary

static const abut_law_kind td3_law = {
    .name = "td3",
    .parameters = {{"kn", ABUT_POSITIVE}, {"kt", ABUT_POSITIVE}, {"mu", ABUT_NOT_NEGATIVE}},
    .prepare = prepare_td3,
    FRICTION,
};

static const abut_law_kind triaxial_law = {
    .name = "triaxial",
    .parameters = {{"kn", ABUT_POSITIVE}, {"kt", ABUT_POSITIVE}},
    .prepare = prepare_triaxial,
    FRICTION,
};

ABUT_REGISTER(abut_laws, td3_law);
ABUT_REGISTER(abut_laws, triaxial_law);
