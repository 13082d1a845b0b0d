/* Muthukumar's bilinear impact law (Hughes 2020, eq. 3.16): slope k1, held between k2 overlap and
 * that plus (k1 - k2) yield. */
#include "law/kit/slider.h"

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    link->memory[0] = 0;
    if (!abut_opens(link)) abut_slide(constants, abut_min(link->before[0], 0), link);
}

ABUT_EVALUATE(evaluate, respond, 1, 1)

static void prepare(const double *given, void *constants, abut_error *err) {
    const double k1 = given[0], k2 = given[1], yield = given[2];
    if (!abut_require(k1 >= k2, err, "k1, %g, must be at least k2, %g", k1, k2)) return;
    /* With k1 = k2 the slider has no strength, and its spring's stiffness must only not be zero. */
    *(abut_slider *)constants =
        (abut_slider){k2, abut_max(k1 - k2, 1e-12 * k2), (k2 - k1) * yield, 0};
}

static const abut_law_kind muthukumar_law = {
    .name = "muthukumar",
    .components = 1,
    .memory = 1,
    .contact = true,
    .parameters = {{"k1", ABUT_POSITIVE}, {"k2", ABUT_POSITIVE}, {"yield", ABUT_POSITIVE}},
    .constants_size = sizeof(abut_slider),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = abut_slider_stiffest,
    .piece = abut_slider_piece,
};

ABUT_REGISTER(abut_laws, muthukumar_law);
