/* Rate states along the straight path of a step, which is cut into twice as many parts until the
 * result is accurate. The explicit pair of Bogacki and Shampine (1989) is tried first. Stiff states
 * take Alexander's (1977) two-stage, L-stable rule of second order. The tangents are differences
 * over the same parts, so they are consistent with the force. */
#include "law/kit/rate.h"

#include "base/numbers.h"
#include "law/kit/differences.h"
#include "law/kit/one.h"

#include <lapacke.h>

enum { MOST_EXPLICIT_PARTS = 16, MOST_PARTS = 1 << 14, MOST_ITERATIONS = 20 };

static const double GAMMA = 0.29289321881345248; /* 1 - 1 / sqrt 2 */
static const double TOLERANCE = 3e-5;            /* on the change, which is three times the error */
static const double SLOWLY = 1e12;               /* the time that a slow step takes */

typedef struct {
    abut_one_link one;
    int32_t states, parts;
    bool stiff;
    double span;
    const double *reached; /* the states at its end */
    double scales[ABUT_MAX_STATES];
    abut_error *err;
} path;

typedef struct {
    double z[ABUT_MAX_STATES];
    double largest[ABUT_MAX_STATES]; /* on the way */
    double lost;
    bool found;
} outcome;

void abut_evaluate_at_states(const abut_law *law, abut_links *links, abut_error *err) {
    const int64_t states = law->kind->states, memory = law->kind->memory;
    for (int64_t i = 0; i < links->count; i++)
        abut_copy(states, links->state + i * states, links->memory + i * memory);
    law->kind->evaluate(law, links, err);
}

/* The law at a point of the path. The link's own force and memory serve as scratch. */
static abut_link_totals respond(const path *p, abut_links point, const double *z, double *slope) {
    point.state = z;
    point.slope = slope;
    point.stiffness = point.damping = NULL;
    abut_fill(p->states, 0, slope);
    if (abut_ok(p->err)) abut_evaluate_at_states(&p->one.law, &point, p->err);
    return point.totals;
}

/* I - h dg/dz, by columns. */
static void stage_jacobian(const path *p, abut_links point, double h, double *z,
                           const double *slope, double *J) {
    const int32_t n = p->states;
    double moved[ABUT_MAX_STATES];
    for (int32_t j = 0; j < n; j++) {
        const double kept = z[j], size = abut_max(fabs(kept), p->scales[j]);
        const double nudge = 1e-8 * (size > 0 ? size : fabs(h * slope[j])) + 1e-100;
        z[j] += nudge;
        respond(p, point, z, moved);
        z[j] = kept;
        for (int32_t i = 0; i < n; i++) J[j * n + i] = (i == j) - h * (moved[i] - slope[i]) / nudge;
    }
}

/* Solves z = base + h g(z) from the guess in z. Returns the power there, or NaN if it fails. */
static double solve_stage(const path *p, abut_links point, double h, const double *base,
                          double *z) {
    const int32_t n = p->states;
    double slope[ABUT_MAX_STATES], step[ABUT_MAX_STATES], J[ABUT_MAX_STATES * ABUT_MAX_STATES];
    lapack_int pivots[ABUT_MAX_STATES];
    for (int32_t turn = 0; turn < MOST_ITERATIONS && abut_ok(p->err); turn++) {
        const double power = respond(p, point, z, slope).power;
        for (int32_t i = 0; i < n; i++) step[i] = base[i] + h * slope[i] - z[i];
        if (turn % 2 == 0) {
            stage_jacobian(p, point, h, z, slope, J);
            if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, J, n, pivots) != 0) break;
        }
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, J, n, pivots, step, n);
        abut_axpy(n, 1, step, z);
        if (abut_first_not_finite(n, z) >= 0) break;
        const double noise = 1e-15 * abut_largest(n, z);
        bool settled = true;
        for (int32_t i = 0; i < n; i++)
            settled &= fabs(step[i]) <= 1e-8 * (fabs(z[i]) + fabs(base[i])) + noise;
        if (settled) return power;
    }
    return NAN;
}

static outcome integrate(const path *p, const double *end, int32_t parts) {
    const int32_t width = p->one.law.kind->components, n = p->states;
    const double *before = p->one.links.before, h = p->span / parts;
    double d[width], rate[width], base[ABUT_MAX_STATES];
    abut_links point = p->one.links;
    point.deformation = d;
    point.rate = rate;
    outcome out = {.lost = 0};
    abut_copy(n, point.remembered, out.z);
    for (int32_t c = 0; c < width; c++) rate[c] = (end[c] - before[c]) / p->span;
    for (int32_t part = 0; part < parts && !isnan(out.lost); part++) {
        abut_copy(n, out.z, base);
        for (int32_t c = 0; c < width; c++) d[c] = before[c] + rate[c] * h * (part + GAMMA);
        out.lost += (1 - GAMMA) * h * solve_stage(p, point, GAMMA * h, base, out.z);
        if (isnan(out.lost)) break;
        for (int32_t i = 0; i < n; i++) {
            out.largest[i] = abut_max(out.largest[i], abut_max(fabs(base[i]), fabs(out.z[i])));
            base[i] += (1 - GAMMA) / GAMMA * (out.z[i] - base[i]);
        }
        for (int32_t c = 0; c < width; c++) d[c] = before[c] + rate[c] * h * (part + 1);
        out.lost += GAMMA * h * solve_stage(p, point, GAMMA * h, base, out.z);
    }
    out.found = !isnan(out.lost);
    return out;
}

static double size_of(const path *p, const double *z, int32_t i) {
    return abut_max(fabs(z[i]), p->scales[i]);
}

/* The slopes at a point `along` the path, in time. Returns false, without asking the law, for
 * states that have gone far from those at `start`: they may be outside its domain. */
static bool sample(const path *p, const double *rate, double along, const double *start,
                   const double *z, double *slope) {
    const int32_t width = p->one.law.kind->components;
    for (int32_t i = 0; i < p->states; i++)
        if (!(fabs(z[i] - start[i]) <= size_of(p, start, i) / 2)) return false;
    double d[width];
    abut_links point = p->one.links;
    for (int32_t c = 0; c < width; c++) d[c] = point.before[c] + along * rate[c];
    point.deformation = d;
    point.rate = rate;
    respond(p, point, z, slope);
    return true;
}

/* Whether z could be found; and, if it is `judged`, whether every part was accurate. */
static bool integrate_explicitly(const path *p, const double *end, bool judged, double *z) {
    const int32_t width = p->one.law.kind->components, n = p->states;
    const double h = p->span / p->parts;
    double rate[width], start[ABUT_MAX_STATES], k[4][ABUT_MAX_STATES];
    for (int32_t c = 0; c < width; c++) rate[c] = (end[c] - p->one.links.before[c]) / p->span;
    abut_copy(n, p->one.links.remembered, z);
    if (!sample(p, rate, 0, z, z, k[0])) return false;
    for (int32_t part = 0; part < p->parts; part++) {
        abut_copy(n, z, start);
        for (int32_t i = 0; i < n; i++) z[i] = start[i] + h / 2 * k[0][i];
        if (!sample(p, rate, h * (part + 0.5), judged ? start : z, z, k[1])) return false;
        for (int32_t i = 0; i < n; i++) z[i] = start[i] + 0.75 * h * k[1][i];
        if (!sample(p, rate, h * (part + 0.75), judged ? start : z, z, k[2])) return false;
        for (int32_t i = 0; i < n; i++)
            z[i] = start[i] + h * (2 * k[0][i] + 3 * k[1][i] + 4 * k[2][i]) / 9;
        if (!judged && part == p->parts - 1) break;
        if (!sample(p, rate, h * (part + 1), judged ? start : z, z, k[3])) return false;
        for (int32_t i = 0; judged && i < n; i++) {
            const double error = h * (6 * k[1][i] + 8 * k[2][i] - 5 * k[0][i] - 9 * k[3][i]) / 72;
            if (!(fabs(error) * p->parts <= TOLERANCE * size_of(p, z, i))) return false;
        }
        abut_copy(n, k[3], k[0]);
    }
    return true;
}

/* Settles the number of parts, unless the states prove stiff. */
static bool refine_explicitly(path *p, double *z) {
    for (p->parts = 1; p->parts <= MOST_EXPLICIT_PARTS; p->parts *= 2)
        if (integrate_explicitly(p, p->one.links.deformation, true, z)) return true;
    return false;
}

static bool agree(const path *p, const outcome *coarse, const outcome *fine) {
    const double noise = 1e-9 * abut_largest(p->states, fine->largest);
    bool same = coarse->found && fine->found;
    for (int32_t i = 0; i < p->states; i++) {
        const double size = abut_max(fine->largest[i] + fabs(fine->z[i]), p->scales[i]);
        same &= fabs(fine->z[i] - coarse->z[i]) <= TOLERANCE * size + noise;
    }
    return same;
}

/* Settles the number of parts. At the most that is allowed, any answer will do. */
static outcome refine(path *p) {
    outcome coarse = integrate(p, p->one.links.deformation, 1), fine = coarse;
    for (p->parts = 2; abut_ok(p->err); p->parts *= 2, coarse = fine) {
        fine = integrate(p, p->one.links.deformation, p->parts);
        if (agree(p, &coarse, &fine) || p->parts == MOST_PARTS) break;
    }
    if (!fine.found)
        abut_fail(p->err, ABUT_NO_CONVERGENCE,
                  "the rate states of law %s cannot be followed over a step of %g: look for a rate "
                  "that jumps, or a state that grows without bound",
                  p->one.law.kind->name, p->one.links.dt);
    return fine;
}

static abut_link_totals respond_at_end(const path *p, const double *d, const double *rate,
                                       const double *z, double *force) {
    double slope[ABUT_MAX_STATES];
    abut_links end = p->one.links;
    end.deformation = d;
    end.rate = rate;
    end.force = force;
    return respond(p, end, z, slope);
}

static void force_at(void *context, const double *d, const double *rate, double *force) {
    const path *p = context;
    double z[ABUT_MAX_STATES];
    if (d == p->one.links.deformation && p->reached)
        abut_copy(p->states, p->reached, z);
    else if (p->stiff)
        abut_copy(p->states, integrate(p, d, p->parts).z, z);
    else
        integrate_explicitly(p, d, false, z);
    respond_at_end(p, d, rate, z, force);
}

static void find_tangents(path *p) {
    const int32_t width = p->one.law.kind->components;
    double force[width];
    abut_links base = p->one.links;
    base.force = force;
    force_at(p, base.deformation, base.rate, force);
    abut_difference_tangents(&base, width, force_at, p);
}

static abut_link_totals advance(path *p) {
    const abut_links *link = &p->one.links;
    const size_t bytes = (size_t)p->one.law.kind->components * sizeof(double);
    const bool slow = link->dt == 0;
    outcome out = {.lost = 0};
    abut_copy(p->states, link->remembered, out.z);
    /* A slow step to where the link already is takes no time. */
    const bool moves = !slow || memcmp(link->deformation, link->before, bytes) != 0;
    p->stiff = slow || !refine_explicitly(p, out.z);
    if (p->stiff && moves) out = refine(p);
    p->reached = moves ? out.z : NULL;
    if (link->stiffness) find_tangents(p);
    p->reached = NULL;
    abut_link_totals totals = respond_at_end(p, link->deformation, link->rate, out.z, link->force);
    if (slow) totals.lost += out.lost; /* in time, the solver integrates the power itself */
    return totals;
}

void abut_advance_states(const abut_law *law, abut_links *links, abut_error *err) {
    links->totals = (abut_link_totals){0};
    for (int32_t i = 0; i < links->count && abut_ok(err); i++) {
        path p = {.one = abut_link_of(law, links, i),
                  .states = law->kind->states,
                  .parts = 2,
                  .span = links->dt > 0 ? links->dt : SLOWLY,
                  .err = err};
        if (law->kind->state_scales) law->kind->state_scales(p.one.law.constants, p.scales);
        abut_add_totals(&links->totals, advance(&p));
    }
}
