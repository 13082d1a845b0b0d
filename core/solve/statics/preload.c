#include "solve/statics.h"

#include "model/references.h"
#include "solve/newton/follow.h"
#include "solve/system/state.h"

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

/* `dyn` holds the tangents at `at`. */
static abut_model *rest_at(const abut_model *model, const abut_newton *newton,
                           const abut_moment *at, abut_error *err) {
    if (abut_ok(err) && abut_jacobian_is_indefinite(newton->jacobian, err))
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "the equilibrium is unstable: the least push would leave it. Look for a negative "
                  "stiffness, or a load beyond buckling");
    return abut_ok(err)
               ? abut_model_rest_at(model, at->u, at->deformation, at->memory, at->force, err)
               : NULL;
}

static void raise_loads(void *dyn, double percent, const abut_moment *now, abut_moment *next) {
    next->time = next->within = percent / 100;
    abut_copy(((const abut_dynamics *)dyn)->n, now->u, next->u);
}

static abut_model *by_newton(const abut_model *model, abut_preload_options options,
                             abut_error *err) {
    ABUT_LOCAL abut_drive *drives = ramps(options, 1, err);
    ABUT_LOCAL abut_dynamics *dyn = abut_dynamics_new(model, options.load_count, drives, err);
    ABUT_LOCAL abut_newton *newton = abut_newton_new(dyn, err);
    ABUT_LOCAL abut_moment *now = abut_moment_new(dyn, err);
    ABUT_LOCAL abut_moment *next = abut_moment_new(dyn, err);
    const abut_path path = {0,
                            100,
                            100.0 / abut_more(options.steps, 1),
                            raise_loads,
                            dyn,
                            "",
                            "% of the load",
                            "Check that the links can carry the load, or try method = \"dynamic\""};
    abut_follow(newton, path, &now, &next, err);
    return rest_at(model, newton, now, err);
}

/* The energy of the correction that Newton's method would still make, over the loads' work. */
static double unsettled_share(abut_newton *newton, const abut_moment *still, abut_energy energy,
                              abut_error *err) {
    const int32_t n = newton->dyn->n;
    abut_copy(n, still->net, newton->direction);
    abut_jacobian_weigh(newton->jacobian, 0, 0, err);
    abut_jacobian_solve(newton->jacobian, newton->direction, err);
    const double pending =
        abut_recover(err, ABUT_SINGULAR) ? 0 : abut_dot(n, still->net, newton->direction) / 2;
    return (fabs(pending) + energy.kinetic) / abut_max(fabs(energy.input), 1e-300);
}

static abut_model *rest_after(const abut_model *model, const abut_transient_options *run,
                              const abut_result *result, abut_error *err) {
    ABUT_LOCAL abut_dynamics *dyn = abut_dynamics_new(model, run->drive_count, run->drives, err);
    ABUT_LOCAL abut_newton *newton = abut_newton_new(dyn, err);
    ABUT_LOCAL abut_moment *last = abut_moment_new(dyn, err);
    ABUT_LOCAL abut_moment *still = abut_moment_new(dyn, err);
    if (!abut_ok(err)) return NULL;
    abut_state_restore(result->last, dyn, last, still, err);
    abut_fill(dyn->n, 0, still->v);
    abut_forces(dyn, last, still, true, err);
    const double unsettled = unsettled_share(newton, still, result->energy, err);
    if (unsettled > 1e-4)
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "after %g the structure is not yet at rest (%.2g%% of the "
                  "energy is unsettled): lengthen `duration`",
                  run->duration, 100 * unsettled);
    return rest_at(model, newton, still, err);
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
    run.tolerance = 1e-2; /* only the end matters */
    ABUT_LOCAL abut_result *result = abut_transient(model, &run, err);
    return rest_after(model, &run, result, err);
}

abut_model *abut_preload(const abut_model *model, abut_preload_options options, abut_error *err) {
    if (!abut_require(options.steps <= 100000, err, "steps is at most 100000, not %d",
                      options.steps))
        return NULL;
    return options.duration > 0 ? by_dynamics(model, options, err) : by_newton(model, options, err);
}
