/* The Ibarra-Medina-Krawinkler hinge by the rules of OpenSees' IMKBilin. Unlike imk.c:
 * - a hinge that has passed its cap regains its strength at smaller rotations;
 * - the softening branch flattens as the yield moment falls towards the residual;
 * - stiffness is lost on leaving the bound, and is k / 2 once the residual has been reached. That
 *   raises the stored energy with no work done, which shows as a negative loss;
 * - theta_u breaks one side, and leaves the other its residual. */
#include "law/member/imk.h"

/* Losses and shifts count from a new hinge, so that it remembers zeros. */
typedef struct {
    double strength_loss, hardening_loss, cap_loss, cap_shift, broken;
} side;

typedef struct {
    double moment, stiffness_loss;
    double spent, spent_before; /* the energy lost: in all, and before this excursion */
    double excursion;           /* the sign of its moment; 0 until the first yield */
    double on_bound, softened;
    side sides[2];
} history;

enum { MEMORY = sizeof(history) / sizeof(double) };

static history recall(const abut_link *link) {
    history h;
    memcpy(&h, link->remembered, sizeof h);
    return h;
}

static bool is_broken(const history *h) {
    return h->sides[0].broken != 0 && h->sides[1].broken != 0;
}

/* Kept above the hardening slope, or the hinge could never reach its bound. */
static double elastic_slope(const imk *law, const history *h) {
    return abut_max(law->k * (1 - h->stiffness_loss), 1.01 * law->hardening + HAIR * law->k);
}

static double first_cap(const imk *law) {
    return (law->reach - law->my * (1 - law->hardening / law->k)) /
           (law->hardening + law->softening);
}

static line softening_of(const imk *law, const side *s) {
    const double above = law->my - law->residual, lost = s->strength_loss * law->my;
    const double left = lost == 0 ? 1 : lost < above ? 1 - lost / above : 0;
    return (line){(1 - s->cap_loss) * law->reach, -left * law->softening};
}

/* The hardening line runs through the cap. There is no ceiling. */
static bound bound_of(const imk *law, const history *h, int32_t sign) {
    const side *s = &h->sides[sign > 0];
    if (s->broken != 0) return (bound){0};
    const line residual = {law->residual, 0}, softening = softening_of(law, s);
    if (h->sides[sign < 0].broken != 0) return (bound){{residual, residual, residual, residual}};
    const double cap = first_cap(law) + s->cap_shift,
                 slope = (1 - s->hardening_loss) * law->hardening;
    return (bound){{{height(softening, cap) - slope * cap, slope}, softening, softening, residual}};
}

/* The share that the excursion's energy takes away. It breaks a hinge that has too little left. */
static double wear(const imk *law, history *h, double capacity) {
    const double energy = abut_max(h->spent - h->spent_before, 0), left = capacity - h->spent;
    if (energy <= left) return pow(energy / left, law->exponent);
    h->sides[0].broken = h->sides[1].broken = 1;
    return 0;
}

static bool unloads(const imk *law, const history *h, double rotation, double step) {
    const int32_t sign = h->excursion < 0 ? -1 : 1;
    const bound b = bound_of(law, h, sign);
    const double trial = h->moment + elastic_slope(law, h) * step;
    return sign * step < 0 && is_within(law, &b, sign * rotation, sign * trial);
}

static void leave_bound(const imk *law, history *h) {
    const double stored = h->moment * h->moment / (2 * elastic_slope(law, h));
    h->stiffness_loss += (1 - h->stiffness_loss) * wear(law, h, law->stiffness_energy);
    if (h->softened != 0) h->stiffness_loss = 0.5;
    h->spent += stored - h->moment * h->moment / (2 * elastic_slope(law, h));
    h->on_bound = 0;
}

/* The moment passes zero at the rotation x, counted towards the side ahead. That side's hardening
 * line is tilted about the cap, if reloading would meet it below the residual. */
static void begin_excursion(const imk *law, history *h, double x) {
    h->excursion = -h->excursion;
    side *s = &h->sides[h->excursion > 0];
    const double beta = wear(law, h, law->strength_energy);
    s->strength_loss += (1 - s->strength_loss) * beta;
    s->hardening_loss += (1 - s->hardening_loss) * beta;
    s->cap_loss += (1 - s->cap_loss) * wear(law, h, law->cap_energy);
    h->spent_before = h->spent;

    const double my = (1 - s->strength_loss) * law->my,
                 slope = (1 - s->hardening_loss) * law->hardening;
    const line hardening = {my - slope * my / law->k, slope}, softening = softening_of(law, s);
    const double cap = slope > softening.slope ? crossing(hardening, softening) : 0;
    const double above = height(hardening, cap) - law->residual;
    const double run = cap - x - law->residual / elastic_slope(law, h);
    s->cap_shift = cap - first_cap(law);
    if (above < 0)
        *s = (side){1, 1, 1, 0, s->broken};
    else if (run > 0 && slope * run > above)
        s->hardening_loss = 1 - above / run / law->hardening;
}

static void yield(const imk *law, history *h, double k, abut_link *link) {
    const int32_t sign = h->moment < 0 ? -1 : 1;
    const bound b = bound_of(law, h, sign);
    const double x = sign * link->deformation[0];
    if (return_to_bound(law, &b, k, &h->moment, link)) {
        h->excursion = sign;
        h->on_bound = 1;
        h->spent += link->lost;
        if (h->moment == 0) h->sides[sign > 0].broken = h->softened = 1;
    }
    const line softening = b.lines[SOFTENING];
    if (softening.slope < 0 ? height(softening, x) <= law->residual
                            : h->on_bound != 0 && fabs(h->moment) == law->residual)
        h->softened = 1;
}

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    const imk *law = constants;
    history h = recall(link);
    const double spent = h.spent, rotation = link->deformation[0],
                 step = rotation - link->before[0];
    if (h.on_bound != 0 && unloads(law, &h, rotation, step)) leave_bound(law, &h);
    const double k = elastic_slope(law, &h);
    if (!is_broken(&h)) h.moment += k * step;
    if (h.on_bound == 0 && h.moment * h.excursion < 0) {
        begin_excursion(law, &h, -h.excursion * (rotation - h.moment / k));
        if (is_broken(&h)) h.moment = 0;
    }
    link->stiffness[0][0] = k;
    if (!is_broken(&h)) yield(law, &h, k, link);
    const bool snaps = fabs(rotation) >= law->ultimate && h.sides[rotation > 0].broken == 0;
    if (snaps) h.sides[rotation > 0].broken = h.softened = 1;
    if (snaps || is_broken(&h)) {
        h.spent += h.moment * h.moment / (2 * k);
        h.moment = link->stiffness[0][0] = 0;
    }
    link->force[0] = h.moment;
    link->stored = h.moment * h.moment / (2 * k);
    link->lost = h.spent - spent;
    memcpy(link->memory, &h, sizeof h);
}

ABUT_EVALUATE(evaluate, respond, 1, MEMORY)

/* Where elastic loading towards one side ends: at the bound, or where an excursion does. */
static double elastic_end(const imk *law, const history *h, double rotation, int32_t sign) {
    const double k = elastic_slope(law, h);
    const line elastic = {sign * (h->moment - k * rotation), k};
    const bound b = bound_of(law, h, sign);
    const double x = sign * h->excursion < 0 ? -elastic.intercept / k : meeting(&b, elastic);
    return sign * (h->sides[sign > 0].broken != 0 ? x : abut_min(x, law->ultimate));
}

/* One that has just turned back unloads with the stiffness that it is about to have. */
static abut_piece piece(const void *constants, const abut_link *link) {
    const imk *law = constants;
    history h = recall(link);
    if (is_broken(&h)) return (abut_piece){-INFINITY, INFINITY, .linear = true};
    const int32_t sign = link->rate[0] < 0 ? -1 : 1;
    const bool turns = h.on_bound != 0 && sign * h.excursion < 0;
    if (turns) leave_bound(law, &h);
    const double rotation = link->deformation[0], x = sign * rotation, k = elastic_slope(law, &h);
    if (is_broken(&h)) return (abut_piece){rotation, rotation};
    const bound b = bound_of(law, &h, sign);
    if (!is_within(law, &b, x, sign * h.moment)) return piece_along(law, &b, x, sign, k, h.moment);
    return (abut_piece){elastic_end(law, &h, rotation, -1), elastic_end(law, &h, rotation, 1),
                        .heading = turns ? sign : 0, .linear = true, .stiffness = k};
}

enum { OPENSEES = EXPONENT + 1 };

static void prepare_opensees(const double *given, void *constants, abut_error *err) {
    if (abut_require(given[OPENSEES] != 0, err,
                     "the hinges of one link set must all have opensees = true, or none"))
        prepare(given, constants, err);
}

static const abut_law_kind imk_opensees_law = {
    .name = "imk/opensees",
    .components = 1,
    .memory = MEMORY,
    .parameters = {IMK_PARAMETERS, [OPENSEES] = {"opensees", ABUT_FLAG, true, 0}},
    .constants_size = sizeof(imk),
    .prepare = prepare_opensees,
    .evaluate = evaluate,
    .stiffest = stiffest,
    .piece = piece,
};

ABUT_REGISTER(abut_laws, imk_opensees_law);
