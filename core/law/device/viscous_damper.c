/* A fluid damper: a dashpot F = c |w|^exponent, alone or in series with the spring k of its brace.
 *
 * On a brace F' = k (v - w). That is stiff near the peak force if the exponent is small, and near
 * zero force if it is over 1. So the law takes each step itself, by Alexander's (1977) L-stable
 * rule of second order, and a solver feels nothing stiffer than the brace. */
#include "law/kit/each.h"

typedef struct {
    double c, exponent, k;
    double creep; /* without a brace, the speed below which it is linear */
} damper;

typedef struct {
    double force, slope; /* the second is by the trial force */
} relaxed;

enum { MOST_ITERATIONS = 60 };

static const double GAMMA = 0.29289321881345248; /* 1 - 1 / sqrt 2 */

/* The root of x + a x^p = b, for p >= 1, and its slope by b. The left side is convex, so Newton's
 * method closes in from above. The start has a x^p <= b, which one of the two terms nearly meets.
 */
static relaxed solve_convex(double a, double p, double b) {
    double x = b, power = a * pow(b, p);
    if (power > b) {
        x = pow(b / a, 1 / p);
        power = b;
    }
    double slope = 1;
    for (int32_t turn = 0; turn < MOST_ITERATIONS && x > 0; turn++) {
        const double step = (x + power - b) / (x + p * power) * x;
        x -= step;
        slope = x / (x + p * (b - x));
        if (p * fabs(step) <= 1e-6 * x) break;
        power = a * pow(x, p);
    }
    return (relaxed){x, slope};
}

/* Solves F + give w(F) = trial: for F / c or for w, whichever makes it convex. */
static relaxed relax(const damper *law, double give, double trial) {
    const double size = fabs(trial), alpha = law->exponent;
    if (size == 0) return (relaxed){0, alpha < 1 ? 1 : alpha > 1 ? 0 : law->c / (law->c + give)};
    if (alpha <= 1) {
        const relaxed share = solve_convex(give / law->c, 1 / alpha, size / law->c);
        return (relaxed){copysign(law->c * share.force, trial), share.slope};
    }
    const relaxed speed = solve_convex(law->c / give, alpha, size / give);
    return (relaxed){copysign(law->c * pow(speed.force, alpha), trial), 1 - speed.slope};
}

/* The rate varies evenly over the step, so as to end at `rate` and to cover `moved`. */
static void step_on_brace(const damper *law, double h, double moved, abut_link *link) {
    const double held = link->remembered[0], give = GAMMA * h * law->k, rate = link->rate[0];
    const double by_chord = 2 * (1 - GAMMA), by_rate = 2 * GAMMA - 1, onward = (1 - GAMMA) / GAMMA;
    const relaxed early = relax(law, give, held + give * (by_chord * moved / h + by_rate * rate));
    const relaxed late = relax(law, give, held + onward * (early.force - held) + give * rate);
    link->force[0] = late.force;
    link->stiffness[0][0] = late.slope * onward * early.slope * give * by_chord / h;
    link->damping[0][0] = late.slope * give * (1 + onward * early.slope * by_rate);
}

/* A slow step lets the force drain away, unless it is one of no length. */
static void respond_on_brace(const damper *law, abut_link *link) {
    const double held = link->remembered[0], moved = link->deformation[0] - link->before[0];
    if (link->curved > 0)
        step_on_brace(law, link->curved, moved, link);
    else if (law->k * fabs(moved) <= 1e-9 * fabs(held))
        link->force[0] = held;
    const double force = link->force[0], stroke = moved - (force - held) / law->k;
    link->stored = force * force / (2 * law->k);
    link->lost = link->curved > 0 ? abut_max((held + force) / 2 * stroke, 0)
                                  : held * held / (2 * law->k) - link->stored;
    link->memory[0] = force;
}

/* F = c v (v^2 + creep^2)^((exponent - 1) / 2), whose slope at rest is finite. */
static void respond_alone(const damper *law, abut_link *link) {
    const double v = link->rate[0], square = v * v + law->creep * law->creep;
    const double secant = law->c * pow(square, (law->exponent - 1) / 2);
    link->force[0] = secant * v;
    link->damping[0][0] = square > 0 ? secant * (1 + (law->exponent - 1) * v * v / square) : secant;
    link->power = link->force[0] * v;
    link->memory[0] = 0;
}

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    const damper *law = constants;
    if (law->k > 0)
        respond_on_brace(law, link);
    else
        respond_alone(law, link);
}

ABUT_EVALUATE(evaluate_each, respond, 1, 1)

/* Every path is taken as smooth, which gives each link the length of the step. */
static void evaluate(const abut_law *law, abut_links *links, abut_error *err) {
    abut_links timed = *links;
    timed.smooth = true;
    evaluate_each(law, &timed, err);
    links->totals = timed.totals;
}

static void stiffest(const void *constants, abut_link *link) {
    const damper *law = constants;
    const double speed = law->exponent < 1 ? law->creep : fabs(link->rate[0]);
    if (law->k > 0)
        link->stiffness[0][0] = law->k;
    else
        link->damping[0][0] = law->c * abut_max(law->exponent, 1) * pow(speed, law->exponent - 1);
}

static void prepare(const double *given, void *constants, abut_error *err) {
    const double exponent = given[1];
    if (abut_require(exponent >= 0.05 && exponent <= 4, err,
                     "exponent must be from 0.05 to 4, not %g", exponent))
        *(damper *)constants = (damper){given[0], exponent, given[2], exponent < 1 ? given[3] : 0};
}

static const abut_law_kind viscous_damper_law = {
    .name = "viscous_damper",
    .components = 1,
    .memory = 1,
    .viscous = true,
    .hardens = true,
    .parameters = {{"c", ABUT_POSITIVE},
                   {"exponent", ABUT_POSITIVE},
                   {"k", ABUT_NOT_NEGATIVE, true, 0},
                   {"min_velocity", ABUT_POSITIVE, true, 1e-3}},
    .constants_size = sizeof(damper),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stiffest,
};

ABUT_REGISTER(abut_laws, viscous_damper_law);
