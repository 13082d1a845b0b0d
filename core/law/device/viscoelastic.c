/* The linear spring and the linear dashpot. */
#include "law/kit/each.h"

typedef struct {
    double k, c;
} viscoelastic;

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    const viscoelastic *law = constants;
    const double d = link->deformation[0], rate = link->rate[0];
    link->force[0] = law->k * d + law->c * rate;
    link->stiffness[0][0] = law->k;
    link->damping[0][0] = law->c;
    link->stored = law->k * d * d / 2;
    link->power = law->c * rate * rate;
}

ABUT_EVALUATE(evaluate, respond, 1, 0)

static abut_piece piece(const void *constants, const abut_link *link) {
    (void)link;
    const viscoelastic *law = constants;
    return (abut_piece){-INFINITY, INFINITY, .linear = law->c == 0, .stiffness = law->k};
}

static void prepare_spring(const double *given, void *constants, abut_error *err) {
    (void)err;
    *(viscoelastic *)constants = (viscoelastic){.k = given[0]};
}

static void prepare_dashpot(const double *given, void *constants, abut_error *err) {
    (void)err;
    *(viscoelastic *)constants = (viscoelastic){.c = given[0]};
}

#define VISCOELASTIC                                                                               \
    .components = 1, .constants_size = sizeof(viscoelastic), .evaluate = evaluate, .piece = piece

static const abut_law_kind spring_law = {
    .name = "spring",
    .parameters = {{"k", ABUT_ANY}},
    .prepare = prepare_spring,
    VISCOELASTIC,
};

static const abut_law_kind dashpot_law = {
    .name = "dashpot",
    .parameters = {{"c", ABUT_NOT_NEGATIVE}},
    .prepare = prepare_dashpot,
    .viscous = true,
    VISCOELASTIC,
};

ABUT_REGISTER(abut_laws, spring_law);
ABUT_REGISTER(abut_laws, dashpot_law);
