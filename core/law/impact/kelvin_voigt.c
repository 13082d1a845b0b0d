/* Linear contact, with a dashpot (Hughes 2020, eqs. 3.7 to 3.9) or without (eq. 3.5). */
#include "base/root.h"
#include "law/kit/lanes.h"

typedef struct {
    double k, c;
    bool may_pull;
} kelvin_voigt;

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    if (abut_opens(link)) return;
    const kelvin_voigt *law = constants;
    const double overlap = -link->deformation[0], k = law->k, c = law->c;
    abut_apply_push((abut_push){k * overlap, -c * link->rate[0], k, c, k * overlap * overlap / 2},
                    law->may_pull, link);
}

ABUT_EVALUATE_IN_LANES(evaluate, respond, 1, 0, kelvin_voigt)

static void stiffest(const void *constants, abut_link *link) {
    const kelvin_voigt *law = constants;
    link->stiffness[0][0] = law->k;
    link->damping[0][0] = law->c;
}

static abut_piece piece(const void *constants, const abut_link *link) {
    (void)link;
    const kelvin_voigt *law = constants;
    return (abut_piece){-INFINITY, 0, .linear = law->c == 0, .stiffness = law->k};
}

/* ln(1/e) of a contact that lets go when its force reaches zero (eq. 3.9, continued past critical
 * damping), less the value wanted. */
static double excess_decrement(double ratio, void *wanted) {
    const double root = sqrt(fabs(1 - ratio * ratio));
    const double angle = ratio < 1 ? acos(ratio) : acosh(ratio);
    return 2 * ratio * (root > 1e-6 ? angle / root : 1) - *(const double *)wanted;
}

static double damping_ratio(double e, bool may_pull) {
    double decrement = -log(e);
    if (may_pull || e == 1) return decrement / hypot(ABUT_PI, decrement);
    const double high = 1 / sqrt(e);
    const abut_bracket bracket = {0, -decrement, high, excess_decrement(high, &decrement)};
    return abut_root(excess_decrement, &decrement, bracket, 1e-14 * high);
}

static void prepare(const double *given, void *constants, abut_error *err) {
    const double k = given[0], e = given[1], mass = given[2];
    const bool may_pull = given[3] != 0;
    if (abut_require(e > 0, err, "e must be above 0"))
        *(kelvin_voigt *)constants =
            (kelvin_voigt){k, 2 * damping_ratio(e, may_pull) * sqrt(k * mass), may_pull};
}

static void prepare_elastic(const double *given, void *constants, abut_error *err) {
    (void)err;
    *(kelvin_voigt *)constants = (kelvin_voigt){.k = given[0]};
}

#define LINEAR_CONTACT                                                                             \
    .components = 1, .contact = true, .constants_size = sizeof(kelvin_voigt),                      \
    .evaluate = evaluate, .stiffest = stiffest, .piece = piece

static const abut_law_kind kelvin_voigt_law = {
    .name = "kelvin_voigt",
    .parameters = {{"k", ABUT_POSITIVE},
                   {"e", ABUT_FRACTION},
                   {"mass", ABUT_POSITIVE},
                   {"tension", ABUT_FLAG, true, 0}},
    .viscous = true,
    .prepare = prepare,
    LINEAR_CONTACT,
};

static const abut_law_kind linear_law = {
    .name = "linear",
    .parameters = {{"k", ABUT_POSITIVE}},
    .prepare = prepare_elastic,
    LINEAR_CONTACT,
};

static const abut_law_kind penalty_law = {
    .name = "penalty",
    .parameters = {{"k", ABUT_POSITIVE}},
    .prepare = prepare_elastic,
    LINEAR_CONTACT,
};

ABUT_REGISTER(abut_laws, kelvin_voigt_law);
ABUT_REGISTER(abut_laws, linear_law);
ABUT_REGISTER(abut_laws, penalty_law);
