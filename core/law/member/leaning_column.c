/* P-delta: a pinned column that carries a weight pushes its storey on by weight * drift / height.
 * At a drift of its height it has fallen over and is caught, so that a collapse does not grow for
 * ever. */
#include "law/kit/each.h"

typedef struct {
    double height, toppling, catching; /* the last two are stiffnesses */
} column;

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    const column *law = constants;
    const double d = link->deformation[0], beyond = d - abut_clamp(d, -law->height, law->height);
    link->force[0] = law->catching * beyond - law->toppling * d;
    link->stiffness[0][0] = (beyond != 0 ? law->catching : 0) - law->toppling;
    link->stored = (law->catching * beyond * beyond - law->toppling * d * d) / 2;
}

ABUT_EVALUATE(evaluate, respond, 1, 0)

static void stiffest(const void *constants, abut_link *link) {
    link->stiffness[0][0] = ((const column *)constants)->catching;
}

static abut_piece piece(const void *constants, const abut_link *link) {
    const column *law = constants;
    const double d = link->deformation[0], h = law->height;
    if (fabs(d) <= h) return (abut_piece){-h, h, .linear = true, .stiffness = -law->toppling};
    return (abut_piece){d > 0 ? h : -INFINITY, d > 0 ? INFINITY : -h, .linear = true,
                        .stiffness = law->catching - law->toppling};
}

static void prepare(const double *given, void *constants, abut_error *err) {
    (void)err;
    const double toppling = given[0] / given[1];
    *(column *)constants = (column){given[1], toppling, 100 * toppling};
}

static const abut_law_kind leaning_column_law = {
    .name = "leaning_column",
    .components = 1,
    .parameters = {{"weight", ABUT_POSITIVE}, {"height", ABUT_POSITIVE}},
    .constants_size = sizeof(column),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stiffest,
    .piece = piece,
};

ABUT_REGISTER(abut_laws, leaning_column_law);
