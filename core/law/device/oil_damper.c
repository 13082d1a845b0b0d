/* An oil damper: linear (Hughes 2020, section 5.3) until its relief valve, if it has one, opens at
 * the force `relief`. Beyond that its coefficient is `ratio` times what it was. */
#include "law/kit/each.h"

typedef struct {
    double c, relief_rate, relieved;
} oil_damper;

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    const oil_damper *law = constants;
    const double rate = link->rate[0],
                 below = abut_clamp(rate, -law->relief_rate, law->relief_rate);
    link->force[0] = law->c * below + law->relieved * (rate - below);
    link->damping[0][0] = below == rate ? law->c : law->relieved;
    link->power = link->force[0] * rate;
}

ABUT_EVALUATE(evaluate, respond, 1, 0)

static void stiffest(const void *constants, abut_link *link) {
    link->damping[0][0] = ((const oil_damper *)constants)->c;
}

static void prepare(const double *given, void *constants, abut_error *err) {
    (void)err;
    const double c = given[0], relief = given[1];
    *(oil_damper *)constants = (oil_damper){c, relief > 0 ? relief / c : INFINITY, given[2] * c};
}

static const abut_law_kind oil_damper_law = {
    .name = "oil_damper",
    .components = 1,
    .viscous = true,
    .parameters = {{"c", ABUT_POSITIVE},
                   {"relief", ABUT_NOT_NEGATIVE, true, 0},
                   {"ratio", ABUT_FRACTION, true, 0}},
    .constants_size = sizeof(oil_damper),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stiffest,
};

ABUT_REGISTER(abut_laws, oil_damper_law);
