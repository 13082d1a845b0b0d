#include "solve/explicit/stability.h"
#include "solve/run/run.h"

static const abut_integrator *const integrators[] = {
    &abut_adaptive, &abut_chung_lee, &abut_central_difference,
    &abut_newmark,  &abut_hht,       &abut_generalized_alpha,
};

const char *abut_method_at(int32_t index) {
    return index < ABUT_COUNT(integrators) ? integrators[index]->name : NULL;
}

/* An option that the method would ignore is a mistake. */
static void check_options(const abut_transient_options *o, const abut_integrator *method,
                          abut_error *err) {
    const bool is_explicit = method == &abut_chung_lee || method == &abut_central_difference;
    const struct {
        const char *name;
        double value;
        bool applies;
    } options[] = {
        {"beta", o->beta, method == &abut_chung_lee || method == &abut_newmark},
        {"gamma", o->gamma, method == &abut_newmark},
        {"alpha", o->alpha, method == &abut_hht},
        {"rho", o->rho, method == &abut_generalized_alpha},
        {"tolerance", o->tolerance, method == &abut_adaptive || (!is_explicit && isnan(o->dt))},
    };
    for (int32_t i = 0; i < ABUT_COUNT(options); i++)
        (void)abut_require(isnan(options[i].value) || options[i].applies, err,
                           "`%s` does not apply to method %s%s", options[i].name, method->name,
                           isnan(o->dt) ? "" : " with `dt`");
}

/* From the diagonals alone, and without the links, whose stiffness acts only now and then. */
static double rough_linear_rate(const abut_dynamics *dyn) {
    double rate = 0;
    for (int32_t i = 0; i < dyn->n; i++) {
        const double mass = abut_get(dyn->M, i, i);
        if (mass > 0)
            rate = abut_max(rate, sqrt(fabs(abut_get(dyn->K, i, i)) / mass) +
                                      abut_get(dyn->C, i, i) / mass);
    }
    return rate;
}

/* Few links: locate every event. Many: explicit steps, unless stability would hold them so far
 * below what the answer needs that implicit ones, at many times the cost, win. */
static const abut_integrator *most_suitable(abut_run *run, abut_error *err) {
    enum { FEW_DOFS = 100, FEW_LINKS = 50, IMPLICIT_COST = 30 };
    abut_dynamics *dyn = run->dyn;
    abut_dynamics_factor_mass(dyn, err);
    if (abut_recover(err, ABUT_SINGULAR) || !abut_ok(err)) return &abut_generalized_alpha;
    if (dyn->n <= FEW_DOFS && dyn->end.link <= FEW_LINKS) {
        const double rate = rough_linear_rate(dyn);
        const bool stiff =
            rate * run->resolution > IMPLICIT_COST && rate * run->options.duration > 1e6;
        return stiff ? &abut_generalized_alpha : &abut_adaptive;
    }
    if (!isnan(run->options.tolerance)) return &abut_generalized_alpha;
    abut_stiffest(dyn, run->now, run->next, err);
    const double limit =
        abut_step_limit(abut_fastest_rates(dyn, dyn->stiffness, dyn->damping, err), 28.0 / 27);
    const double wanted = abut_or(run->options.dt, run->resolution / IMPLICIT_COST);
    return wanted <= limit ? &abut_chung_lee : &abut_generalized_alpha;
}

const abut_integrator *abut_choose_integrator(abut_run *run, abut_error *err) {
    const char *name = run->options.method;
    const abut_integrator *method = name ? NULL : most_suitable(run, err);
    for (int32_t i = 0; name && i < ABUT_COUNT(integrators); i++)
        if (strcmp(integrators[i]->name, name) == 0) method = integrators[i];
    if (abut_require(method, err, "there is no method named '%s'", name))
        check_options(&run->options, method, err);
    return method;
}
