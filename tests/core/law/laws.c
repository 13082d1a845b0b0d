/* What must hold of every registered law, so that a new one is tested by being there. */
#include "../support.h"
#include "law/kit/bounds.h"

enum { LINKS = 9, WIDTH = 8, MEMORY = 128, STEPS = 60 };

typedef struct {
    double before[LINKS * WIDTH], deformation[LINKS * WIDTH], rate[LINKS * WIDTH],
        force[LINKS * WIDTH];
    double remembered[LINKS * MEMORY], memory[LINKS * MEMORY];
    double stiffness[LINKS * WIDTH * WIDTH], damping[LINKS * WIDTH * WIDTH];
} arrays;

/* The first of some scattered sets of parameters that the kind accepts. A flag is set only in
 * a further form of a law, which it selects. */
static abut_law *some_law(const abut_law_kind *kind) {
    for (int32_t draw = 0; draw < 4000; draw++) {
        double given[ABUT_MAX_PARAMETERS];
        for (int32_t k = 0; k < abut_parameter_count(kind); k++) {
            const abut_parameter p = kind->parameters[k];
            const double x = scattered(31 * draw + k);
            given[k] = p.range == ABUT_FLAG            ? strchr(kind->name, '/') != NULL
                       : draw % 2 && p.optional        ? p.fallback
                       : scattered(draw + 7 * k) > 0.9 ? 1
                                                       : 0.5 + 0.4 * x;
        }
        abut_error err = {0};
        abut_law *law = law_of(kind, given, &err);
        if (law) return law;
    }
    cr_assert_fail("%s took no parameters", kind->name);
    return NULL;
}

static abut_links links_in(arrays *a, bool tangents) {
    return (abut_links){LINKS,
                        NULL,
                        a->deformation,
                        a->rate,
                        a->before,
                        a->remembered,
                        a->force,
                        a->memory,
                        tangents ? a->stiffness : NULL,
                        tangents ? a->damping : NULL,
                        .dt = 0.1};
}

/* Takes the links along a winding path, and calls `check` at each step. */
static void for_each_law(void (*check)(const abut_law *law, arrays *a)) {
    for (int32_t k = 0; abut_law_kind_at(k); k++) {
        const abut_law_kind *kind = abut_law_kind_at(k);
        cr_assert(kind->components <= WIDTH && kind->memory <= MEMORY);
        ABUT_LOCAL abut_law *law = some_law(kind);
        arrays a = {0};
        for (int32_t step = 1; step <= STEPS; step++) {
            for (int32_t c = 0; c < LINKS * kind->components; c++) {
                a.deformation[c] = -1.3 * sin(step * (0.2 + 0.1 * scattered(c)));
                a.rate[c] = (a.deformation[c] - a.before[c]) / 0.1;
            }
            abut_error err = {0};
            abut_links links = links_in(&a, true);
            abut_law_evaluate(law, &links, &err);
            assert_ok(err);
            arrays copy = a;
            check(law, &copy);
            memcpy(a.before, a.deformation, sizeof a.before);
            memcpy(a.remembered, a.memory, sizeof a.memory);
        }
    }
}

static void force_after(const abut_law *law, arrays *a, double *input, double change,
                        double *force) {
    abut_error err = {0};
    abut_links links = links_in(a, false);
    const double kept = *input;
    *input += change;
    abut_law_evaluate(law, &links, &err);
    *input = kept;
    abut_copy(law->kind->components, a->force, force);
}

/* Of the first link. Rate states are advanced to about five digits. */
static void check_tangents(const abut_law *law, arrays *a) {
    const int32_t width = law->kind->components;
    const double h = law->kind->states > 0 ? 1e-3 : 1e-6,
                 tolerance = law->kind->states > 0 ? 2e-2 : 1e-6;
    for (int32_t j = 0; j < 2 * width; j++) {
        double *input = j < width ? a->deformation + j : a->rate + j - width;
        const double *tangent = j < width ? a->stiffness + j : a->damping + j - width;
        double high[WIDTH], low[WIDTH];
        if (j >= width && law->kind->contact && a->before[0] >= 0)
            continue; /* it may remember its closing speed */
        force_after(law, a, input, h, high);
        force_after(law, a, input, -h, low);
        for (int32_t i = 0; i < width; i++)
            cr_assert(fabs((high[i] - low[i]) / (2 * h) - tangent[i * width]) <=
                          tolerance * (1 + fabs(tangent[i * width])),
                      "%s: tangent %d, %d is %g, but differences give %g", law->kind->name, i, j,
                      tangent[i * width], (high[i] - low[i]) / (2 * h));
    }
}

Test(laws, tangents_match_differences) { for_each_law(check_tangents); }

static void check_lanes(const abut_law *law, arrays *a) {
    const arrays plain = *a;
    abut_error err = {0};
    abut_links links = links_in(a, false);
    abut_law_evaluate(law, &links, &err);
    cr_assert(memcmp(a, &plain, sizeof plain) == 0, "%s", law->kind->name);
}

Test(laws, give_the_same_bits_again_without_tangents) { for_each_law(check_lanes); }

/* A dashpot that grows with the overlap adds to the tangent, but to no frequency. A law that
 * takes its own step may show some of its spring as damping over that step. */
static void check_bounds(const abut_law *law, arrays *a) {
    const arrays found = *a;
    const int32_t width = law->kind->components;
    abut_error err = {0};
    abut_links links = links_in(a, true);
    abut_law_stiffest(law, &links, &err);
    if (width > 1 || law->kind->states > 0) return;
    for (int32_t i = 0; i < LINKS; i++) {
        const double spare = a->stiffness[i] - found.stiffness[i] * (1 - 1e-12);
        const double shown = law->kind->memory > 0 ? abut_max(spare, 0) * links.dt : 0;
        cr_assert((law->kind->viscous || spare >= 0) &&
                      a->damping[i] + shown >= found.damping[i] * (1 - 1e-12),
                  "%s", law->kind->name);
    }
}

Test(laws, bounds_cover_the_tangent) { for_each_law(check_bounds); }

Test(laws, a_jenkins_loop_has_its_closed_form) {
    abut_error err = {0};
    ABUT_LOCAL abut_law *law = law_of(abut_law_kind_named("jenkins"), (double[]){10, 2}, &err);
    ABUT_LOCAL abut_matrix *path = abut_vector(4, (double[]){0.1, 1, 0.9, -1}, &err);
    ABUT_LOCAL abut_matrix *trace = abut_law_trace(law, path, 0, &err);
    assert_ok(err);
    const double forces[] = {1, 2, 1, -2}, lost[] = {0, 1.6, 1.6, 4.8};
    for (int32_t i = 0; i < 4; i++) {
        assert_near(abut_get(trace, i, 0), forces[i], 1e-14);
        assert_near(abut_get(trace, i, 4), lost[i], 1e-14);
    }
}
