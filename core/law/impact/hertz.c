/* Hertz contact, and Hertzdamp (Hughes 2020, eqs. 3.13 to 3.15), whose damping is inversely
 * proportional to the speed at closing, which it remembers. */
#include "law/kit/lanes.h"

typedef struct {
    double kh, ratio, min_velocity;
    bool may_pull;
} hertz;

static ABUT_INLINE double closing_speed(const hertz *law, const abut_link *link) {
    return link->remembered[0] > 0 ? link->remembered[0]
                                   : abut_max(-link->rate[0], law->min_velocity);
}

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    link->memory[0] = 0;
    if (abut_opens(link)) return;
    const hertz *law = constants;
    const double overlap = -link->deformation[0], speed = -link->rate[0],
                 v0 = closing_speed(law, link);
    const double secant = law->kh * sqrt(overlap), elastic = secant * overlap;
    const double share = law->ratio * speed / v0;
    const bool closing_now = link->remembered[0] == 0 && speed > law->min_velocity;
    link->memory[0] = v0;
    abut_apply_push((abut_push){elastic, elastic * share, 1.5 * secant * (1 + share),
                                closing_now ? 0 : elastic * law->ratio / v0,
                                0.4 * elastic * overlap},
                    law->may_pull, link);
}

ABUT_EVALUATE_IN_LANES(evaluate, respond, 1, 1, hertz)

static void stiffest(const void *constants, abut_link *link) {
    const hertz *law = constants;
    const double overlap = abut_max(-link->deformation[0], 0), secant = law->kh * sqrt(overlap);
    link->stiffness[0][0] = 1.5 * secant * (1 + law->ratio);
    link->damping[0][0] = secant * overlap * law->ratio / closing_speed(law, link);
}

static abut_piece piece(const void *constants, const abut_link *link) {
    (void)constants, (void)link;
    return (abut_piece){.lower = -INFINITY, .upper = 0};
}

static void prepare_elastic(const double *given, void *constants, abut_error *err) {
    (void)err;
    *(hertz *)constants = (hertz){.kh = given[0], .min_velocity = 1};
}

static void prepare_damped(const double *given, void *constants, abut_error *err) {
    const double e = given[1];
    if (abut_require(e > 0, err, "e must be above 0"))
        *(hertz *)constants = (hertz){given[0], 1.6 * (1 - e) / e, given[2], given[3] != 0};
}

#define HERTZ                                                                                      \
    .components = 1, .memory = 1, .contact = true, .hardens = true,                                \
    .constants_size = sizeof(hertz), .evaluate = evaluate, .stiffest = stiffest, .piece = piece

static const abut_law_kind hertz_law = {
    .name = "hertz",
    .parameters = {{"kh", ABUT_POSITIVE}},
    .prepare = prepare_elastic,
    HERTZ,
};

static const abut_law_kind hertzdamp_law = {
    .name = "hertzdamp",
    .parameters = {{"kh", ABUT_POSITIVE},
                   {"e", ABUT_FRACTION},
                   {"min_velocity", ABUT_POSITIVE, true, 0.01},
                   {"tension", ABUT_FLAG, true, 0}},
    .viscous = true,
    .prepare = prepare_damped,
    HERTZ,
};

ABUT_REGISTER(abut_laws, hertz_law);
ABUT_REGISTER(abut_laws, hertzdamp_law);
