/* A slider on a flat plate (Hughes 2020, section 5.3) or, with a `radius`, a friction pendulum.
 * Components are vertical, x and y. The dish is z = (x^2 + y^2) / 2R, and the normal load N follows
 * from the overlap with it; so the restoring force is N x / R, and the work against it lifts the
 * load. Friction is limited to mu N in any direction, and a bearing that lifts off carries nothing.
 * In its general form mu depends on the speed and on the load, and a rim may end the travel. */
#include "law/kit/circle.h"
#include "law/kit/lanes.h"
#include "law/kit/slider.h"

typedef struct {
    double kv, k, mu, curvature, cv;
    double slow, rate, drop, drop_load, exponent, load, rim, k_rim;
} sliding;

/* The force at which it slides, and its slopes. */
typedef struct {
    double force, by_load, by_rate[3];
} grip;

/* Speed is as in Constantinou, Mokha and Reinhorn (1990). Pressure lowers the fast coefficient, or
 * both as a power of the load. */
static ABUT_INLINE grip varying_grip(const sliding *law, double load, const double *rate) {
    const double speed = sqrt(rate[1] * rate[1] + rate[2] * rate[2]);
    const double slowness = law->rate > 0 ? exp(-law->rate * speed) : 0;
    const double fallen = law->drop > 0 ? tanh(load / law->drop_load) : 0;
    const double fast = law->mu - law->drop * fallen, mu = fast - (fast - law->slow) * slowness;
    const double scale =
        law->exponent < 1 && load > 0 ? pow(load / law->load, law->exponent - 1) : 1;
    const double falling = law->drop > 0 ? law->drop * (1 - fallen * fallen) / law->drop_load : 0;
    const double gain = speed > 0 ? scale * load * (fast - mu) * law->rate / speed : 0;
    return (grip){scale * mu * load,
                  scale * (law->exponent * mu - load * falling * (1 - slowness)),
                  {0, gain * rate[1], gain * rate[2]}};
}

static ABUT_INLINE double overlap_at(const sliding *law, const double *d) {
    return law->curvature * (d[1] * d[1] + d[2] * d[2]) / 2 - d[0];
}

/* Adds the tangents of the normal force, and gives the limit of friction its slopes. */
static ABUT_INLINE void add_tangents(const sliding *law, double load, const double normal[3],
                                     grip limit, abut_circle *friction, abut_link *link) {
    const double bend[3] = {0, law->curvature, law->curvature};
    for (int32_t j = 0; j < 3; j++) {
        const double by_deformation = law->cv * bend[j] * link->rate[j] - law->kv * normal[j];
        const double by_rate = -law->cv * normal[j];
        for (int32_t i = 0; i < 3; i++) {
            link->stiffness[i][j] = (i == j ? load * bend[j] : 0) - normal[i] * by_deformation;
            link->damping[i][j] = -normal[i] * by_rate;
        }
        friction->by_deformation[j] = limit.by_load * by_deformation;
        friction->by_rate[j] = limit.by_load * by_rate + limit.by_rate[j];
    }
}

/* Each choice is a factor, not a branch, so that it can be vectorised. A bearing that carries
 * nothing has a limit of zero, and loses what its friction had stored. */
static ABUT_INLINE void slide(const sliding *law, bool varies, abut_link *link) {
    const double *d = link->deformation, *v = link->rate, *held = link->remembered;
    const double normal[3] = {1, -law->curvature * d[1], -law->curvature * d[2]};
    const double overlap = overlap_at(law, d), elastic = law->kv * abut_max(overlap, 0);
    const double speed = -(v[0] + normal[1] * v[1] + normal[2] * v[2]);
    const double pressed = overlap < 0 ? -1 : elastic + law->cv * speed;
    const double load = abut_max(pressed, 0);
    const grip limit = varies ? varying_grip(law, load, v) : (grip){law->mu * load, law->mu};
    abut_circle friction = {.k = law->k, .limit = limit.force};
    link->open = overlap < 0;
    link->stored = elastic * overlap / 2;
    link->power = (load - elastic) * speed;
    for (int32_t j = 0; j < 3; j++) link->force[j] = 0 - load * normal[j];
    add_tangents(law, load, normal, limit, &friction, link);
    abut_slide_in_circle(
        &friction, abut_seated_share(link, -overlap_at(law, link->before), -overlap), 0, link);
    link->slipping = (link->slipping ? pressed : -1) >= 0;
    link->lost = pressed < 0 ? abut_circle_energy(law->k, held) : link->lost;
    if (pressed < 0) abut_clear_tangents(link);
}

/* The rim is an elastic ring, high enough to hold a bearing that has lifted off. */
static ABUT_INLINE void meet_rim(const sliding *law, abut_link *link) {
    const double *d = link->deformation, square = d[1] * d[1] + d[2] * d[2];
    if (square <= law->rim * law->rim) return;
    const double r = sqrt(square), over = r - law->rim, secant = law->k_rim * over / r;
    for (int32_t i = 1; i < 3; i++) {
        link->force[i] += secant * d[i];
        for (int32_t j = 1; j < 3; j++)
            link->stiffness[i][j] +=
                (i == j ? secant : 0) + (law->k_rim - secant) * d[i] * d[j] / square;
    }
    link->stored += law->k_rim * over * over / 2;
}

static ABUT_INLINE void respond(const void *law, abut_link *link) { slide(law, false, link); }

static ABUT_INLINE void respond_in_general(const void *law, abut_link *link) {
    slide(law, true, link);
    meet_rim(law, link);
}

ABUT_EVALUATE_IN_LANES(evaluate, respond, 3, ABUT_CIRCLE_MEMORY, sliding)
ABUT_EVALUATE(evaluate_in_general, respond_in_general, 3, ABUT_CIRCLE_MEMORY)

/* Seated and stuck. Up to a slope of a half, the dish adds at most a quarter of the vertical terms.
 */
static void stiffest(const void *constants, abut_link *link) {
    const sliding *law = constants;
    for (int32_t i = 0; i < 3; i++) {
        const double share = i == 0 ? 1 : law->curvature > 0 ? 0.25 : 0;
        link->stiffness[i][i] = share * law->kv + (i > 0 ? law->k + law->k_rim : 0);
        link->damping[i][i] = share * law->cv;
    }
}

/* It changes sign at lift-off and at the rim. */
static double margin(const void *constants, const abut_link *link) {
    const sliding *law = constants;
    const double *d = link->deformation, overlap = overlap_at(law, d);
    return law->k_rim > 0 ? overlap * (1 - sqrt(d[1] * d[1] + d[2] * d[2]) / law->rim) : overlap;
}

/* In the air it has no force but a rim's, until its margin says that it lands. */
static abut_piece piece(const void *constants, const abut_link *link) {
    const sliding *law = constants;
    return (abut_piece){-INFINITY, INFINITY, .linear = law->k_rim == 0 && margin(law, link) < 0};
}

enum { KV, K, MU, RADIUS, CV, SLOW, RATE, DROP, DROP_LOAD, EXPONENT, LOAD, RIM, K_RIM };

static double range(const double *given) {
    return given[RADIUS] > 0 ? given[RADIUS] / 2 : INFINITY;
}

static void prepare(const double *given, void *constants, abut_error *err) {
    (void)err;
    *(sliding *)constants = (sliding){given[KV], given[K], given[MU],
                                      given[RADIUS] > 0 ? 1 / given[RADIUS] : 0, given[CV]};
}

static void prepare_in_general(const double *given, void *constants, abut_error *err) {
    (void)abut_require(given[DROP] <= given[MU], err, "drop, %g, must not be over the fast mu, %g",
                       given[DROP], given[MU]);
    prepare(given, constants, err);
    sliding *law = constants;
    law->slow = given[SLOW];
    law->rate = given[RATE];
    law->drop = given[DROP];
    law->drop_load = given[DROP_LOAD];
    law->exponent = given[EXPONENT];
    law->load = given[LOAD];
    law->rim = given[K_RIM] > 0 ? given[RIM] : INFINITY;
    law->k_rim = given[K_RIM];
}

#define SLIDING_BEARING                                                                            \
    .components = 3, .memory = ABUT_CIRCLE_MEMORY, .viscous = true,                                \
    .constants_size = sizeof(sliding), .stiffest = stiffest, .piece = piece, .margin = margin,     \
    .range = range, .beyond_range = ABUT_BEYOND_DISH

#define PARAMETERS                                                                                 \
    [KV] = {"kv", ABUT_POSITIVE}, [K] = {"k", ABUT_POSITIVE}, [MU] = {"mu", ABUT_NOT_NEGATIVE},    \
    [RADIUS] = {"radius", ABUT_NOT_NEGATIVE, true, 0}, [CV] = {"cv", ABUT_NOT_NEGATIVE, true, 0}

static const abut_law_kind sliding_bearing_law = {
    .name = "sliding_bearing",
    .parameters = {PARAMETERS},
    .prepare = prepare,
    .evaluate = evaluate,
    SLIDING_BEARING,
};

static const abut_law_kind general_sliding_bearing_law = {
    .name = "sliding_bearing/general",
    .parameters =
        {PARAMETERS, [SLOW] = {"slow", ABUT_NOT_NEGATIVE, true, 0},
         [RATE] = {"rate", ABUT_NOT_NEGATIVE, true, 0},
         [DROP] = {"drop", ABUT_NOT_NEGATIVE, true, 0},
         [DROP_LOAD] = {"drop_load", ABUT_POSITIVE, true, 1},
         [EXPONENT] = {"exponent", ABUT_FRACTION, true, 1},
         [LOAD] = {"load", ABUT_POSITIVE, true, 1}, [RIM] = {"rim", ABUT_POSITIVE, true, 1},
         [K_RIM] = {"k_rim", ABUT_NOT_NEGATIVE, true, 0}},
    .prepare = prepare_in_general,
    .evaluate = evaluate_in_general,
    SLIDING_BEARING,
};

ABUT_REGISTER(abut_laws, sliding_bearing_law);
ABUT_REGISTER(abut_laws, general_sliding_bearing_law);
