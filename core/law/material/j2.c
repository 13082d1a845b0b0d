/* Von Mises plasticity with linear isotropic and kinematic hardening, by radial return, and its
 * consistent tangent (Simo and Taylor 1985). */
#include "law/kit/material.h"

/* The memory: the plastic strain, then the length of its path, as a bar's would be. */
enum { EQUIVALENT = ABUT_STRAINS, MEMORY };

typedef struct {
    abut_elasticity elastic;
    double fy, isotropic, kinematic;
} j2;

/* Fills the deviator of the stress less the back stress, and returns its von Mises value. */
static ABUT_INLINE double relative_stress(const j2 *law, const double *strain,
                                          const double *plastic, double *relative) {
    const double mu = law->elastic.mu, held = mu + law->kinematic / 3;
    const double mean = (strain[0] + strain[1] + strain[2]) / 3;
    double squares = 0;
    for (int32_t i = 0; i < 3; i++) {
        relative[i] = 2 * (mu * (strain[i] - mean) - held * plastic[i]);
        relative[3 + i] = mu * strain[3 + i] - held * plastic[3 + i];
        squares += relative[i] * relative[i] + 2 * relative[3 + i] * relative[3 + i];
    }
    return sqrt(1.5 * squares);
}

static ABUT_INLINE double strength(const j2 *law, const double *memory) {
    return law->fy + law->isotropic * memory[EQUIVALENT];
}

/* The return shrinks the deviator by `share`, and only hardening resists more strain along it. */
static void plastic_tangent(const j2 *law, const double *relative, double trial, double flow,
                            double (*tangent)[ABUT_STRAINS]) {
    const double mu = law->elastic.mu, share = 3 * mu * flow / trial;
    const double yielded = 3 * mu / (3 * mu + law->isotropic + law->kinematic);
    const double along = 3 * mu * (yielded - share) / (trial * trial);
    abut_hooke_tangent(
        (abut_elasticity){law->elastic.lambda + 2 * mu * share / 3, mu * (1 - share)}, tangent);
    for (int32_t i = 0; i < ABUT_STRAINS; i++)
        for (int32_t j = 0; j < ABUT_STRAINS; j++)
            tangent[i][j] -= along * (relative[i] * relative[j]);
}

/* Kinematic hardening stores its work; isotropic hardening loses it. */
static ABUT_INLINE void respond(const void *constants, abut_point *point) {
    const j2 *law = constants;
    double *plastic = point->memory, relative[ABUT_STRAINS], elastic[ABUT_STRAINS], squares = 0;
    const double trial = relative_stress(law, point->strain, plastic, relative);
    const double excess = trial - strength(law, plastic);
    /* A point that was left on the surface is elastic, whichever way it was rounded. */
    point->yielding = excess > 1e-12 * trial;
    if (point->yielding) {
        const double flow = excess / (3 * law->elastic.mu + law->isotropic + law->kinematic);
        point->lost = flow * (strength(law, plastic) + law->isotropic * flow / 2);
        for (int32_t c = 0; c < ABUT_STRAINS; c++)
            plastic[c] += (c < 3 ? 1.5 : 3) * flow / trial * relative[c];
        plastic[EQUIVALENT] += flow;
        if (point->tangent) plastic_tangent(law, relative, trial, flow, point->tangent);
    } else if (point->tangent) {
        abut_hooke_tangent(law->elastic, point->tangent);
    }
    for (int32_t c = 0; c < ABUT_STRAINS; c++) {
        elastic[c] = point->strain[c] - plastic[c];
        squares += (c < 3 ? 1 : 0.5) * plastic[c] * plastic[c];
    }
    abut_hooke(law->elastic, elastic, point->stress);
    point->stored =
        abut_dot(ABUT_STRAINS, point->stress, elastic) / 2 + law->kinematic * squares / 3;
}

static void evaluate(const abut_law *law, abut_links *links, abut_error *err) {
    (void)err;
    abut_each_point(law, links, MEMORY, respond);
}

/* A strain of unit length moves the von Mises stress by at most sqrt(6) mu. */
static double clearance(const void *constants, const abut_link *link) {
    const j2 *law = constants;
    double relative[ABUT_STRAINS];
    const double stress = relative_stress(law, link->deformation, link->remembered, relative);
    return abut_max(0, strength(law, link->remembered) - stress) / (sqrt(6) * law->elastic.mu);
}

static void prepare(const double *given, void *constants, abut_error *err) {
    *(j2 *)constants =
        (j2){abut_elasticity_of(given[0], given[1], err), given[2], given[3], given[4]};
}

static const abut_law_kind j2_law = {
    .name = "j2",
    .components = ABUT_STRAINS,
    .memory = MEMORY,
    .parameters = {{"E", ABUT_POSITIVE},
                   {"nu", ABUT_ANY},
                   {"fy", ABUT_POSITIVE},
                   {"isotropic", ABUT_NOT_NEGATIVE, true},
                   {"kinematic", ABUT_NOT_NEGATIVE, true}},
    .constants_size = sizeof(j2),
    .prepare = prepare,
    .evaluate = evaluate,
    .clearance = clearance,
    .bounds = abut_elastic_bounds,
    .gauge = "plastic_strain",
    .gauged = EQUIVALENT,
};

ABUT_REGISTER(abut_laws, j2_law);
