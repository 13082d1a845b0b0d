/* The triple and the double friction pendulum, as stages in series (Fenz and Constantinou 2008) in
 * two directions (Dao, Ryan, Sato and Sasaki 2013). Components are vertical, x and y. The shear is
 * N f, with N the load. Each stage carries f, and their displacements u add up to the bearing's:
 *
 *     f = u / radius + slider + elastic max(|u| - gap, 0) u / |u|.
 *
 * Given f, a stage's displacement has a closed form, so Newton's method is applied to f alone.
 * The stages do not feel the load, so they follow a bearing that has lifted off. */
#include "base/root.h"
#include "law/kit/each.h"

enum { MOST_STAGES = 3, MOST_ITERATIONS = 200 };

typedef struct {
    double curvature, gap; /* the first is 1 / radius */
    double k, limit;       /* of its slider */
} stage;

typedef struct {
    double kv, cv, elastic;
    int32_t count;
    stage stages[MOST_STAGES];
} pendulum;

typedef struct {
    double x, y;
} vector;

typedef struct {
    double xx, xy, yy;
} tensor;

/* Here and below, forces and energies are per unit of load. */
typedef struct {
    struct {
        vector u, held; /* the second is its slider's force */
    } stages[MOST_STAGES];
    vector force;
    double give; /* the compliance along the way that it was going */
    double stored, load;
} history;

enum { MEMORY = sizeof(history) / sizeof(double) };

static vector plus(vector a, double times, vector b) {
    return (vector){a.x + times * b.x, a.y + times * b.y};
}

static vector scaled(double times, vector a) { return (vector){times * a.x, times * a.y}; }
static double dot(vector a, vector b) { return a.x * b.x + a.y * b.y; }
static double length(vector a) { return sqrt(dot(a, a)); }
static vector in_plane(const double *components) { return (vector){components[1], components[2]}; }

static vector apply(tensor t, vector a) {
    return (vector){t.xx * a.x + t.xy * a.y, t.xy * a.x + t.yy * a.y};
}

/* t + weight a a' */
static tensor plus_outer(tensor t, double weight, vector a) {
    return (tensor){t.xx + weight * a.x * a.x, t.xy + weight * a.x * a.y,
                    t.yy + weight * a.y * a.y};
}

static tensor inverse(tensor t) {
    const double scale = 1 / (t.xx * t.yy - t.xy * t.xy);
    return (tensor){scale * t.yy, -scale * t.xy, scale * t.xx};
}

/* A stage under a trial force. */
typedef struct {
    const stage *law;
    double elastic;
    vector rest; /* where its slider would carry nothing, if it stuck */
    vector force, u, held;
    tensor compliance;
    bool slips;
} trial;

/* With a spring of stiffness `spring` beside the slider, which slides along its final force. */
static ABUT_INLINE void displace(trial *t, double spring) {
    const double stuck = 1 / (spring + t->law->k), limit = t->law->limit;
    const vector pull = plus(t->force, -spring, t->rest);
    const double square = dot(pull, pull), share = t->law->k * stuck;
    t->slips = share * share * square > limit * limit * (1 + 1e-12); /* on the circle, it sticks */
    if (t->slips) {
        const double give = 1 / spring, cut = limit / sqrt(square), across = give * (1 - cut);
        t->held = scaled(cut, pull);
        t->u = plus(t->rest, across, pull);
        t->compliance = plus_outer((tensor){across, 0, across}, give * cut / square, pull);
    } else {
        t->held = scaled(share, pull);
        t->u = plus(t->rest, stuck, pull);
        t->compliance = (tensor){stuck, 0, stuck};
    }
}

/* On its stop a stage has a further spring, of elastic (1 - gap / |u|). As 1 / |u| is nearly linear
 * in that spring, Newton's method finds it in a few turns; a bracket guards against the corners. */
static void meet_stop(trial *t) {
    const double gap = t->law->gap;
    double spring = 0, low = 0, high = t->elastic, r = length(t->u);
    for (int32_t turn = 0; turn < MOST_ITERATIONS; turn++) {
        const double miss = spring / t->elastic + gap / r - 1;
        if (fabs(miss) <= 1e-15 || high - low <= 1e-15 * (high + t->law->curvature)) break;
        *(miss < 0 ? &low : &high) = spring;
        spring -=
            miss / (1 / t->elastic + gap * dot(t->u, apply(t->compliance, t->u)) / (r * r * r));
        if (!(spring > low && spring < high)) spring = (low + high) / 2;
        displace(t, t->law->curvature + spring);
        r = length(t->u);
    }
    t->compliance =
        inverse(plus_outer(inverse(t->compliance), t->elastic * gap / (r * r * r), t->u));
}

typedef struct {
    int32_t count;
    trial stages[MOST_STAGES];
    vector target, lacking; /* the bearing's displacement, and what the stages' sum lacks of it */
    vector force, change;
    tensor compliance;
} series;

/* Tries the force `position` along the change. Returns the slope of the complementary energy. */
static double slope_at(double position, void *context) {
    series *s = context;
    vector lacking = s->target;
    tensor sum = {0};
    for (trial *t = s->stages; t < s->stages + s->count; t++) {
        t->force = plus(s->force, position, s->change);
        displace(t, t->law->curvature);
        if (dot(t->u, t->u) > t->law->gap * t->law->gap) meet_stop(t);
        const tensor c = t->compliance;
        sum = (tensor){sum.xx + c.xx, sum.xy + c.xy, sum.yy + c.yy};
        lacking = plus(lacking, -1, t->u);
    }
    s->lacking = lacking;
    s->compliance = sum;
    return -dot(s->change, lacking);
}

/* That energy is convex, so with a search along each change Newton's method converges from
 * anywhere. It goes on until the lack is nothing beside a stuck stage's stretch, or is only
 * rounding. */
static bool balance(series *s) {
    const trial *first = s->stages;
    const double size = length(s->force) + first->law->limit;
    const double enough = 1e-8 * size / first->elastic + 1e-14 * length(s->target);
    s->change = (vector){0, 0};
    slope_at(0, s);
    for (int32_t turn = 0; turn < MOST_ITERATIONS; turn++) {
        s->change = apply(inverse(s->compliance), s->lacking);
        s->force = first->force;
        if (!(dot(s->lacking, s->lacking) > enough * enough)) return true;
        const double energy = dot(s->change, s->lacking), slope = slope_at(1, s);
        if (slope > energy / 2)
            slope_at(
                abut_root(slope_at, s, (abut_bracket){0, -energy, 1, slope, energy / 4}, 1e-12), s);
    }
    return false;
}

/* Sliding along the final force is of first order. On a smooth path, this makes the corrections of
 * law/kit/circle.h from the first solution. Returns whether there were any. */
static bool follow_curve(series *s, const history *was, const abut_link *link) {
    const vector loading = apply(inverse(s->compliance), in_plane(link->rate));
    bool any = false;
    for (int32_t i = 0; i < s->count; i++) {
        trial *t = &s->stages[i];
        if (!t->slips) continue;
        const double k = t->law->k, limit = t->law->limit;
        const vector held = was->stages[i].held, moved = plus(t->u, -1, was->stages[i].u);
        const double excess = abut_max(k * length(plus(t->u, -1, t->rest)) - limit, 0);
        const double beta = excess > 0 ? excess / (2 * length(held) + excess) : 0;
        const vector lead = plus(scaled(link->curved, apply(t->compliance, loading)), -1, moved);
        const vector across = {-t->held.y / limit, t->held.x / limit};
        t->rest = plus(t->rest, -beta * dot(across, plus(lead, -1 / k, held)), across);
        any = true;
    }
    return any;
}

/* The first guess is that it goes on as it was. */
static bool solve(const pendulum *law, const history *was, const abut_link *link, series *s) {
    s->count = law->count;
    s->target = in_plane(link->deformation);
    vector step = s->target;
    for (int32_t i = 0; i < MOST_STAGES; i++) s->stages[i] = (trial){&law->stages[i], law->elastic};
    for (int32_t i = 0; i < law->count; i++) {
        trial *t = &s->stages[i];
        t->rest = plus(was->stages[i].u, -1 / t->law->k, was->stages[i].held);
        step = plus(step, -1, was->stages[i].u);
    }
    s->force = plus(was->force, was->give > 0 ? 1 / was->give : 0, step);
    return balance(s) && (link->curved == 0 || !follow_curve(s, was, link) || balance(s));
}

/* The vertical spring and dashpot, which cannot pull. */
static double press(const pendulum *law, abut_link *link) {
    if (abut_opens(link)) return 0;
    const double overlap = -link->deformation[0], elastic = law->kv * overlap;
    abut_apply_push(
        (abut_push){elastic, -law->cv * link->rate[0], law->kv, law->cv, elastic * overlap / 2},
        false, link);
    return -link->force[0];
}

/* A change of load rescales the stages' energy with no work done, so it counts as a loss or a gain.
 */
static void remember(const series *s, const history *was, double load, abut_link *link) {
    history now = {.force = s->force, .load = load};
    double lost = 0;
    for (int32_t i = 0; i < s->count; i++) {
        const trial *t = &s->stages[i];
        const stage *law = t->law;
        const double square = dot(t->u, t->u);
        const double over = square > law->gap * law->gap ? sqrt(square) - law->gap : 0;
        now.stages[i].u = t->u;
        now.stages[i].held = t->held;
        now.give += 1 / (t->slips && over == 0 ? law->curvature : t->elastic);
        now.stored +=
            (law->curvature * square + dot(t->held, t->held) / law->k + t->elastic * over * over) /
            2;
        if (!t->slips) continue;
        const vector moved = plus(t->u, -1, was->stages[i].u);
        lost +=
            law->limit * length(plus(moved, -1 / law->k, plus(t->held, -1, was->stages[i].held)));
        link->slipping = !link->open;
    }
    link->stored += load * now.stored;
    link->lost = ((was->load + load) * lost + (was->load - load) * (was->stored + now.stored)) / 2;
    memcpy(link->memory, &now, sizeof now);
}

/* A sheared bearing's force follows its load, which makes the tangent unsymmetric. That term is
 * left out where nothing has moved, so that a model at rest has modes. */
static bool is_still(const abut_link *link) {
    for (int32_t i = 0; i < 3; i++)
        if (link->deformation[i] != link->before[i] || link->rate[i] != 0) return false;
    return true;
}

/* Stages that find no balance give no force, which makes the solver shorten its step. */
static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    history was;
    memcpy(&was, link->remembered, sizeof was);
    series s;
    if (!solve(constants, &was, link, &s)) s.force = (vector){NAN, NAN};
    const tensor stiffness = inverse(s.compliance);
    const double load = press(constants, link),
                 f[2] = {s.force.x + s.change.x, s.force.y + s.change.y};
    const double k[2][2] = {{stiffness.xx, stiffness.xy}, {stiffness.xy, stiffness.yy}};
    const bool still = is_still(link);
    for (int32_t i = 0; i < 2; i++) {
        link->force[1 + i] = load * f[i];
        link->stiffness[1 + i][0] = still ? 0 : -link->stiffness[0][0] * f[i];
        link->damping[1 + i][0] = -link->damping[0][0] * f[i];
        for (int32_t j = 0; j < 2; j++) link->stiffness[1 + i][1 + j] = load * k[i][j];
    }
    remember(&s, &was, load, link);
}

ABUT_EVALUATE(evaluate, respond, 3, MEMORY)

/* Every stage stuck and on its stop, under the present load. */
static void stiffest(const void *constants, abut_link *link) {
    const pendulum *law = constants;
    const double load = law->kv * abut_max(-link->deformation[0], 0);
    link->stiffness[0][0] = law->kv;
    link->stiffness[1][1] = link->stiffness[2][2] = load * 2 * law->elastic / law->count;
    link->damping[0][0] = law->cv;
}

/* The parameters of both kinds start alike. Then come the radii, the frictions and the travels. */
enum { KV, CV, YIELD, SURFACES };

/* Its slope is `elastic` until the force is mu, and 1 / radius from there. */
static void add_stage(pendulum *law, double radius, double mu, double gap, abut_error *err) {
    (void)abut_require(law->elastic * radius > 1, err,
                       "yield is too large: the bearing would be softer stuck than sliding");
    const double k = law->elastic - 1 / radius;
    law->stages[law->count++] = (stage){1 / radius, gap, k, mu * k / law->elastic};
}

static void prepare_triple(const double *given, void *constants, abut_error *err) {
    const double *radius = given + SURFACES, *mu = radius + 3, *travel = mu + 3;
    (void)abut_require(radius[0] < abut_min(radius[1], radius[2]), err,
                       "the inner radius, %g, must be less than the outer ones, %g and %g",
                       radius[0], radius[1], radius[2]);
    (void)abut_require(mu[0] <= abut_min(mu[1], mu[2]), err,
                       "the inner mu, %g, must not be over the outer ones, %g and %g", mu[0], mu[1],
                       mu[2]);
    pendulum *law = constants;
    *law = (pendulum){given[KV], given[CV], 3 * mu[0] / given[YIELD]};
    const double tilt[3] = {0, travel[1] / radius[1], travel[2] / radius[2]};
    add_stage(law, 2 * radius[0], mu[0], 2 * travel[0] + radius[0] * (tilt[1] + tilt[2]), err);
    for (int32_t i = 1; i < 3; i++)
        add_stage(law, radius[i] - radius[0], mu[i], (radius[i] - radius[0]) * tilt[i], err);
}

static void prepare_double(const double *given, void *constants, abut_error *err) {
    const double *radius = given + SURFACES, *mu = radius + 2, *travel = mu + 2;
    pendulum *law = constants;
    *law = (pendulum){given[KV], given[CV], 2 * abut_min(mu[0], mu[1]) / given[YIELD]};
    for (int32_t i = 0; i < 2; i++) add_stage(law, radius[i], mu[i], travel[i], err);
}

static double triple_capacity(const double *given) {
    const double *travel = given + SURFACES + 6;
    return 2 * travel[0] + travel[1] + travel[2];
}

static double double_capacity(const double *given) {
    const double *travel = given + SURFACES + 4;
    return travel[0] + travel[1];
}

#define PENDULUM                                                                                   \
    .components = 3, .memory = MEMORY, .contact = true, .viscous = true, .hardens = true,          \
    .constants_size = sizeof(pendulum), .evaluate = evaluate, .stiffest = stiffest,                \
    .beyond_range = "has reached its last stop, where the force depends on `yield`"

static const abut_law_kind triple_pendulum_law = {
    .name = "triple_pendulum",
    .parameters = {{"kv", ABUT_POSITIVE},
                   {"cv", ABUT_NOT_NEGATIVE, true, 0},
                   {"yield", ABUT_POSITIVE},
                   {"radius_1", ABUT_POSITIVE},
                   {"radius_2", ABUT_POSITIVE},
                   {"radius_3", ABUT_POSITIVE},
                   {"mu_1", ABUT_POSITIVE},
                   {"mu_2", ABUT_POSITIVE},
                   {"mu_3", ABUT_POSITIVE},
                   {"travel_1", ABUT_POSITIVE},
                   {"travel_2", ABUT_POSITIVE},
                   {"travel_3", ABUT_POSITIVE}},
    .prepare = prepare_triple,
    .range = triple_capacity,
    PENDULUM,
};

static const abut_law_kind double_pendulum_law = {
    .name = "double_pendulum",
    .parameters = {{"kv", ABUT_POSITIVE},
                   {"cv", ABUT_NOT_NEGATIVE, true, 0},
                   {"yield", ABUT_POSITIVE},
                   {"radius_1", ABUT_POSITIVE},
                   {"radius_2", ABUT_POSITIVE},
                   {"mu_1", ABUT_POSITIVE},
                   {"mu_2", ABUT_POSITIVE},
                   {"travel_1", ABUT_POSITIVE},
                   {"travel_2", ABUT_POSITIVE}},
    .prepare = prepare_double,
    .range = double_capacity,
    PENDULUM,
};

ABUT_REGISTER(abut_laws, triple_pendulum_law);
ABUT_REGISTER(abut_laws, double_pendulum_law);
