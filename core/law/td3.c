/* Penalty contact with two tangential springs: TD3 (Hughes 2020, section 6.4), where they pull on a
 * Coulomb slider, and the triaxial law (Singh, Allen and Kuether), where they never slip.
 * Components are normal, tangential, tangential. The link remembers its tangential force. */
#include "law/each.h"

typedef struct {
    double kn, kt, mu;
} friction;

/* The return to the friction cone, with its tangent, which is not symmetric (appendix A1). */
static ABUT_INLINE void slip(const friction *law, double size, double limit, abut_link *link) {
    const double along[2] = {link->force[1] / size, link->force[2] / size};
    for (int32_t i = 0; i < 2; i++) {
        link->force[1 + i] = limit * along[i];
        link->stiffness[1 + i][0] = -law->mu * law->kn * along[i];
        for (int32_t j = 0; j < 2; j++)
            link->stiffness[1 + i][1 + j] =
                law->kt * limit / size * ((i == j) - along[i] * along[j]);
    }
    link->slipping = true;
    link->lost = limit * (size - limit) / law->kt;
}

static ABUT_INLINE void stick(const void *constants, abut_link *link) {
    const friction *law = constants;
    link->stiffness[0][0] = law->kn;
    link->stiffness[1][1] = link->stiffness[2][2] = law->kt;
}

static ABUT_INLINE double spring_energy(const friction *law, const double force[2]) {
    return (force[0] * force[0] + force[1] * force[1]) / (2 * law->kt);
}

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    const friction *law = constants;
    const double *d = link->deformation;
    link->memory[0] = link->memory[1] = 0;
    if (abut_opens(link)) {
        link->lost = spring_energy(law, link->remembered);
        return;
    }
    stick(law, link);
    link->force[0] = law->kn * d[0];
    for (int32_t i = 1; i < 3; i++)
        link->force[i] = link->remembered[i - 1] + law->kt * (d[i] - link->before[i]);
    const double limit = -law->mu * link->force[0];
    const double squared = link->force[1] * link->force[1] + link->force[2] * link->force[2];
    /* The margin keeps a link that rests on the cone stuck, whatever the rounding. */
    if (squared > limit * limit * (1 + 1e-12)) slip(law, sqrt(squared), limit, link);
    link->memory[0] = link->force[1];
    link->memory[1] = link->force[2];
    link->stored = link->force[0] * d[0] / 2 + spring_energy(law, link->force + 1);
}

ABUT_EVALUATE(evaluate, respond, 3, 2)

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
