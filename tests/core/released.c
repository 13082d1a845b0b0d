/* A program written against version 0.1, which fills each structure by position. Never edit it. */
#include "solve/statics.h"
#include "solve/transient.h"

#include <criterion/criterion.h>
#include <math.h>

static void prepare(const double *given, void *constants, abut_error *err) {
    (void)err;
    *(double *)constants = given[0];
}

static void evaluate(const abut_law *law, abut_links *links, abut_error *err) {
    (void)err;
    const double k = *(const double *)law->constants, d = fmin(links->deformation[0], 0);
    links->force[0] = k * d;
    if (links->stiffness) links->stiffness[0] = d < 0 ? k : 0;
    if (links->damping) links->damping[0] = 0;
    links->totals = (abut_link_totals){k * d * d / 2, 0, 0, d < 0, 0};
}

static void stiffest(const void *constants, abut_link *link) {
    link->stiffness[0][0] = *(const double *)constants;
}

static const abut_law_kind wall = {
    "wall",         1,       0,        true,     false, false, {{"k", ABUT_POSITIVE, false, 0}},
    sizeof(double), prepare, evaluate, stiffest, NULL,  NULL};

Test(released, a_program_of_version_0_1_gets_the_same_answer) {
    abut_error err = {0};
    ABUT_LOCAL abut_matrix *one = abut_vector(1, (double[]){1}, &err);
    ABUT_LOCAL abut_matrix *k = abut_vector(1, (double[]){400}, &err);
    ABUT_LOCAL abut_law *law = abut_law_new(&wall, k, &err);
    ABUT_LOCAL abut_model *model = abut_model_new(one, NULL, NULL, &err);
    abut_model_add_links(
        model, (abut_link_set){{"wall", one, one, false}, law, 0, NULL, NULL, NULL, NULL}, &err);
    abut_model_add_output(
        model, (abut_output){{"u", one, NULL, false}, ABUT_DISPLACEMENT, NULL, 0, 0, 0, ""}, &err);
    const abut_stop stop = {"u", 5};
    const abut_transient_options options = {
        0,   1,   NULL, &stop, NULL, (double[]){-2}, NULL,  NULL, 1,   0.1, NULL, NAN,
        NAN, NAN, NAN,  NAN,   NAN,  false,          false, NULL, NULL};
    ABUT_LOCAL abut_result *result = abut_transient(model, &options, &err);
    cr_assert(abut_ok(&err), "%s", err.message);
    cr_assert_float_eq(abut_result_peak(result, 0), 1.1, 1e-6);
    cr_assert_float_eq(result->impacts->values[ABUT_IMPACT_FORCE], 40, 1e-4);
}
