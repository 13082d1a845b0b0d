/* Jankowski's law (Hughes 2020, eqs. 3.10 to 3.12): Hertz contact, damped on approach only. */
#include "law/kit/each.h"

typedef struct {
    double kh, damping; /* the damping coefficient is this times overlap^(1/4) */
} jankowski;

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    if (abut_opens(link)) return;
    const jankowski *law = constants;
    const double overlap = -link->deformation[0], speed = -link->rate[0], root = sqrt(overlap);
    const double elastic = law->kh * root * overlap, c = speed > 0 ? law->damping * sqrt(root) : 0;
    abut_apply_push((abut_push){elastic, c * speed,
                                1.5 * law->kh * root + c * speed / (4 * overlap), c,
                                0.4 * elastic * overlap},
                    false, link);
}

ABUT_EVALUATE(evaluate, respond, 1, 0)

static void stiffest(const void *constants, abut_link *link) {
    const jankowski *law = constants;
    const double root = sqrt(abut_max(-link->deformation[0], 0));
    link->stiffness[0][0] = 1.5 * law->kh * root;
    link->damping[0][0] = law->damping * sqrt(root);
}

static abut_piece piece(const void *constants, const abut_link *link) {
    (void)constants;
    return (abut_piece){.lower = -INFINITY, .upper = 0, .heading = link->rate[0] < 0 ? -1 : 1};
}

static void prepare(const double *given, void *constants, abut_error *err) {
    const double kh = given[0], e = given[1], mass = given[2];
    if (!abut_require(e > 0, err, "e must be above 0")) return;
    const double ratio = 4.5 * sqrt(5) * (1 - e * e) / (e * (e * (9 * ABUT_PI - 16) + 16));
    *(jankowski *)constants = (jankowski){kh, 2 * ratio * sqrt(mass * kh)};
}

static const abut_law_kind jankowski_law = {
    .name = "jankowski",
    .components = 1,
    .contact = true,
    .viscous = true,
    .hardens = true,
    .parameters = {{"kh", ABUT_POSITIVE}, {"e", ABUT_FRACTION}, {"mass", ABUT_POSITIVE}},
    .constants_size = sizeof(jankowski),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stiffest,
    .piece = piece,
};

ABUT_REGISTER(abut_laws, jankowski_law);
