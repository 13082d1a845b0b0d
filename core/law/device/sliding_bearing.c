/* A slider on a flat plate (Hughes 2020, section 5.3) or, with a `radius`, a friction pendulum.
 * Components are vertical, x and y. The dish is z = (x^2 + y^2) / 2R, and the normal load N follows
 * from the overlap with it; so the restoring force is N x / R, and the work against it lifts the
 * load. Friction is limited to mu N in any direction, and a bearing that lifts off carries nothing.
 */
#include "law/kit/circle.h"
#include "law/kit/slider.h"

typedef struct {
    double kv, k, mu, curvature, cv;
} sliding;

static ABUT_INLINE double overlap_at(const sliding *law, const double *d) {
    return law->curvature * (d[1] * d[1] + d[2] * d[2]) / 2 - d[0];
}

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    const sliding *law = constants;
    const double *d = link->deformation, bend[3] = {0, law->curvature, law->curvature};
    const double normal[3] = {1, -bend[1] * d[1], -bend[2] * d[2]};
    const double overlap = overlap_at(law, d);
    const double speed = -abut_dot(3, normal, link->rate), elastic = law->kv * overlap;
    const double load = elastic + law->cv * speed;
    link->open = overlap < 0;
    if (!link->open) {
        link->stored = elastic * overlap / 2;
        link->power = (abut_max(load, 0) - elastic) * speed;
    }
    if (link->open || load < 0) {
        abut_leave_circle(law->k, 0, link);
        return;
    }
    abut_circle friction = {.k = law->k, .limit = law->mu * load};
    for (int32_t j = 0; j < 3; j++) {
        const double by_deformation = law->cv * bend[j] * link->rate[j] - law->kv * normal[j];
        const double by_rate = -law->cv * normal[j];
        link->force[j] = -load * normal[j];
        for (int32_t i = 0; i < 3; i++) {
            link->stiffness[i][j] = (i == j ? load * bend[j] : 0) - normal[i] * by_deformation;
            link->damping[i][j] = -normal[i] * by_rate;
        }
        friction.by_deformation[j] = law->mu * by_deformation;
        friction.by_rate[j] = law->mu * by_rate;
    }
    abut_slide_in_circle(
        &friction, abut_seated_share(link, -overlap_at(law, link->before), -overlap), 0, link);
}

ABUT_EVALUATE(evaluate, respond, 3, ABUT_CIRCLE_MEMORY)

/* Seated and stuck. Up to a slope of a half, the dish adds at most a quarter of the vertical terms.
 */
static void stiffest(const void *constants, abut_link *link) {
    const sliding *law = constants;
    for (int32_t i = 0; i < 3; i++) {
        const double share = i == 0 ? 1 : law->curvature > 0 ? 0.25 : 0;
        link->stiffness[i][i] = share * law->kv + (i > 0 ? law->k : 0);
        link->damping[i][i] = share * law->cv;
    }
}

static double margin(const void *constants, const abut_link *link) {
    return overlap_at(constants, link->deformation);
}

/* In the air it has no force, until its margin says that it lands. */
static abut_piece piece(const void *constants, const abut_link *link) {
    return (abut_piece){-INFINITY, INFINITY, .linear = margin(constants, link) < 0};
}

static double range(const double *given) { return given[3] > 0 ? given[3] / 2 : INFINITY; }

static void prepare(const double *given, void *constants, abut_error *err) {
    (void)err;
    *(sliding *)constants =
        (sliding){given[0], given[1], given[2], given[3] > 0 ? 1 / given[3] : 0, given[4]};
}

static const abut_law_kind sliding_bearing_law = {
    .name = "sliding_bearing",
    .components = 3,
    .memory = ABUT_CIRCLE_MEMORY,
    .viscous = true,
    .parameters = {{"kv", ABUT_POSITIVE},
                   {"k", ABUT_POSITIVE},
                   {"mu", ABUT_NOT_NEGATIVE},
                   {"radius", ABUT_NOT_NEGATIVE, true, 0},
                   {"cv", ABUT_NOT_NEGATIVE, true, 0}},
    .constants_size = sizeof(sliding),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stiffest,
    .piece = piece,
    .margin = margin,
    .range = range,
    .beyond_range = ABUT_BEYOND_DISH,
};

ABUT_REGISTER(abut_laws, sliding_bearing_law);
