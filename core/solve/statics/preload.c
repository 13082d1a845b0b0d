#include "model/references.h"
#include "solve/statics.h"

#include "solve/newton/newton.h"
#include "solve/system/limits.h"
#include "solve/transient.h"

static abut_signal *polyline(int32_t count, const double *times, const double *values,
                             abut_error *err) {
    ABUT_LOCAL abut_matrix *x = abut_vector(count, times, err);
    ABUT_LOCAL abut_matrix *y = abut_vector(count, values, err);
    return abut_signal_new((abut_signal){ABUT_PIECEWISE, x, y}, err);
}

/* The loads, each rising evenly to its factor at time `end`. */
static abut_drive *ramps(abut_preload_options options, double end, abut_error *err) {
    ABUT_LOCAL abut_drive *drives = abut_array(options.load_count, sizeof *drives, err);
    for (int32_t i = 0; i < options.load_count && abut_ok(err); i++) {
        abut_signal *ramp = polyline(2, (double[]){0, end}, (double[]){0, options.factors[i]}, err);
        drives[i] = (abut_drive){options.loads[i], 0, abut_adopt(drives, ramp, err)};
    }
    return abut_deliver(drives, err);
}

static void report_failure(const abut_newton *newton, double reached, abut_error *err) {
    if (newton->singular)
        abut_fail(err, ABUT_SINGULAR,
                  "at %.3g%% of the load, nothing holds DOF %d: support it, if only "
                  "by soft springs",
                  100 * reached, newton->worst_dof + 1);
    abut_fail(
        err, ABUT_NO_CONVERGENCE,
        "no equilibrium was found beyond %.3g%% of the load; the error is "
        "greatest at DOF %d. Check that the links can carry the load, or try method = \"dynamic\"",
        100 * reached, newton->worst_dof + 1);
}

static abut_model *rest_at(const abut_model *model, const abut_moment *at, abut_error *err) {
    return at && abut_ok(err) && abut_check_guards(model, at->u, err)
               ? abut_model_rest_at(model, at->u, at->deformation, at->memory, at->force, err)
               : NULL;
}

static abut_model *by_newton(const abut_model *model, abut_preload_options options,
                             abut_error *err) {
    ABUT_LOCAL abut_drive *drives = ramps(options, 1, err);
    ABUT_LOCAL abut_dynamics *dyn = abut_dynamics_new(model, options.load_count, drives, err);
    ABUT_LOCAL abut_newton *newton = abut_newton_new(dyn, err);
    ABUT_LOCAL abut_moment *now = abut_moment_new(dyn, err);
    ABUT_LOCAL abut_moment *next = abut_moment_new(dyn, err);
    const double longest = 1.0 / abut_more(options.steps, 1);
    for (double step = longest; abut_ok(err) && now->time < 1;) {
        next->time = next->within = now->time + step > 1 - 1e-9 ? 1 : now->time + step;
        abut_copy(dyn->n, now->u, next->u);
        if (abut_newton_solve(newton, now, next, err)) {
            abut_swap_moments(&now, &next);
            step = abut_min(2 * step, longest);
        } else if (newton->singular || (step /= 2) < longest / 1024) {
            report_failure(newton, now->time, err);
        }
    }
    return rest_at(dyn ? dyn->model : NULL, now, err);
}

/* The energy of the correction that Newton's method would still make, over the loads' work. */
static double unsettled_share(const abut_model *model, const abut_drive *drives, int32_t count,
                              const abut_result *run, abut_error *err) {
    ABUT_LOCAL abut_dynamics *dyn = abut_dynamics_new(model, count, drives, err);
    ABUT_LOCAL abut_newton *newton = abut_newton_new(dyn, err);
    ABUT_LOCAL abut_moment *still = abut_moment_new(dyn, err);
    if (!abut_ok(err)) return 0;
    still->time = still->within = run->last->time;
    abut_copy(dyn->n, run->last->u, still->u);
    abut_forces(dyn, run->last, still, true, err);
    abut_copy(dyn->n, still->net, newton->direction);
    abut_jacobian_weigh(newton->jacobian, 0, 0, err);
    abut_jacobian_solve(newton->jacobian, newton->direction, err);
    const double pending =
        abut_recover(err, ABUT_SINGULAR) ? 0 : abut_dot(dyn->n, still->net, newton->direction) / 2;
    return (fabs(pending) + run->energy.kinetic) / abut_max(fabs(run->energy.input), 1e-300);
}

/* Hughes 2020, section 6.5: the load rises over the first quarter; the damping rises over the
 * second, holds over the third, and fades over the last. */
static abut_model *by_dynamics(const abut_model *model, abut_preload_options options,
                               abut_error *err) {
    const double T = options.duration, rate = options.drag > 0 ? options.drag : 40 / T;
    ABUT_LOCAL abut_drive *drives = ramps(options, T / 4, err);
    ABUT_LOCAL abut_signal *drag =
        polyline(4, (double[]){T / 4, T / 2, 3 * T / 4, T}, (double[]){0, rate, rate, 0}, err);
    abut_transient_options run = abut_transient_defaults();
    run.drive_count = options.load_count;
    run.drives = drives;
    run.drag = drag;
    run.duration = T;
    run.method = "chung_lee";
    ABUT_LOCAL abut_result *result = abut_transient(model, &run, err);
    const double unsettled = unsettled_share(model, drives, options.load_count, result, err);
    if (unsettled > 1e-4)
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "after %g the structure is not yet at rest (%.2g%% of the "
                  "energy is unsettled): lengthen `duration`",
                  T, 100 * unsettled);
    return rest_at(model, result ? result->last : NULL, err);
}

abut_model *abut_preload(const abut_model *model, abut_preload_options options, abut_error *err) {
    if (!abut_require(options.steps <= 100000, err, "steps is at most 100000, not %d",
                      options.steps))
        return NULL;
    return options.duration > 0 ? by_dynamics(model, options, err) : by_newton(model, options, err);
}

abut_matrix *abut_link_tangent(const abut_model *model, const double *u, abut_quantity by,
                               abut_error *err) {
    ABUT_LOCAL abut_model *links = abut_model_copy(model, err);
    if (!links) return NULL;
    const abut_matrix **linear[] = {&links->M, &links->C,
                                    &links->K}; /* costly to lay out, if dense */
    for (int32_t k = 0; k < ABUT_COUNT(linear); k++)
        abut_replace(linear[k], abut_sparse(model->size, model->size, 0, err));
    ABUT_LOCAL abut_dynamics *dyn = abut_dynamics_new(links, 0, NULL, err);
    ABUT_LOCAL abut_moment *rest = abut_moment_new(dyn, err);
    ABUT_LOCAL abut_moment *at = abut_moment_new(dyn, err);
    if (!abut_ok(err)) return NULL;
    if (u) abut_copy(dyn->n, u, at->u);
    abut_deform(dyn, at);
    for (int32_t s = 0; s < dyn->model->set_count; s++) abut_respond(dyn, s, rest, at, true, err);
    return abut_link_matrix(dyn, by == ABUT_VELOCITY ? dyn->damping : dyn->stiffness, err);
}

abut_matrix *abut_tangent(const abut_model *model, const double *u, abut_error *err) {
    if (!abut_ok(err) || model->set_count == 0)
        return abut_deliver(abut_ok(err) ? model->K : NULL, err);
    ABUT_LOCAL abut_matrix *links = abut_link_tangent(model, u, ABUT_DISPLACEMENT, err);
    return abut_add(1, model->K, 1, links, err);
}
