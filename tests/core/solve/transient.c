#include "../support.h"
#include "solve/qsma.h"
#include "solve/statics.h"

/* At t = 1, of a damped oscillator with omega = 5 and a ratio of 0.1 that is thrown at 1. */
static double miss(const char *method, double dt, double tolerance) {
    abut_error err = {0};
    ABUT_LOCAL abut_model *model = chain_model(1, 25, &err);
    abut_model_add_damping(model, model->M, &err);
    abut_transient_options options = abut_transient_defaults();
    options.velocity = (double[]){1};
    options.duration = options.sample = 1;
    options.method = method;
    options.dt = dt;
    options.tolerance = tolerance;
    ABUT_LOCAL abut_result *result = abut_transient(model, &options, &err);
    ABUT_LOCAL abut_matrix *u = result ? abut_result_history(result, 0, &err) : NULL;
    assert_ok(err);
    const double omega = sqrt(25 - 0.25);
    return fabs(u->values[1] - exp(-0.5) * sin(omega) / omega);
}

Test(transient, each_method_has_its_order) {
    assert_near(log2(miss("adaptive", 1.0 / 32, 0.1) / miss("adaptive", 1.0 / 64, 0.1)), 5, 0.05);
    for (int32_t i = 1; abut_method_at(i); i++)
        assert_near(log2(miss(abut_method_at(i), 2e-3, NAN) / miss(abut_method_at(i), 1e-3, NAN)),
                    2, 0.02);
}

/* A second-order method's tolerance is the error in a period, and this run has 5 radians. */
Test(transient, each_method_keeps_to_its_tolerance) {
    for (int32_t i = 0; abut_method_at(i); i++)
        for (double tolerance = 1e-4; tolerance > 1e-9; tolerance /= 100)
            cr_assert_leq(miss(abut_method_at(i), NAN, tolerance), 5 * tolerance, "%s",
                          abut_method_at(i));
}

Test(statics, a_preload_passes_the_yield_of_a_link) {
    abut_error err = {0};
    ABUT_LOCAL abut_model *model = chain_model(3, 6, &err);
    ABUT_LOCAL abut_matrix *tip = dofs(3, 2, 1, &err);
    add_links(model, abut_law_kind_named("jenkins"), (double[]){100, 1}, 2, 1, &err);
    abut_model_add_load(model, (abut_port){"pull", tip}, &err);
    ABUT_LOCAL abut_model *rest = abut_preload(
        model, (abut_preload_options){1, (const char *[]){"pull"}, (double[]){5}, 4}, &err);
    assert_ok(err);
    assert_near(rest->outputs[0].port.offset->values[0], (5.0 - 1) / 2, 1e-12);
}

Test(statics, a_one_sided_spring_gives_the_sum_of_two_half_periods) {
    for (int32_t cycles = 0; cycles < 2; cycles++) {
        abut_error err = {0};
        ABUT_LOCAL abut_model *model = chain_model(1, 1, &err);
        add_links(model, abut_law_kind_named("penalty"), (double[]){8}, 0, 1, &err);
        ABUT_LOCAL abut_matrix *one = abut_vector(1, (double[]){1}, &err);
        ABUT_LOCAL abut_matrix *figures =
            abut_qsma(model, (abut_qsma_options){one, one, cycles, 2}, &err);
        assert_ok(err);
        assert_near(figures->values[ABUT_QSMA_OMEGA], 2 / (1 + 1.0 / 3), 1e-9);
    }
}
