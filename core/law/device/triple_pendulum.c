/* The triple and the double friction pendulum, as stages in series (Fenz and Constantinou 2008) in
 * two directions (Dao, Ryan, Sato and Sasaki 2013). Components are vertical, x and y. The shear is
 * N f, with N the load. Each stage carries f, and their displacements u add up to the bearing's:
 *
 *     f = u / length + slider + elastic max(|u| - gap, 0) u / |u|.
 *
 * The stages do not feel the load, so they follow a bearing that has lifted off. */
#include "base/root.h"
#include "law/kit/circle.h"

enum { MOST_STAGES = 3, MOST_ITERATIONS = 60 };

/* On the square of the stages' imbalance. Newton's last step takes the force far closer. */
static const double TOLERANCE = 1e-14;

typedef struct {
    double curvature, gap;
    abut_circle slider;
} stage;

typedef struct {
    double kv, cv, elastic;
    int32_t count;
    stage stages[MOST_STAGES];
} pendulum;

/* A stage remembers its slider and its displacement; the bearing, its load and its energy per load.
 */
enum { PLACE = ABUT_CIRCLE_MEMORY, STAGE_MEMORY = PLACE + 2 };
enum { LOAD = MOST_STAGES * STAGE_MEMORY, ENERGY, MEMORY };

typedef struct {
    double x, y;
} vector;

typedef struct {
    double xx, xy, yx, yy;
} tensor;

static vector plus(vector a, double times, vector b) {
    return (vector){a.x + times * b.x, a.y + times * b.y};
}

static double dot(vector a, vector b) { return a.x * b.x + a.y * b.y; }
static vector apply(tensor t, vector a) {
    return (vector){t.xx * a.x + t.xy * a.y, t.yx * a.x + t.yy * a.y};
}

static tensor inverse(tensor t) {
    const double scale = 1 / (t.xx * t.yy - t.xy * t.yx);
    return (tensor){scale * t.yy, -scale * t.xy, -scale * t.yx, scale * t.xx};
}

static vector vector_at(const double *pair) { return (vector){pair[0], pair[1]}; }

/* A stage at a trial displacement. Forces and energies are per unit of load. */
typedef struct {
    vector u, rate, force, change;
    tensor compliance;
    double stored, lost;
    bool slips;
} trial;

typedef struct {
    const pendulum *law;
    abut_link *link;
    trial stages[MOST_STAGES];
    double curved;   /* as in abut_link, once the stages' rates are known */
    double position; /* along their changes */
    vector force;
    tensor stiffness;
} series;

static ABUT_INLINE void try_stage(series *s, int32_t i) {
    const stage *law = &s->law->stages[i];
    const double *remembered = s->link->remembered + (ptrdiff_t)i * STAGE_MEMORY;
    trial *t = &s->stages[i];
    abut_link own = {.deformation = (const double[]){0, t->u.x, t->u.y},
                     .rate = (const double[]){0, t->rate.x, t->rate.y},
                     .before = remembered + PLACE - 1,
                     .remembered = remembered,
                     .memory = s->link->memory + (ptrdiff_t)i * STAGE_MEMORY,
                     .curved = s->curved};
    abut_slide_in_circle(&law->slider, 1, 0, &own);
    const double square = dot(t->u, t->u);
    own.stored += law->curvature * square / 2;
    double secant = law->curvature;
    if (square > law->gap * law->gap) {
        const double r = sqrt(square), over = r - law->gap;
        secant += s->law->elastic * over / r;
        own.stored += s->law->elastic * over * over / 2;
        abut_add_radial(s->law->elastic * law->gap / (r * square), &own);
    }
    t->force = plus(vector_at(own.force + 1), secant, t->u);
    t->compliance = inverse((tensor){own.stiffness[1][1] + secant, own.stiffness[1][2],
                                     own.stiffness[2][1], own.stiffness[2][2] + secant});
    t->stored = own.stored;
    t->lost = own.lost;
    t->slips = own.slipping;
}

/* Moves the stages along their changes, and returns the slope of their energy there. As the changes
 * add up to zero, the common force does no work; it is taken off for the sake of rounding. */
static double slope_at(double position, void *context) {
    series *s = context;
    double slope = 0;
    for (int32_t i = 0; i < s->law->count; i++) {
        trial *t = &s->stages[i];
        t->u = plus(t->u, position - s->position, t->change);
        try_stage(s, i);
        slope += dot(t->change, plus(t->force, -1, s->force));
    }
    s->position = position;
    return slope;
}

/* Newton's step: the common force, and the changes that bring each stage to it. Returns its energy.
 */
static double find_changes(series *s) {
    tensor sum = {0};
    vector weighed = {0};
    for (const trial *t = s->stages; t < s->stages + s->law->count; t++) {
        const tensor c = t->compliance;
        sum = (tensor){sum.xx + c.xx, sum.xy + c.xy, sum.yx + c.yx, sum.yy + c.yy};
        weighed = plus(weighed, 1, apply(c, t->force));
    }
    s->stiffness = inverse(sum);
    s->force = apply(s->stiffness, weighed);
    s->position = 0;
    double energy = 0;
    for (trial *t = s->stages; t < s->stages + s->law->count; t++) {
        const vector lacking = plus(s->force, -1, t->force);
        t->change = apply(t->compliance, lacking);
        energy += fabs(dot(t->change, lacking));
    }
    return energy;
}

/* A stage is stiff between two soft ranges, which a full step can jump: hence the search. */
static bool balance(series *s) {
    const double friction = s->law->stages[0].slider.limit;
    slope_at(s->position, s);
    for (int32_t turn = 0; turn < MOST_ITERATIONS; turn++) {
        const double energy = find_changes(s);
        const double scale = (friction * friction + dot(s->force, s->force)) / s->law->elastic;
        if (!(energy > TOLERANCE * scale)) return true;
        const double slope = slope_at(1, s);
        if (slope <= energy / 2) continue;
        const double best =
            abut_root(slope_at, s, (abut_bracket){0, -energy, 1, slope, energy / 4}, 1e-9);
        if (best != s->position) slope_at(best, s);
    }
    return false;
}

/* The first guess: the stages that were sliding share the step by their lengths. */
static void share_step(series *s) {
    const pendulum *law = s->law;
    double give[MOST_STAGES], total = 0;
    vector step = vector_at(s->link->deformation + 1);
    for (int32_t i = 0; i < law->count; i++) {
        const double *remembered = s->link->remembered + (ptrdiff_t)i * STAGE_MEMORY;
        const vector u = vector_at(remembered + PLACE);
        const bool free = remembered[2] > 0 && dot(u, u) <= pow(law->stages[i].gap, 2);
        give[i] = 1 / (free ? law->stages[i].curvature : law->elastic);
        total += give[i];
        step = plus(step, -1, u);
        s->stages[i] = (trial){.u = u};
    }
    for (int32_t i = 0; i < law->count; i++)
        s->stages[i].u = plus(s->stages[i].u, give[i] / total, step);
}

/* On a smooth path each slider follows its own rate, which the first solution gives. */
static bool follow_rates(series *s) {
    const vector loading = apply(s->stiffness, vector_at(s->link->rate + 1));
    for (trial *t = s->stages; t < s->stages + s->law->count; t++)
        t->rate = apply(t->compliance, loading);
    s->curved = s->link->curved;
    return balance(s);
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
static void account(const series *s, double load, abut_link *link) {
    double stored = 0, lost = 0;
    for (int32_t i = 0; i < s->law->count; i++) {
        const trial *t = &s->stages[i];
        stored += t->stored;
        lost += t->lost;
        link->slipping |= t->slips && !link->open;
        link->memory[i * STAGE_MEMORY + PLACE] = t->u.x;
        link->memory[i * STAGE_MEMORY + PLACE + 1] = t->u.y;
    }
    const double was = link->remembered[LOAD];
    link->stored += load * stored;
    link->lost = ((was + load) * lost + (was - load) * (link->remembered[ENERGY] + stored)) / 2;
    link->memory[LOAD] = load;
    link->memory[ENERGY] = stored;
}

/* Stages that find no balance give no force, which makes the solver shorten its step. */
static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    series s = {.law = constants, .link = link};
    abut_fill(MEMORY, 0, link->memory);
    share_step(&s);
    if (!balance(&s) || (link->curved > 0 && !follow_rates(&s))) s.force = (vector){NAN, NAN};
    const double load = press(s.law, link), f[2] = {s.force.x, s.force.y};
    const double k[2][2] = {{s.stiffness.xx, s.stiffness.xy}, {s.stiffness.yx, s.stiffness.yy}};
    for (int32_t i = 0; i < 2; i++) {
        link->force[1 + i] = load * f[i];
        link->stiffness[1 + i][0] = -link->stiffness[0][0] * f[i];
        link->damping[1 + i][0] = -link->damping[0][0] * f[i];
        for (int32_t j = 0; j < 2; j++) link->stiffness[1 + i][1 + j] = load * k[i][j];
    }
    account(&s, load, link);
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

/* Its slope is `elastic` until the force is mu, and 1 / length from there. */
static void add_stage(pendulum *law, double length, double mu, double gap, abut_error *err) {
    (void)abut_require(law->elastic * length > 1, err,
                       "yield is too large: the bearing would be softer stuck than sliding");
    const double k = law->elastic - 1 / length;
    law->stages[law->count++] = (stage){1 / length, gap, {.k = k, .limit = mu * k / law->elastic}};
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
