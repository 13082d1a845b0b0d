/* High-damping rubber in shear (Grant, Fenves and Whittaker 2004), with a dashpot beside it:
 *
 *     F = Ks1 Km (a1 + a2 u^2 + a3 u^4) U + H + c U',    u = |U|.
 *
 * The hysteretic force H tends to R n, where n is the direction of motion and R = b1 + Ks2 b2 u^2.
 * What it lacks of that decays as exp(-b3 s) with the distance moved. The rubber softens whenever u
 * falls: Dm sums every fall, and Ds is the deepest one from the greatest u so far.
 *
 *     Ks1 = exp(-c1 Ds^3),    Ks2 = exp(-c2 Ds^3),    Km = c3 + (1 - c3) exp(-c4 Dm^3).
 *
 * The force after a straight step is exact, however long the step. */
#include "law/kit/each.h"

typedef struct {
    double a1, a2, a3, b1, b2, b3, c1, c2, c3, c4, c;
    double kv, cv;
} rubber;

enum { HYSTERETIC, GREATEST = 2, SCRAGGED, FALLEN, HELD, MEMORY }; /* H, u, Ds, Dm, H's energy */

/* A straight step in the plane of shear. */
typedef struct {
    double from[2], to[2], n[2], length;
    double least, least_slope[2]; /* the least u on the way, and its gradient by the end */
} chord;

typedef struct {
    double force[2], stiffness[2][2];
} shear;

/* The factors on the elastic force and on b2, and their rates as Ds and Dm grow. */
typedef struct {
    double elastic, elastic_by_ds, elastic_by_dm;
    double bounding, bounding_by_ds;
} softening;

static inline double dot(const double a[2], const double b[2]) { return a[0] * b[0] + a[1] * b[1]; }

static inline chord chord_between(const double from[2], const double to[2]) {
    chord p = {{from[0], from[1]}, {to[0], to[1]}, .least = sqrt(dot(from, from))};
    const double move[2] = {to[0] - from[0], to[1] - from[1]};
    p.length = sqrt(dot(move, move));
    for (int32_t i = 0; i < 2 && p.length > 0; i++) p.n[i] = move[i] / p.length;
    const double approach = -dot(from, p.n); /* the distance to the line's nearest point */
    if (approach >= p.length && p.length > 0) {
        p.least = sqrt(dot(to, to));
        for (int32_t i = 0; i < 2 && p.least > 0; i++) p.least_slope[i] = to[i] / p.least;
    } else if (approach > 0) {
        const double miss = from[0] * p.n[1] - from[1] * p.n[0];
        const double lever = miss == 0 ? 0 : copysign(approach / p.length, miss);
        p.least = fabs(miss);
        p.least_slope[0] = lever * p.n[1];
        p.least_slope[1] = -lever * p.n[0];
    }
    return p;
}

static inline softening softening_of(const rubber *law, const double *memory) {
    const double ds = memory[SCRAGGED], dm = memory[FALLEN];
    const double ks1 = exp(-law->c1 * ds * ds * ds), ks2 = exp(-law->c2 * ds * ds * ds);
    const double fading = (1 - law->c3) * exp(-law->c4 * dm * dm * dm), km = law->c3 + fading;
    return (softening){ks1 * km, -3 * law->c1 * ds * ds * ks1 * km,
                       -3 * law->c4 * dm * dm * ks1 * fading, ks2, -3 * law->c2 * ds * ds * ks2};
}

/* Of fresh rubber, by the square of u: F / u, and the energy. */
static inline double secant(const rubber *law, double u2) {
    return law->a1 + u2 * (law->a2 + u2 * law->a3);
}

static inline double elastic_energy(const rubber *law, double u2) {
    return u2 * (law->a1 / 2 + u2 * (law->a2 / 4 + u2 * law->a3 / 6));
}

static inline double bound(const rubber *law, const softening *k, double u2) {
    return law->b1 + k->bounding * law->b2 * u2;
}

/* Updates Ds and Dm. Returns the factors, with the rate by Ds left out if that did not grow. */
static inline softening soften(const rubber *law, const chord *p, const double *was, double *now) {
    const double fall = was[GREATEST] - p->least;
    now[GREATEST] = abut_max(was[GREATEST], sqrt(dot(p->to, p->to)));
    now[SCRAGGED] = abut_max(was[SCRAGGED], fall);
    now[FALLEN] = was[FALLEN] + abut_max(sqrt(dot(p->from, p->from)) - p->least, 0);
    softening k = softening_of(law, now);
    if (fall <= was[SCRAGGED]) k.elastic_by_ds = k.bounding_by_ds = 0;
    return k;
}

static inline void add_elastic(const rubber *law, const chord *p, const softening *k, shear *s) {
    const double u2 = dot(p->to, p->to), fresh = secant(law, u2);
    const double curvature = k->elastic * (2 * law->a2 + 4 * law->a3 * u2);
    const double by_least = -fresh * (k->elastic_by_ds + k->elastic_by_dm);
    for (int32_t i = 0; i < 2; i++) {
        s->force[i] += k->elastic * fresh * p->to[i];
        s->stiffness[i][i] += k->elastic * fresh;
        for (int32_t j = 0; j < 2; j++)
            s->stiffness[i][j] += p->to[i] * (curvature * p->to[j] + by_least * p->least_slope[j]);
    }
}

/* H = H0 + (R - R0) n + (R0 n - H0) (1 - exp(-b3 s)). Returns the work that is done on it. */
static inline double add_hysteretic(const rubber *law, const chord *p, const softening k[2],
                                    const double *held, double *h, shear *s) {
    const double u2 = dot(p->to, p->to), *n = p->n;
    const double start = bound(law, &k[0], dot(p->from, p->from)), end = bound(law, &k[1], u2);
    const double gained = -expm1(-law->b3 * p->length), along = end - start + start * gained;
    const double turning = p->length > 0 ? along / p->length : law->b3 * start;
    for (int32_t i = 0; i < 2; i++) {
        const double lack = (start * n[i] - held[i]) * (1 - gained);
        h[i] = (1 - gained) * held[i] + along * n[i];
        s->force[i] += h[i];
        s->stiffness[i][i] += turning;
        for (int32_t j = 0; j < 2; j++) {
            const double growth = law->b2 * (2 * k[1].bounding * p->to[j] -
                                             u2 * k[1].bounding_by_ds * p->least_slope[j]);
            s->stiffness[i][j] += n[i] * growth + (law->b3 * lack - turning * n[i]) * n[j];
        }
    }
    const double sag = (k[0].bounding + k[1].bounding) * law->b2 * p->length * p->length / 12;
    return p->length * ((start + end) / 2 - sag) - (start - dot(held, n)) * gained / law->b3;
}

/* H could give back H^2 / (2 b3 R), but never more than it was given: the model has no potential,
 * and loss must not fall. The elastic part loses the energy that softening takes from it. */
static inline void count_energy(const rubber *law, const chord *p, const softening k[2],
                                double work, abut_link *link) {
    const double *h = link->memory + HYSTERETIC, u2 = dot(p->to, p->to);
    const double given = link->remembered[HELD] + work, radius = bound(law, &k[1], u2);
    const double held = abut_min(given, radius > 0 ? dot(h, h) / (2 * law->b3 * radius) : 0);
    const double softened_at =
        (dot(p->from, p->from) + p->least * p->least) / 2; /* u^2, on average */
    link->memory[HELD] = held;
    link->stored += held + k[1].elastic * elastic_energy(law, u2);
    link->lost += given - held + (k[0].elastic - k[1].elastic) * elastic_energy(law, softened_at);
}

/* The shear is in `count` components from `first`. */
static ABUT_INLINE void respond_in_shear(const rubber *law, int32_t first, int32_t count,
                                         abut_link *link) {
    double from[2] = {0}, to[2] = {0};
    abut_copy(count, link->before + first, from);
    abut_copy(count, link->deformation + first, to);
    const chord p = chord_between(from, to);
    const softening k[2] = {softening_of(law, link->remembered),
                            soften(law, &p, link->remembered, link->memory)};
    shear s = {0};
    add_elastic(law, &p, &k[1], &s);
    const double work =
        add_hysteretic(law, &p, k, link->remembered + HYSTERETIC, link->memory + HYSTERETIC, &s);
    count_energy(law, &p, k, work, link);
    for (int32_t i = 0; i < count; i++) {
        const double rate = link->rate[first + i];
        link->force[first + i] = s.force[i] + law->c * rate;
        link->damping[first + i][first + i] = law->c;
        link->power += law->c * rate * rate;
        abut_copy(count, s.stiffness[i], link->stiffness[first + i] + first);
    }
}

/* Fresh rubber, just after a reversal. */
static inline void bound_shear(const rubber *law, int32_t first, int32_t count, abut_link *link) {
    const double u2 = abut_dot(count, link->deformation + first, link->deformation + first);
    const double *h = link->remembered + HYSTERETIC, radius = law->b1 + law->b2 * u2;
    const double elastic = law->a1 + u2 * (3 * abut_max(law->a2, 0) + 5 * law->a3 * u2);
    const double hysteretic = law->b3 * (radius + abut_max(radius, sqrt(dot(h, h))));
    for (int32_t i = first; i < first + count; i++) {
        link->stiffness[i][i] = elastic + hysteretic + 2 * law->b2 * sqrt(u2);
        link->damping[i][i] = law->c;
    }
}

/* The least u at which the elastic force stops rising: a root of a1 + 3 a2 u^2 + 5 a3 u^4. */
static double range(const double *given) {
    const double a1 = given[0], a2 = given[1], a3 = given[2];
    const double discriminant = 9 * a2 * a2 - 20 * a1 * a3;
    return a2 < 0 && discriminant > 0 ? sqrt(2 * a1 / (sqrt(discriminant) - 3 * a2)) : INFINITY;
}

static void prepare_rubber(const double *g, void *constants, abut_error *err) {
    (void)err;
    *(rubber *)constants =
        (rubber){g[0], g[1], g[2], g[3], g[4], g[5], g[6], g[7], g[8], g[9], g[10]};
}

static ABUT_INLINE void respond_on_line(const void *constants, abut_link *link) {
    respond_in_shear(constants, 0, 1, link);
}

ABUT_EVALUATE(evaluate_on_line, respond_on_line, 1, MEMORY)

static void stiffest_on_line(const void *constants, abut_link *link) {
    bound_shear(constants, 0, 1, link);
}

/* Softening starts and ends where u turns, as does a reversal along a line. */
static double margin_on_line(const void *constants, const abut_link *link) {
    (void)constants;
    return link->deformation[0] * link->rate[0];
}

static void prepare_bearing(const double *given, void *constants, abut_error *err) {
    rubber *law = constants;
    prepare_rubber(given, law, err);
    law->kv = given[11];
    law->cv = given[12];
}

static ABUT_INLINE void respond_as_bearing(const void *constants, abut_link *link) {
    const rubber *law = constants;
    const double d = link->deformation[0], rate = link->rate[0];
    link->force[0] = law->kv * d + law->cv * rate;
    link->stiffness[0][0] = law->kv;
    link->damping[0][0] = law->cv;
    link->stored = law->kv * d * d / 2;
    link->power = law->cv * rate * rate;
    respond_in_shear(law, 1, 2, link);
}

ABUT_EVALUATE(evaluate_as_bearing, respond_as_bearing, 3, MEMORY)

static void stiffest_as_bearing(const void *constants, abut_link *link) {
    const rubber *law = constants;
    link->stiffness[0][0] = law->kv;
    link->damping[0][0] = law->cv;
    bound_shear(law, 1, 2, link);
}

static double margin_as_bearing(const void *constants, const abut_link *link) {
    (void)constants;
    return dot(link->deformation + 1, link->rate + 1);
}

// clang-format off
#define SHEAR_PARAMETERS \
    {"a1", ABUT_POSITIVE}, {"a2", ABUT_ANY, true, 0}, {"a3", ABUT_NOT_NEGATIVE, true, 0}, \
    {"b1", ABUT_NOT_NEGATIVE}, {"b2", ABUT_NOT_NEGATIVE, true, 0}, {"b3", ABUT_POSITIVE}, \
    {"c1", ABUT_NOT_NEGATIVE, true, 0}, {"c2", ABUT_NOT_NEGATIVE, true, 0}, \
    {"c3", ABUT_FRACTION, true, 1}, {"c4", ABUT_NOT_NEGATIVE, true, 0}, \
    {"c", ABUT_NOT_NEGATIVE, true, 0}
// clang-format on

#define RUBBER                                                                                     \
    .memory = MEMORY, .viscous = true, .hardens = true, .constants_size = sizeof(rubber),          \
    .range = range, .beyond_range = "is stretched so far that its elastic force falls"

static const abut_law_kind high_damping_rubber_law = {
    .name = "high_damping_rubber",
    .components = 1,
    .parameters = {SHEAR_PARAMETERS},
    .prepare = prepare_rubber,
    .evaluate = evaluate_on_line,
    .stiffest = stiffest_on_line,
    .margin = margin_on_line,
    RUBBER,
};

static const abut_law_kind high_damping_bearing_law = {
    .name = "high_damping_bearing",
    .components = 3,
    .parameters = {SHEAR_PARAMETERS, {"kv", ABUT_POSITIVE}, {"cv", ABUT_NOT_NEGATIVE, true, 0}},
    .prepare = prepare_bearing,
    .evaluate = evaluate_as_bearing,
    .stiffest = stiffest_as_bearing,
    .margin = margin_as_bearing,
    RUBBER,
};

ABUT_REGISTER(abut_laws, high_damping_rubber_law);
ABUT_REGISTER(abut_laws, high_damping_bearing_law);
