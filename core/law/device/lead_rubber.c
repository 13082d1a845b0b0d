/* A rubber bearing whose lead core yields smoothly (Park, Wen and Ang 1986) and weakens as it heats
 * (Kalpakidis, Constantinou and Whittaker 2010). Components are vertical, x and y. The core's force
 * is Q z, where Q = strength exp(-softening T). It keeps its elastic slope, so it yields at
 * Y = yield Q / strength, and
 *
 *     Y z' = v - z sum_j (0.1 z_j v_j + 0.9 |z_j v_j|).
 */
#include "law/kit/each.h"

typedef struct {
    double k[3], cv, strength, yield;
    double softening;       /* 0 if it does not heat */
    double heat_per_degree; /* of the whole core */
    double cooling, shims;  /* conductivity / (radius capacity height); 1.274 shims / radius */
    double pace;            /* diffusivity / radius^2 */
} lead_rubber;

enum { Z_X, Z_Y, TEMPERATURE, TAU, STATES }; /* the last is time, times `pace` */

/* The mean temperature of a heated disc on a half space of steel, without dimensions. */
static double end_plate_rise(double tau) {
    const double s = tau / 4, r = 1 / (4 * tau);
    if (tau < 0.6)
        return 2 * sqrt(tau / ABUT_PI) - tau / ABUT_PI * (2 - s * (1 + s * (1 + 3.75 * s)));
    return 8 / (3 * ABUT_PI) -
           (1 - r * (1.0 / 3 - r * (1.0 / 6 - r / 12))) / (2 * sqrt(ABUT_PI * tau));
}

/* Into the end plates and the shims, per degree. At the start there is no heat to lose. */
static double cooling_rate(const lead_rubber *law, double tau) {
    return tau > 0 ? law->cooling * (1 / end_plate_rise(tau) + law->shims / cbrt(tau)) : 0;
}

static ABUT_INLINE void add_core(const lead_rubber *law, bool in_time, abut_link *link) {
    const double *z = link->state, *v = link->rate + 1, rise = link->state[TEMPERATURE];
    const double left = law->softening > 0 ? exp(-law->softening * rise) : 1;
    const double strength = left * law->strength, yield = left * law->yield;
    const double x = z[0] * v[0], y = z[1] * v[1], square = z[0] * z[0] + z[1] * z[1];
    const double flow = 0.1 * (x + y) + 0.9 * (fabs(x) + fabs(y));
    const double stored = strength * yield * square / 2;
    for (int32_t i = 0; i < 2; i++) {
        link->force[1 + i] += strength * z[i];
        link->slope[i] = (v[i] - z[i] * flow) / yield;
    }
    link->stored += stored;
    link->power += strength * square * flow;
    link->slipping = square > 0.81;
    if (law->softening == 0 || !in_time) return;
    const double heating = strength * sqrt(square * (v[0] * v[0] + v[1] * v[1]));
    link->slope[TEMPERATURE] =
        heating / law->heat_per_degree - rise * cooling_rate(law, link->state[TAU]);
    link->slope[TAU] = law->pace;
    link->power += 2 * stored * law->softening * link->slope[TEMPERATURE];
}

static ABUT_INLINE void respond(const lead_rubber *law, bool in_time, abut_link *link) {
    for (int32_t i = 0; i < 3; i++) {
        link->force[i] = law->k[i] * link->deformation[i];
        link->stiffness[i][i] = law->k[i];
        link->stored += link->force[i] * link->deformation[i] / 2;
    }
    link->force[0] += law->cv * link->rate[0];
    link->damping[0][0] = law->cv;
    link->power = law->cv * link->rate[0] * link->rate[0];
    if (!link->state) return;
    abut_fill(STATES, 0, link->slope);
    if (law->strength > 0) add_core(law, in_time, link);
}

static ABUT_INLINE void respond_in_time(const void *law, abut_link *link) {
    respond(law, true, link);
}

static ABUT_INLINE void respond_slowly(const void *law, abut_link *link) {
    respond(law, false, link);
}

ABUT_EVALUATE(evaluate_in_time, respond_in_time, 3, STATES)
ABUT_EVALUATE(evaluate_slowly, respond_slowly, 3, STATES)

/* Statics make no heat, and leave the core's clock alone. */
static void evaluate(const abut_law *law, abut_links *links, abut_error *err) {
    (links->dt > 0 || links->smooth ? evaluate_in_time : evaluate_slowly)(law, links, err);
}

/* Unloading from full yield is 1.8 times as stiff as first loading. */
static void stiffest(const void *constants, abut_link *link) {
    const lead_rubber *law = constants;
    const double core = law->strength > 0 ? 2 * law->strength / law->yield : 0;
    for (int32_t i = 0; i < 3; i++) link->stiffness[i][i] = law->k[i] + (i > 0 ? core : 0);
    link->damping[0][0] = law->cv;
}

static void state_scales(const void *constants, double *scales) {
    const lead_rubber *law = constants;
    scales[Z_X] = scales[Z_Y] = scales[TAU] = 1;
    scales[TEMPERATURE] = law->softening > 0 ? 1 / law->softening : 1;
}

enum { KV, K, KY, CV, STRENGTH, YIELD, SMOOTH, DIAMETER, HEIGHT, SHIMS };
enum { CAPACITY = SHIMS + 1, CONDUCTIVITY, DIFFUSIVITY, SOFTENING };

static void prepare_heating(const double *given, lead_rubber *law, abut_error *err) {
    const double radius = given[DIAMETER] / 2, per_area = given[CAPACITY] * given[HEIGHT];
    (void)abut_require(given[STRENGTH] > 0, err, "heating needs a core: give strength and yield");
    (void)abut_require(given[SHIMS] < given[HEIGHT], err,
                       "the shims, %g thick in all, must be less than the core's height, %g",
                       given[SHIMS], given[HEIGHT]);
    law->softening = given[SOFTENING];
    law->heat_per_degree = per_area * ABUT_PI * radius * radius;
    law->cooling = given[CONDUCTIVITY] / (radius * per_area);
    law->shims = 1.274 * given[SHIMS] / radius;
    law->pace = given[DIFFUSIVITY] / (radius * radius);
}

static void prepare(const double *given, void *constants, abut_error *err) {
    (void)abut_require((given[STRENGTH] > 0) == (given[YIELD] > 0), err,
                       "a core needs both strength and yield");
    (void)abut_require(given[SMOOTH] != 0 || given[STRENGTH] == 0, err,
                       "a core needs smooth = true if it heats, or if another of its link set is "
                       "smooth");
    *(lead_rubber *)constants =
        (lead_rubber){{given[KV], given[K], given[KY] > 0 ? given[KY] : given[K]},
                      given[CV],
                      given[STRENGTH],
                      given[YIELD]};
    if (given[DIAMETER] > 0) prepare_heating(given, constants, err);
}

static const abut_law_kind lead_rubber_law = {
    .name = "rubber_bearing/smooth",
    .components = 3,
    .memory = STATES,
    .states = STATES,
    .viscous = true,
    .parameters = {[KV] = {"kv", ABUT_POSITIVE},
                   [K] = {"k", ABUT_POSITIVE},
                   [KY] = {"ky", ABUT_NOT_NEGATIVE, true, 0},
                   [CV] = {"cv", ABUT_NOT_NEGATIVE, true, 0},
                   [STRENGTH] = {"strength", ABUT_NOT_NEGATIVE, true, 0},
                   [YIELD] = {"yield", ABUT_NOT_NEGATIVE, true, 0},
                   [SMOOTH] = {"smooth", ABUT_FLAG, true, 0},
                   [DIAMETER] = {"diameter", ABUT_NOT_NEGATIVE, true, 0},
                   [HEIGHT] = {"height", ABUT_NOT_NEGATIVE, true, 0},
                   [SHIMS] = {"shims", ABUT_NOT_NEGATIVE, true, 0},
                   [CAPACITY] = {"capacity", ABUT_POSITIVE, true, 11200 * 130},
                   [CONDUCTIVITY] = {"conductivity", ABUT_NOT_NEGATIVE, true, 50},
                   [DIFFUSIVITY] = {"diffusivity", ABUT_POSITIVE, true, 1.41e-5},
                   [SOFTENING] = {"softening", ABUT_POSITIVE, true, 0.0069}},
    .constants_size = sizeof(lead_rubber),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stiffest,
    .state_scales = state_scales,
    .gauge = "temperature",
    .gauged = TEMPERATURE,
};

ABUT_REGISTER(abut_laws, lead_rubber_law);
