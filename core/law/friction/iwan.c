/* The four-parameter Iwan joint (Segalman 2005): a continuum of springs on sliders, in which those
 * that slip at a stretch phi have the density R phi^chi up to `slip`, where the rest let go at
 * once.
 *
 * No slider is kept. A move in one direction sets going all those weaker than some stretch, its
 * front; a reversal starts a new front from zero; and a front that overtakes the one before wipes
 * out both. The descending list of fronts is thus the whole history, which gives Masing's rules
 * with memory, and force and loss are in closed form at any amplitude. */
#include "base/root.h"
#include "law/kit/differences.h"
#include "law/kit/each.h"

enum { MOST_FRONTS = 64 };

typedef struct {
    double kt, chi, fs;
    double slip;    /* the stretch at macroslip */
    double gradual; /* the stiffness that is lost before then */
} iwan;

/* A link's memory. */
enum { FORCE, STORED, HEADING, COUNT, FRONTS, MEMORY = FRONTS + MOST_FRONTS };

/* A point of the first loading. */
typedef struct {
    double stiffness, force, work, loss;
} backbone;

static backbone backbone_at(const iwan *law, double u) {
    const double chi = law->chi, slipped = law->gradual * pow(u / law->slip, chi + 1);
    const double deficit = slipped * u * u / ((chi + 2) * (chi + 3));
    return (backbone){law->kt - slipped, u * (law->kt - slipped / (chi + 2)),
                      law->kt * u * u / 2 - deficit, (chi + 1) * deficit};
}

/* The sliders between two fronts, which last slipped the same way. */
typedef struct {
    const iwan *law;
    double width, force;
} band;

static double band_force(const iwan *law, double low, double high) {
    return backbone_at(law, high).force - backbone_at(law, low).force;
}

static double band_shortfall(double low, void *context) {
    const band *wanted = context;
    return wanted->force - band_force(wanted->law, low, low + wanted->width);
}

/* The first of the four fronts whose two bands are narrowest and closest, for their place. */
static int32_t least_distinct(const double *fronts) {
    int32_t best = 1;
    double least = INFINITY;
    for (int32_t i = 1; i + 4 < MOST_FRONTS; i++) {
        const double *a = fronts + i;
        const double upper = 1 - a[1] / a[0], between = 1 - a[2] / a[1], lower = 1 - a[3] / a[2];
        const double moved = between * abut_min(upper, lower);
        if (moved < least) {
            least = moved;
            best = i;
        }
    }
    return best;
}

/* A long decay leaves a front every half cycle. To make room, two bands become one of their joint
 * width, placed to carry their joint force; so the force stays continuous and every loop closes. */
static void merge_bands(const iwan *law, double *fronts) {
    const int32_t first = least_distinct(fronts);
    double *a = fronts + first;
    band both = {law, a[0] - a[1] + a[2] - a[3],
                 band_force(law, a[1], a[0]) + band_force(law, a[3], a[2])};
    const double lowest = a[3], highest = a[0] - both.width;
    const abut_bracket range = {lowest, band_shortfall(lowest, &both), highest,
                                band_shortfall(highest, &both)};
    const bool distinct = range.at_low < 0 && range.at_high > 0 && lowest < highest;
    a[1] = distinct ? abut_root(band_shortfall, &both, range, 1e-13 * highest) : lowest;
    a[0] = a[1] + both.width;
    memmove(a + 2, a + 4, (size_t)(MOST_FRONTS - first - 4) * sizeof *a);
}

/* Returns the new number of fronts. */
static int32_t start_front(const iwan *law, int32_t count, double *fronts) {
    if (count == MOST_FRONTS) {
        merge_bands(law, fronts);
        count -= 2;
    }
    fronts[count] = 0;
    return count + 1;
}

/* Moves the newest front on to `to`. After a reversal the backbone is drawn at twice the scale. */
static void advance(const iwan *law, double *front, double to, double scale, abut_link *link) {
    double *state = link->memory;
    const backbone start = backbone_at(law, *front), end = backbone_at(law, to);
    const double at_reversal = state[HEADING] * state[FORCE] - scale * start.force;
    const double work = scale * (at_reversal * (to - *front) + scale * (end.work - start.work));
    const double loss = scale * (end.loss - start.loss);
    state[FORCE] += state[HEADING] * scale * (end.force - start.force);
    state[STORED] += work - loss;
    link->lost += loss;
    link->stiffness[0][0] = end.stiffness;
    *front = to;
}

static void macroslip(const iwan *law, double travel, abut_link *link) {
    link->memory[FORCE] = link->memory[HEADING] * law->fs;
    link->lost += law->fs * travel;
    link->stiffness[0][0] = 0;
    link->slipping = true;
}

/* A front that comes within rounding of its limit has reached it, so that a loop which closes
 * leaves the same list each time. */
static bool falls_short(double travel, double room, double limit) {
    return travel < room - 1e-12 * limit;
}

/* Travels along the heading, and returns the number of fronts that are left. */
static int32_t sweep(const iwan *law, int32_t count, double travel, abut_link *link) {
    double *fronts = link->memory + FRONTS;
    for (;; count = abut_more(count - 2, 1)) {
        double *front = fronts + count - 1;
        const double scale = count > 1 ? 2 : 1, limit = count > 1 ? front[-1] : law->slip;
        const double room = scale * (limit - *front);
        const bool stops = falls_short(travel, room, limit);
        advance(law, front, stops ? *front + travel / scale : limit, scale, link);
        if (stops) return count;
        travel = abut_max(travel - room, 0);
        if (count == 1) break;
    }
    macroslip(law, travel, link);
    return 1;
}

static void stick(const void *constants, abut_link *link) {
    link->stiffness[0][0] = ((const iwan *)constants)->kt;
}

/* Exact for any step without a reversal. A joint that has not moved has its stuck stiffness. */
static void respond(const void *constants, abut_link *link) {
    double *state = link->memory;
    abut_copy(MEMORY, link->remembered, state);
    const double step = link->deformation[0] - link->before[0], heading = step < 0 ? -1 : 1;
    int32_t count = (int32_t)abut_clamp(state[COUNT], 0, MOST_FRONTS);
    stick(constants, link);
    if (step != 0) {
        if (heading != state[HEADING] || count == 0)
            count = start_front(constants, count, state + FRONTS);
        state[HEADING] = heading;
        state[COUNT] = sweep(constants, count, fabs(step), link);
    }
    link->force[0] = state[FORCE];
    link->stored = state[STORED];
}

ABUT_EVALUATE(evaluate, respond, 1, MEMORY)

/* One front's part in a step. It goes from a to b, from where the force along the heading is F. */
typedef struct {
    int32_t count; /* of the fronts, of which it is the last */
    bool stops;
    double scale, a, b, F;
    backbone start, end;
} stretch;

/* The derivative of `advance`, for one change in the memory and in the travel that is left. */
static void vary_stretch(const iwan *law, const stretch *s, double heading, double *travel,
                         double *state) {
    double *front = state + FRONTS + s->count - 1;
    const double da = *front, limit = s->count > 1 ? front[-1] : 0;
    const double db = s->stops ? da + *travel / s->scale : limit;
    const double at_reversal = s->F - s->scale * s->start.force;
    const double shift = heading * state[FORCE] - s->scale * s->start.stiffness * da;
    const double work = shift * (s->b - s->a) + at_reversal * (db - da) +
                        s->scale * (s->end.force * db - s->start.force * da);
    const double loss =
        (law->chi + 1) / (law->chi + 2) *
        ((law->kt - s->end.stiffness) * s->b * db - (law->kt - s->start.stiffness) * s->a * da);
    state[FORCE] += heading * s->scale * (s->end.stiffness * db - s->start.stiffness * da);
    state[STORED] += s->scale * (work - loss);
    *travel -= s->scale * (db - da);
    *front = db;
}

/* The stretches of a step, as `sweep` takes them; returns their number. */
static int32_t list_stretches(const iwan *law, const double *state, double step, stretch *list) {
    const double heading = copysign(1, step), *fronts = state + FRONTS;
    const int32_t old = (int32_t)abut_clamp(state[COUNT], 0, MOST_FRONTS);
    int32_t count = old + (heading != state[HEADING] || old == 0), listed = 0;
    double travel = fabs(step), F = heading * state[FORCE];
    for (;; count = abut_more(count - 2, 1)) {
        const double scale = count > 1 ? 2 : 1, limit = count > 1 ? fronts[count - 2] : law->slip;
        const double a = count > old ? 0 : fronts[count - 1], room = scale * (limit - a);
        const bool stops = falls_short(travel, room, limit);
        const double b = stops ? a + travel / scale : limit;
        const stretch s = {count, stops, scale, a, b, F, backbone_at(law, a), backbone_at(law, b)};
        list[listed++] = s;
        if (stops || count == 1) return listed;
        F += scale * (s.end.force - s.start.force);
        travel = abut_max(travel - room, 0);
    }
}

static void vary(const abut_law *joint, const abut_links *links, int32_t i, abut_links *changes,
                 abut_error *err) {
    const iwan *law = (const iwan *)(joint->constants + (size_t)i * joint->stride);
    const double *state = links->remembered + (int64_t)i * MEMORY;
    const double step = links->deformation[i] - links->before[i], heading = copysign(1, step);
    if (state[COUNT] >= MOST_FRONTS) { /* bands may merge */
        abut_vary_by_differences(joint, links, i, changes, err);
        return;
    }
    stretch list[MOST_FRONTS];
    const int32_t listed = step == 0 ? 0 : list_stretches(law, state, step, list);
    const int32_t old = (int32_t)abut_max(state[COUNT], 0);
    for (int64_t j = 0; j < changes->count; j++) {
        double *change = changes->memory + j * MEMORY;
        const double moved = changes->deformation[j] - changes->before[j];
        double travel = heading * moved;
        abut_fill(MEMORY, 0, change);
        abut_copy(FRONTS + old, changes->remembered + j * MEMORY, change);
        change[HEADING] = change[COUNT] = 0;
        for (int32_t k = 0; k < listed; k++) vary_stretch(law, list + k, heading, &travel, change);
        if (listed == 0) {
            change[FORCE] += law->kt * moved;
            change[STORED] += state[FORCE] * moved;
        } else if (!list[listed - 1].stops) {
            change[FORCE] = 0;
        }
        changes->force[j] = (links->area ? links->area[i] : 1) * change[FORCE];
    }
}

static void prepare(const double *given, void *constants, abut_error *err) {
    const double fs = given[0], kt = given[1], chi = given[2], beta = given[3];
    const double slip = fs * (1 + beta) / (kt * (beta + (chi + 1) / (chi + 2)));
    if (abut_require(chi > -1, err, "chi must be above -1, not %g", chi) &&
        abut_require(isnormal(slip) && isfinite(fs * slip), err,
                     "fs = %g and kt = %g put macroslip out of range, at %g", fs, kt, slip))
        *(iwan *)constants = (iwan){kt, chi, fs, slip, kt / (1 + beta)};
}

static const abut_law_kind iwan_law = {
    .name = "iwan",
    .components = 1,
    .memory = MEMORY,
    .parameters = {{"fs", ABUT_POSITIVE},
                   {"kt", ABUT_POSITIVE},
                   {"chi", ABUT_ANY},
                   {"beta", ABUT_NOT_NEGATIVE}},
    .constants_size = sizeof(iwan),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stick,
    .vary = vary,
};

ABUT_REGISTER(abut_laws, iwan_law);
