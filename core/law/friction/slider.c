/* Three names for one law, each with the parameters of its own field. */
#include "law/kit/slider.h"
#include "law/kit/lanes.h"

static ABUT_INLINE void respond(const void *constants, abut_link *link) {
    abut_slide(constants, link->before[0], link);
}

ABUT_EVALUATE_IN_LANES(evaluate, respond, 1, 1, abut_slider)

void abut_slider_stiffest(const void *slider, abut_link *link) {
    const abut_slider *s = slider;
    link->stiffness[0][0] = s->parallel + s->series;
}

abut_piece abut_slider_piece(const void *slider, const abut_link *link) {
    const abut_slider *s = slider;
    const double d = link->deformation[0], held = link->remembered[0], rate = link->rate[0];
    const int32_t heading = rate < 0 ? -1 : 1;
    if (held == (heading > 0 ? s->most : s->least))
        return (abut_piece){-INFINITY, INFINITY, heading, true, s->parallel, held};
    return (abut_piece){d + (s->least - held) / s->series,
                        d + (s->most - held) / s->series,
                        0,
                        true,
                        s->parallel + s->series,
                        0};
}

static void vary(const abut_law *law, const abut_links *links, int32_t i, abut_links *changes,
                 abut_error *err) {
    (void)err;
    const abut_slider *s = (const abut_slider *)(law->constants + (size_t)i * law->stride);
    const double trial =
        links->remembered[i] + s->series * (links->deformation[i] - links->before[i]);
    const double area = links->area ? links->area[i] : 1;
    const bool sticks = trial >= s->least && trial <= s->most;
    for (int32_t j = 0; j < changes->count; j++) {
        const double stretch = changes->deformation[j] - changes->before[j];
        changes->memory[j] = sticks ? changes->remembered[j] + s->series * stretch : 0;
        changes->force[j] = area * (s->parallel * changes->deformation[j] + changes->memory[j]);
    }
}

static void prepare_bilinear(const double *given, void *constants, abut_error *err) {
    const double k = given[0], fy = given[1], hardening = given[2], share = 1 - hardening;
    (void)err;
    *(abut_slider *)constants =
        hardening < 1 ? (abut_slider){hardening * k, share * k, -share * fy, share * fy}
                      : (abut_slider){0, k, -INFINITY, INFINITY};
}

static double half_the_radius(const double *given) { return given[1] / 2; }

static void prepare_pendulum(const double *given, void *constants, abut_error *err) {
    (void)err;
    const double weight = given[0], radius = given[1], friction = given[2] * weight,
                 yield = given[3];
    *(abut_slider *)constants =
        (abut_slider){weight / radius, friction / yield, -friction, friction};
}

static void prepare_jenkins(const double *given, void *constants, abut_error *err) {
    (void)err;
    *(abut_slider *)constants = (abut_slider){0, given[0], -given[1], given[1]};
}

#define SLIDER                                                                                     \
    .components = 1, .memory = 1, .constants_size = sizeof(abut_slider), .evaluate = evaluate,     \
    .stiffest = abut_slider_stiffest, .piece = abut_slider_piece, .vary = vary

static const abut_law_kind bilinear_law = {
    .name = "bilinear",
    .parameters = {{"k", ABUT_POSITIVE},
                   {"fy", ABUT_POSITIVE},
                   {"hardening", ABUT_FRACTION, true, 0}},
    .prepare = prepare_bilinear,
    SLIDER,
};

static const abut_law_kind friction_pendulum_law = {
    .name = "friction_pendulum",
    .parameters = {{"weight", ABUT_POSITIVE},
                   {"radius", ABUT_POSITIVE},
                   {"mu", ABUT_POSITIVE},
                   {"yield", ABUT_POSITIVE}},
    .prepare = prepare_pendulum,
    .range = half_the_radius,
    .beyond_range = ABUT_BEYOND_DISH,
    SLIDER,
};

static const abut_law_kind jenkins_law = {
    .name = "jenkins",
    .parameters = {{"k", ABUT_POSITIVE}, {"fs", ABUT_POSITIVE}},
    .prepare = prepare_jenkins,
    SLIDER,
};

ABUT_REGISTER(abut_laws, bilinear_law);
ABUT_REGISTER(abut_laws, friction_pendulum_law);
ABUT_REGISTER(abut_laws, jenkins_law);
