/* Private: what the two forms of the Ibarra-Medina-Krawinkler hinge share: their parameters, and a
 * bound on the moment that is made of straight lines. */
#ifndef ABUT_LAW_MEMBER_IMK_H
#define ABUT_LAW_MEMBER_IMK_H

#include "law/kit/each.h"

typedef struct {
    double k, my, residual, ultimate, exponent;
    double hardening;        /* the slope up to the cap */
    double softening, reach; /* beyond it the moment is reach - softening * rotation */
    double strength_energy, cap_energy, stiffness_energy;
} imk;

typedef struct {
    double intercept, slope;
} line;

/* The bound on one side, with rotation and moment counted positive towards it: the least of the
 * first three lines, or the last if that is greater. */
enum { HARDENING, SOFTENING, CEILING, RESIDUAL, LINES };
typedef struct {
    line lines[LINES];
} bound;

/* A rotation, or a share of the yield moment, that only rounding can account for. */
static const double HAIR = 1e-12;

static inline double height(line l, double x) { return l.intercept + l.slope * x; }
static inline double crossing(line a, line b) {
    return (b.intercept - a.intercept) / (a.slope - b.slope);
}

static inline line governing(const bound *b, double x) {
    line least = b->lines[HARDENING];
    for (int32_t i = SOFTENING; i <= CEILING; i++)
        if (height(b->lines[i], x) < height(least, x)) least = b->lines[i];
    return height(least, x) > b->lines[RESIDUAL].intercept ? least : b->lines[RESIDUAL];
}

/* Where an elastic line meets the bound. */
static inline double meeting(const bound *b, line elastic) {
    double x = INFINITY;
    for (int32_t i = HARDENING; i <= CEILING; i++) x = abut_min(x, crossing(elastic, b->lines[i]));
    return abut_max(x, crossing(elastic, b->lines[RESIDUAL]));
}

static inline bool is_within(const imk *law, const bound *b, double x, double moment) {
    return moment < height(governing(b, x + HAIR), x) - HAIR * law->my;
}

/* Whether a trial moment was beyond the bound. The loss is exact if one line governed all the way.
 */
static inline bool return_to_bound(const imk *law, const bound *b, double k, double *moment,
                                   abut_link *link) {
    const int32_t sign = *moment < 0 ? -1 : 1;
    const double x = sign * link->deformation[0];
    const line limit = governing(b, x);
    const double held = height(limit, x), excess = fabs(*moment) - held;
    if (excess <= HAIR * law->my) return false;
    const double slope = governing(b, x - excess / k / 2).slope; /* the step may end on a corner */
    const double at_first = held - slope * excess / (k - slope);
    link->lost = abut_max(at_first + held, 0) / 2 * excess / k;
    link->stiffness[0][0] = limit.slope;
    link->slipping = true;
    *moment = sign * held;
    return true;
}

/* Yielding from x towards `sign`, as far as the bound's next corner. */
static inline abut_piece piece_along(const imk *law, const bound *b, double x, int32_t sign,
                                     double k, double moment) {
    const line limit = governing(b, x + HAIR);
    double corner = law->ultimate > x ? law->ultimate : INFINITY;
    for (int32_t i = 0; i < LINES; i++)
        if (b->lines[i].slope != limit.slope && crossing(limit, b->lines[i]) > x + HAIR)
            corner = abut_min(corner, crossing(limit, b->lines[i]));
    return (abut_piece){.lower = sign > 0 ? -INFINITY : -corner,
                        .upper = sign > 0 ? corner : INFINITY,
                        .heading = sign,
                        .linear = true,
                        .stiffness = limit.slope,
                        .friction = moment * (1 - limit.slope / k)};
}

static inline void stiffest(const void *constants, abut_link *link) {
    link->stiffness[0][0] = ((const imk *)constants)->k;
}

enum { K, MY, THETA_P, THETA_PC, CAP, KAPPA, THETA_U, LAMBDA_S, LAMBDA_C, LAMBDA_K, EXPONENT };

static inline double unlimited_if_zero(double limit) { return limit > 0 ? limit : INFINITY; }

static inline void prepare(const double *given, void *constants, abut_error *err) {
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

#define IMK_PARAMETERS                                                                             \
    [K] = {"k", ABUT_POSITIVE}, [MY] = {"my", ABUT_POSITIVE},                                      \
    [THETA_P] = {"theta_p", ABUT_POSITIVE}, [THETA_PC] = {"theta_pc", ABUT_POSITIVE},              \
    [CAP] = {"cap", ABUT_POSITIVE, true, 1.1}, [KAPPA] = {"residual", ABUT_FRACTION, true, 0.4},   \
    [THETA_U] = {"theta_u", ABUT_NOT_NEGATIVE, true, 0},                                           \
    [LAMBDA_S] = {"lambda_s", ABUT_NOT_NEGATIVE, true, 0},                                         \
    [LAMBDA_C] = {"lambda_c", ABUT_NOT_NEGATIVE, true, 0},                                         \
    [LAMBDA_K] = {"lambda_k", ABUT_NOT_NEGATIVE, true, 0},                                         \
    [EXPONENT] = {"exponent", ABUT_POSITIVE, true, 1}

#endif
