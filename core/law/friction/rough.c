/* An impact law with Coulomb friction across it. Components are normal, tangential, tangential. The
 * first is left to the impact law, which `normal` picks and p1 to p4 describe. */
#include "law/kit/circle.h"

/* Saved models hold places in this list, which scripts/abut/law/rough.lua gives. */
static const char *const normal_names[] = {"linear",     "kelvin_voigt", "jankowski", "hertzdamp",
                                           "muthukumar", "hertz",        "penalty"};

enum { NORMAL_MEMORY = 1, NORMAL_CONSTANTS = 8 };

typedef struct {
    double kt, mu;
    const abut_law_kind *kind;
    double constants[NORMAL_CONSTANTS];
} rough;

static void push(const rough *law, abut_link *link) {
    abut_error none = {.status = ABUT_OK};
    const abut_law normal = {.kind = law->kind, .constants = (const char *)law->constants};
    abut_links one = {.count = 1,
                      .deformation = link->deformation,
                      .rate = link->rate,
                      .before = link->before,
                      .remembered = link->remembered,
                      .force = link->force,
                      .memory = link->memory,
                      .stiffness = link->stiffness[0],
                      .damping = link->damping[0]};
    law->kind->evaluate(&normal, &one, &none);
    link->stored = one.totals.stored;
    link->lost = one.totals.lost;
    link->power = one.totals.power;
}

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    const rough *law = constants;
    link->memory[0] = 0;
    if (!abut_opens(link) || link->before[0] < 0) push(law, link);
    if (link->force[0] >= 0) {
        abut_leave_circle(law->kt, NORMAL_MEMORY, link);
        return;
    }
    const abut_circle friction = {law->kt,
                                  -law->mu * link->force[0],
                                  {-law->mu * link->stiffness[0][0]},
                                  {-law->mu * link->damping[0][0]}};
    abut_slide_in_circle(&friction, abut_seated_share(link, link->before[0], link->deformation[0]),
                         NORMAL_MEMORY, link);
}

ABUT_EVALUATE(evaluate, respond, 3, NORMAL_MEMORY + ABUT_CIRCLE_MEMORY)

static void stiffest(const void *constants, abut_link *link) {
    const rough *law = constants;
    law->kind->stiffest(law->constants, link);
    link->stiffness[1][1] = link->stiffness[2][2] = law->kt;
}

static abut_piece piece(const void *constants, const abut_link *link) {
    const rough *law = constants;
    const abut_piece normal = law->kind->piece(law->constants, link);
    return (abut_piece){normal.lower, normal.upper, normal.heading};
}

static void prepare(const double *given, void *constants, abut_error *err) {
    const double place = given[2];
    if (!abut_require(place == floor(place) && place <= ABUT_COUNT(normal_names), err,
                      "there is no impact law number %g", place))
        return;
    rough *law = constants;
    *law = (rough){given[0], given[1], abut_law_kind_named(normal_names[(int32_t)place - 1])};
    ABUT_LOCAL abut_matrix *own = abut_vector(abut_parameter_count(law->kind), given + 3, err);
    ABUT_LOCAL abut_law *normal = own ? abut_law_new(law->kind, own, err) : NULL;
    if (!normal) return;
    if (abut_require(law->kind->memory <= NORMAL_MEMORY && law->kind->piece &&
                         law->kind->constants_size <= sizeof law->constants,
                     err, "%s cannot be given friction", law->kind->name))
        memcpy(law->constants, normal->constants, law->kind->constants_size);
}

static const abut_law_kind rough_law = {
    .name = "rough",
    .components = 3,
    .memory = NORMAL_MEMORY + ABUT_CIRCLE_MEMORY,
    .contact = true,
    .viscous = true,
    .hardens = true,
    .parameters = {{"kt", ABUT_POSITIVE},
                   {"mu", ABUT_NOT_NEGATIVE},
                   {"normal", ABUT_POSITIVE},
                   {"p1", ABUT_ANY},
                   {"p2", ABUT_ANY, true, 0},
                   {"p3", ABUT_ANY, true, 0},
                   {"p4", ABUT_ANY, true, 0}},
    .constants_size = sizeof(rough),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stiffest,
    .piece = piece,
};

ABUT_REGISTER(abut_laws, rough_law);
