/* A program's own law, wider than an abut_link. */
#include "../support.h"

enum { WIDTH = 7 };

static void prepare(const double *given, void *constants, abut_error *err) {
    (void)err;
    *(double *)constants = given[0];
}

/* Component c has the stiffness k (c + 1). */
static void evaluate(const abut_law *law, abut_links *links, abut_error *err) {
    (void)err;
    links->totals = (abut_link_totals){.closed = links->count};
    for (int32_t c = 0; c < links->count * WIDTH; c++) {
        const double k = *(const double *)law->constants * (c % WIDTH + 1);
        links->force[c] = k * links->deformation[c];
        links->totals.stored += links->force[c] * links->deformation[c] / 2;
        for (int32_t j = 0; links->stiffness && j < WIDTH; j++) {
            links->stiffness[c * WIDTH + j] = j == c % WIDTH ? k : 0;
            links->damping[c * WIDTH + j] = 0;
        }
    }
}

static const abut_law_kind wide = {"wide",         WIDTH,   .parameters = {{"k", ABUT_POSITIVE}},
                                   sizeof(double), prepare, evaluate};

Test(wide_law, is_traced_whole) {
    abut_error err = {0};
    ABUT_LOCAL abut_law *law = law_of(&wide, (double[]){2}, &err);
    ABUT_LOCAL abut_matrix *path = scattered_matrix(1, WIDTH, &err);
    ABUT_LOCAL abut_matrix *trace = abut_law_trace(law, path, 0, &err);
    assert_ok(err);
    for (int32_t c = 0; c < WIDTH; c++)
        assert_near(trace->values[c], 2 * (c + 1) * path->values[c], 1e-15);
}

Test(wide_law, acts_in_its_last_component_by_every_method) {
    for (int32_t i = 0; abut_method_at(i); i++) {
        abut_error err = {0};
        ABUT_LOCAL abut_model *model = chain_model(WIDTH, 0, &err);
        add_links(model, &wide, (double[]){7}, 0, WIDTH, &err);
        abut_transient_options options = abut_transient_defaults();
        options.velocity = (double[WIDTH]){[WIDTH - 1] = 7};
        options.duration = 1;
        options.method = abut_method_at(i);
        ABUT_LOCAL abut_result *result = abut_transient(model, &options, &err);
        assert_ok(err);
        assert_near(abut_result_peak(result, 0), 1, 1e-4);
    }
}

Test(laws, a_bad_parameter_is_named) {
    abut_error err = {0};
    cr_assert_null(law_of(abut_law_kind_named("jenkins"), (double[]){1, -2}, &err));
    cr_assert(strstr(err.message, "fs must be") && strstr(err.message, "-2"), "%s", err.message);
}
