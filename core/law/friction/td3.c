/* Penalty contact with two tangential springs: TD3 (Hughes 2020, section 6.4), where they pull on a
 * Coulomb slider, and the triaxial law (Singh, Allen and Kuether), where they never slip.
 * Components are normal, tangential, tangential. The link remembers its tangential force. */
#include "law/kit/lanes.h"

typedef struct {
    double kn, kt, mu;
} friction;

/* The tangent of the return to the friction cone, which is not symmetric (appendix A1). */
static ABUT_INLINE void slip(const friction *law, const double trial[2], double size, double share,
                             abut_link *link) {
    const double along[2] = {trial[0] / size, trial[1] / size};
    for (int32_t i = 0; i < 2; i++) {
        link->stiffness[1 + i][0] = -law->mu * law->kn * along[i];
        for (int32_t j = 0; j < 2; j++)
            link->stiffness[1 + i][1 + j] = law->kt * share * ((i == j) - along[i] * along[j]);
    }
}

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
    const double trial[2] = {link->remembered[0] + law->kt * (d[1] - link->before[1]),
                             link->remembered[1] + law->kt * (d[2] - link->before[2])};
    const double size = closed * sqrt(trial[0] * trial[0] + trial[1] * trial[1]);
    const double limit = law->mu * law->kn * fabs(d[0]);
    /* The margin keeps a link that rests on the cone stuck, whatever the rounding. */
    link->slipping = size > limit * (1 + 5e-13);
    const double share = link->slipping ? limit / size : 1, held = share * size;
    link->force[0] = law->kn * abut_min(d[0], 0);
    for (int32_t i = 0; i < 2; i++)
        link->memory[i] = link->force[1 + i] = closed * share * trial[i];
    link->stored = link->force[0] * d[0] / 2 + spring_energy(law, link->force + 1);
    link->lost =
        held * (size - held) / law->kt + (1 - closed) * spring_energy(law, link->remembered);
    if (!link->open) stick(law, link);
    if (link->slipping) slip(law, trial, size, share, link);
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
