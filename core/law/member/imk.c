/* The modified Ibarra-Medina-Krawinkler hinge, with a bilinear loop. The moment is elastic within a
 * bound on each side that hardens, softens from a cap, and levels off at a residual. Each time the
 * moment passes zero, the side ahead loses a share beta = (E / (lambda my - sum E))^c of its
 * strength, where E is the energy lost in the excursion just ended and the sum includes it. */
#include "law/member/imk.h"

/* Losses are shares, so that a new hinge remembers zeros. */
typedef struct {
    double moment, spent, stiffness_loss, broken;
    double excursion; /* the energy lost since the moment passed zero, with the moment's sign */
    struct {
        double strength_loss, cap_loss, furthest;
    } side[2];
} history;

enum { MEMORY = sizeof(history) / sizeof(double) };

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

/* Brings a trial moment back to the bound, and notes what that cost. */
static void yield(const imk *law, history *h, double k, abut_link *link) {
    const int32_t sign = h->moment < 0 ? -1 : 1;
    const double x = sign * link->deformation[0];
    const bound b = bound_of(law, h, sign);
    if (!return_to_bound(law, &b, k, &h->moment, link)) return;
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

/* Where elastic loading towards one side ends: at the bound, or where an excursion does. */
static double elastic_end(const imk *law, const history *h, double rotation, int32_t sign) {
    const double k = elastic_slope(law, h);
    const line elastic = {sign * (h->moment - k * rotation), k};
    const bound b = bound_of(law, h, sign);
    const double x = sign * h->excursion < 0 ? -elastic.intercept / k : meeting(&b, elastic);
    return sign * abut_min(x, law->ultimate);
}

static abut_piece piece(const void *constants, const abut_link *link) {
    const imk *law = constants;
    const history h = recall(link);
    if (h.broken != 0) return (abut_piece){-INFINITY, INFINITY, .linear = true};
    const int32_t sign = link->rate[0] < 0 ? -1 : 1;
    const double rotation = link->deformation[0], x = sign * rotation, k = elastic_slope(law, &h);
    const bound b = bound_of(law, &h, sign);
    if (is_within(law, &b, x, sign * h.moment))
        return (abut_piece){elastic_end(law, &h, rotation, -1), elastic_end(law, &h, rotation, 1),
                            .linear = true, .stiffness = k};
    return piece_along(law, &b, x, sign, k, h.moment);
}

static const abut_law_kind imk_law = {
    .name = "imk",
    .components = 1,
    .memory = MEMORY,
    .parameters = {IMK_PARAMETERS},
    .constants_size = sizeof(imk),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stiffest,
    .piece = piece,
};

ABUT_REGISTER(abut_laws, imk_law);
