/* The modified Ibarra-Medina-Krawinkler hinge, with a bilinear loop. The moment is elastic within a
 * bound on each side that hardens, softens from a cap, and levels off at a residual. Each time the
 * moment passes zero, the side ahead loses a share beta = (E / (lambda my - sum E))^c of its
 * strength, where E is the energy lost in the excursion just ended and the sum includes it. */
#include "law/kit/each.h"

typedef struct {
    double k, my, residual, ultimate, exponent;
    double hardening;        /* the slope up to the cap */
    double softening, reach; /* beyond it the moment is reach - softening * rotation */
    double strength_energy, cap_energy, stiffness_energy;
} imk;

/* Losses are shares, so that a new hinge remembers zeros. */
typedef struct {
    double moment, spent, stiffness_loss, broken;
    double excursion; /* the energy lost since the moment passed zero, with the moment's sign */
    struct {
        double strength_loss, cap_loss, furthest;
    } side[2];
} history;

typedef struct {
    double intercept, slope;
} line;

/* The bound on one side, with rotation and moment counted positive towards it: the least of the
 * first three lines, or the last if that is greater. */
enum { HARDENING, SOFTENING, CEILING, RESIDUAL, LINES };
typedef struct {
    line lines[LINES];
} bound;

enum { MEMORY = sizeof(history) / sizeof(double) };

/* A rotation, or a share of the yield moment, that only rounding can account for. */
static const double HAIR = 1e-12;

static double height(line l, double x) { return l.intercept + l.slope * x; }
static double crossing(line a, line b) { return (b.intercept - a.intercept) / (a.slope - b.slope); }

static history recall(const abut_link *link) {
    history h;
    memcpy(&h, link->remembered, sizeof h);
    return h;
}

/* Kept above the hardening slope, or the hinge could never reach its bound. */
static double elastic_slope(const imk *law, const history *h) {
    return abut_max(law->k * (1 - h->stiffness_loss), 2 * law->hardening);
}

/* The ceiling keeps a hinge that has softened from regaining strength at smaller rotations. */
static bound bound_of(const imk *law, const history *h, int32_t sign) {
    const double left = 1 - h->side[sign > 0].strength_loss;
    const double my = left * law->my, slope = left * law->hardening;
    const double reach = (1 - h->side[sign > 0].cap_loss) * law->reach;
    return (bound){{[HARDENING] = {my - slope * my / law->k, slope},
                    [SOFTENING] = {reach, -law->softening},
                    [CEILING] = {reach - law->softening * h->side[sign > 0].furthest, 0},
                    [RESIDUAL] = {law->residual, 0}}};
}

static line governing(const bound *b, double x) {
    line least = b->lines[HARDENING];
    for (int32_t i = SOFTENING; i <= CEILING; i++)
        if (height(b->lines[i], x) < height(least, x)) least = b->lines[i];
    return height(least, x) > b->lines[RESIDUAL].intercept ? least : b->lines[RESIDUAL];
}

static void wear(const imk *law, const history *h, double capacity, double *loss) {
    const double energy = fabs(h->excursion), left = capacity - h->spent;
    *loss += (1 - *loss) * (left > energy ? pow(energy / left, law->exponent) : 1);
}

static void end_excursion(const imk *law, history *h) {
    const bool ahead = h->excursion < 0;
    wear(law, h, law->strength_energy, &h->side[ahead].strength_loss);
    wear(law, h, law->cap_energy, &h->side[ahead].cap_loss);
    wear(law, h, law->stiffness_energy, &h->stiffness_loss);
    h->broken = h->spent >= abut_min(law->strength_energy, law->cap_energy) ||
                h->spent >= law->stiffness_energy;
    h->excursion = 0;
}

/* Brings a trial moment back to the bound. The loss is exact if one line governed all the way. */
static void yield(const imk *law, history *h, double k, abut_link *link) {
    const int32_t sign = h->moment < 0 ? -1 : 1;
    const double x = sign * link->deformation[0];
    const bound b = bound_of(law, h, sign);
    const line limit = governing(&b, x);
    const double held = height(limit, x), excess = fabs(h->moment) - held;
    if (excess <= HAIR * law->my) return;
    const double slope = governing(&b, x - excess / k / 2).slope; /* the step may end on a corner */
    const double at_first = held - slope * excess / (k - slope);
    link->lost = abut_max(at_first + held, 0) / 2 * excess / k;
    link->stiffness[0][0] = limit.slope;
    link->slipping = true;
    h->moment = sign * held;
    h->excursion += sign * link->lost;
    h->spent += link->lost;
    h->side[sign > 0].furthest = abut_max(h->side[sign > 0].furthest, x);
}

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    const imk *law = constants;
    history h = recall(link);
    double k = elastic_slope(law, &h);
    h.moment += k * (link->deformation[0] - link->before[0]);
    if (h.moment * h.excursion < 0) {
        end_excursion(law, &h);
        h.moment *= elastic_slope(law, &h) / k;
        k = elastic_slope(law, &h);
    }
    if (h.broken != 0) h.moment = 0;
    link->stiffness[0][0] = k;
    yield(law, &h, k, link);
    if (h.broken != 0 || fabs(link->deformation[0]) >= law->ultimate) {
        link->lost += h.moment * h.moment / (2 * k);
        link->stiffness[0][0] = 0;
        h = (history){.broken = 1};
    }
    link->force[0] = h.moment;
    link->stored = h.moment * h.moment / (2 * k);
    memcpy(link->memory, &h, sizeof h);
}

ABUT_EVALUATE(evaluate, respond, 1, MEMORY)

static void stiffest(const void *constants, abut_link *link) {
    link->stiffness[0][0] = ((const imk *)constants)->k;
}

/* Where elastic loading towards one side ends: at the bound, or where an excursion does. */
static double elastic_end(const imk *law, const history *h, double rotation, int32_t sign) {
    const double k = elastic_slope(law, h);
    const line elastic = {sign * (h->moment - k * rotation), k};
    const bound b = bound_of(law, h, sign);
    double x = INFINITY;
    for (int32_t i = HARDENING; i <= CEILING; i++) x = abut_min(x, crossing(elastic, b.lines[i]));
    x = abut_max(x, crossing(elastic, b.lines[RESIDUAL]));
    if (sign * h->excursion < 0) x = -elastic.intercept / k;
    return sign * abut_min(x, law->ultimate);
}

static abut_piece piece(const void *constants, const abut_link *link) {
    const imk *law = constants;
    const history h = recall(link);
    if (h.broken != 0) return (abut_piece){-INFINITY, INFINITY, .linear = true};
    const int32_t sign = link->rate[0] < 0 ? -1 : 1;
    const double rotation = link->deformation[0], x = sign * rotation, k = elastic_slope(law, &h);
    const bound b = bound_of(law, &h, sign);
    const line limit = governing(&b, x + HAIR);
    if (sign * h.moment < height(limit, x) - HAIR * law->my)
        return (abut_piece){elastic_end(law, &h, rotation, -1), elastic_end(law, &h, rotation, 1),
                            .linear = true, .stiffness = k};
    double corner = law->ultimate;
    for (int32_t i = 0; i < LINES; i++)
        if (b.lines[i].slope != limit.slope && crossing(limit, b.lines[i]) > x + HAIR)
            corner = abut_min(corner, crossing(limit, b.lines[i]));
    return (abut_piece){.lower = sign > 0 ? -INFINITY : -corner,
                        .upper = sign > 0 ? corner : INFINITY,
                        .heading = sign,
                        .linear = true,
                        .stiffness = limit.slope,
                        .friction = h.moment * (1 - limit.slope / k)};
}

enum { K, MY, THETA_P, THETA_PC, CAP, KAPPA, THETA_U, LAMBDA_S, LAMBDA_C, LAMBDA_K, EXPONENT };

static double unlimited_if_zero(double limit) { return limit > 0 ? limit : INFINITY; }

static void prepare(const double *given, void *constants, abut_error *err) {
    const double k = given[K], my = given[MY], peak = given[CAP] * my;
    const double hardening = (peak - my) / given[THETA_P], softening = peak / given[THETA_PC];
    (void)abut_require(given[CAP] >= 1, err, "cap must be 1 or more, not %g", given[CAP]);
    (void)abut_require(hardening < k / 2, err,
                       "the hardening slope (cap - 1) my / theta_p must be below k / 2, not %g",
                       hardening);
    *(imk *)constants = (imk){.k = k,
                              .my = my,
                              .residual = given[KAPPA] * my,
                              .ultimate = unlimited_if_zero(given[THETA_U]),
                              .exponent = given[EXPONENT],
                              .hardening = hardening,
                              .softening = softening,
                              .reach = peak + softening * (my / k + given[THETA_P]),
                              .strength_energy = unlimited_if_zero(given[LAMBDA_S] * my),
                              .cap_energy = unlimited_if_zero(given[LAMBDA_C] * my),
                              .stiffness_energy = unlimited_if_zero(given[LAMBDA_K] * my)};
}

static const abut_law_kind imk_law = {
    .name = "imk",
    .components = 1,
    .memory = MEMORY,
    .parameters = {[K] = {"k", ABUT_POSITIVE},
                   [MY] = {"my", ABUT_POSITIVE},
                   [THETA_P] = {"theta_p", ABUT_POSITIVE},
                   [THETA_PC] = {"theta_pc", ABUT_POSITIVE},
                   [CAP] = {"cap", ABUT_POSITIVE, true, 1.1},
                   [KAPPA] = {"residual", ABUT_FRACTION, true, 0.4},
                   [THETA_U] = {"theta_u", ABUT_NOT_NEGATIVE, true, 0},
                   [LAMBDA_S] = {"lambda_s", ABUT_NOT_NEGATIVE, true, 0},
                   [LAMBDA_C] = {"lambda_c", ABUT_NOT_NEGATIVE, true, 0},
                   [LAMBDA_K] = {"lambda_k", ABUT_NOT_NEGATIVE, true, 0},
                   [EXPONENT] = {"exponent", ABUT_POSITIVE, true, 1}},
    .constants_size = sizeof(imk),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stiffest,
    .piece = piece,
};

ABUT_REGISTER(abut_laws, imk_law);
