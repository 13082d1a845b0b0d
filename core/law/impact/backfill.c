/* Soil behind a wall. It resists a negative deformation elastically, gives way at its passive
 * resistance `fy`, and does not follow the wall back. It remembers where its face has been left. */
#include "law/kit/each.h"

typedef struct {
    double k, fy;
    double give; /* the overlap at which it yields */
} backfill;

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    const backfill *law = constants;
    const double d = link->deformation[0], face = abut_min(link->remembered[0], d + law->give);
    link->memory[0] = face;
    link->open = d >= face;
    if (link->open) return;
    link->slipping = face < link->remembered[0];
    link->force[0] = law->k * (d - face);
    link->stiffness[0][0] = link->slipping ? 0 : law->k;
    link->stored = link->force[0] * (d - face) / 2;
    link->lost = law->fy * (link->remembered[0] - face);
}

ABUT_EVALUATE(evaluate, respond, 1, 1)

static void stiffest(const void *constants, abut_link *link) {
    link->stiffness[0][0] = ((const backfill *)constants)->k;
}

static abut_piece piece(const void *constants, const abut_link *link) {
    const backfill *law = constants;
    const double d = link->deformation[0], face = link->remembered[0];
    if (d >= face) return (abut_piece){face, INFINITY, .linear = true};
    if (d + law->give <= face && link->rate[0] < 0)
        return (abut_piece){-INFINITY, INFINITY, -1, true, 0, -law->fy};
    return (abut_piece){face - law->give, face, .linear = true, .stiffness = law->k};
}

static void prepare(const double *given, void *constants, abut_error *err) {
    (void)err;
    *(backfill *)constants = (backfill){given[0], given[1], given[1] / given[0]};
}

static const abut_law_kind backfill_law = {
    .name = "backfill",
    .components = 1,
    .memory = 1,
    .parameters = {{"k", ABUT_POSITIVE}, {"fy", ABUT_POSITIVE}},
    .constants_size = sizeof(backfill),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stiffest,
    .piece = piece,
};

ABUT_REGISTER(abut_laws, backfill_law);
