/* A rubber bearing: three uncoupled springs (Hughes 2020, section 5.3), and a lead core if it has a
 * `strength`. Components are vertical, x and y. */
#include "law/kit/circle.h"
#include "law/kit/lanes.h"

typedef struct {
    double k[3], cv;
    abut_circle core;
} rubber;

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    const rubber *law = constants;
    for (int32_t i = 0; i < 3; i++) {
        link->force[i] = law->k[i] * link->deformation[i];
        link->stiffness[i][i] = law->k[i];
        link->stored += link->force[i] * link->deformation[i] / 2;
    }
    link->force[0] += law->cv * link->rate[0];
    link->damping[0][0] = law->cv;
    link->power = law->cv * link->rate[0] * link->rate[0];
    abut_slide_in_circle(&law->core, 1, 0, link);
}

ABUT_EVALUATE_IN_LANES(evaluate, respond, 3, ABUT_CIRCLE_MEMORY, rubber)

static void stiffest(const void *constants, abut_link *link) {
    const rubber *law = constants;
    for (int32_t i = 0; i < 3; i++) link->stiffness[i][i] = law->k[i] + (i > 0 ? law->core.k : 0);
    link->damping[0][0] = law->cv;
}

static void prepare(const double *given, void *constants, abut_error *err) {
    const double kx = given[1], ky = given[2] > 0 ? given[2] : kx;
    const double strength = given[4], yield = given[5];
    if (abut_require((strength > 0) == (yield > 0), err, "a core needs both strength and yield"))
        *(rubber *)constants = (rubber){
            {given[0], kx, ky}, given[3], {.k = yield > 0 ? strength / yield : 0, strength}};
}

static const abut_law_kind rubber_bearing_law = {
    .name = "rubber_bearing",
    .components = 3,
    .memory = ABUT_CIRCLE_MEMORY,
    .viscous = true,
    .parameters = {{"kv", ABUT_POSITIVE},
                   {"k", ABUT_POSITIVE},
                   {"ky", ABUT_NOT_NEGATIVE, true, 0},
                   {"cv", ABUT_NOT_NEGATIVE, true, 0},
                   {"strength", ABUT_NOT_NEGATIVE, true, 0},
                   {"yield", ABUT_NOT_NEGATIVE, true, 0}},
    .constants_size = sizeof(rubber),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stiffest,
};

ABUT_REGISTER(abut_laws, rubber_bearing_law);
