/* Penalty contact with two tangential springs: TD3 (Hughes 2020, section 6.4), where they pull on a
 * Coulomb slider, and the triaxial law (Singh, Allen and Kuether), where they never slip.
 * Components are normal, tangential, tangential. The link remembers its tangential force. */
#include "law/kit/circle.h"
#include "law/kit/lanes.h"

typedef struct {
    double kn, kt, mu;
} friction;

static ABUT_INLINE void stick(const void *constants, abut_link *link) {
    const friction *law = constants;
    link->stiffness[0][0] = law->kn;
    link->stiffness[1][1] = link->stiffness[2][2] = law->kt;
}

static ABUT_INLINE double spring_energy(const friction *law, const double force[2]) {
    return (force[0] * force[0] + force[1] * force[1]) / (2 * law->kt);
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
    link->stored = link->force[0] * d[0] / 2 + spring_energy(law, link->force + 1);
    const double had = spring_energy(law, link->remembered),
                 was = law->mu * law->kn * -link->before[0];
    const bool slid = 2 * law->kt * had >= was * was * (1 - 1e-9);
    link->lost = link->open ? had : abut_slide_loss(law->kt, &s, slid ? was : 0);
    if (link->open) return;
    link->stiffness[0][0] = law->kn;
    abut_add_circle_tangents(&cone, &s, link->remembered, link);
}

ABUT_EVALUATE_IN_LANES(evaluate, respond, 3, 2, friction)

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
    .evaluate = evaluate, .stiffest = stick, .clearance = clearance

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
