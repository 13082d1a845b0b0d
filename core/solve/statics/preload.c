#include "solve/statics.h"

#include "matrix/product.h"
#include "model/references.h"
#include "solve/newton/follow.h"
#include "solve/statics/bolts.h"
#include "solve/statics/relief.h"
#include "solve/system/state.h"

static abut_signal *polyline(int32_t count, const double *times, const double *values,
                             abut_error *err) {
    ABUT_LOCAL abut_matrix *x = abut_vector(count, times, err);
    ABUT_LOCAL abut_matrix *y = abut_vector(count, values, err);
    return abut_signal_new((abut_signal){ABUT_PIECEWISE, x, y}, err);
}

/* What is solved in the model's place: its bolts are cut, it is held if it is free, and all that
 * acts on it is one load. */
typedef struct {
    const abut_model *model;
    const abut_relief *relief;
    const abut_model *loaded;
} problem;

static const char LOAD[] = "preload";

/* That load, rising evenly until the time `end`. */
static abut_drive *ramp(double end, abut_error *err) {
    ABUT_LOCAL abut_drive *drive = abut_new(sizeof *drive, NULL, err);
    abut_signal *rise = polyline(2, (double[]){0, end}, (double[]){0, 1}, err);
    if (abut_adopt(drive, rise, err)) *drive = (abut_drive){LOAD, 0, rise};
    return abut_deliver(drive, err);
}

/* The solver's `dyn` holds the tangents at `at`. */
static abut_model *rest_at(const problem *p, const abut_newton *newton, abut_moment *at,
                           abut_error *err) {
    if (abut_ok(err) && abut_jacobian_is_indefinite(newton->jacobian, err))
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "the equilibrium is unstable: the least push would leave it. Look for a negative "
                  "stiffness, or a load beyond buckling");
    if (!abut_ok(err)) return NULL;
    abut_recentre(p->relief, at->u);
    return abut_model_rest_at(p->model, at->u, at->deformation, at->memory, at->force, err);
}

static void raise_loads(void *dyn, double percent, const abut_moment *now, abut_moment *next) {
    next->time = next->within = percent / 100;
    abut_copy(((const abut_dynamics *)dyn)->n, now->u, next->u);
}

static abut_model *by_newton(const problem *p, abut_preload_options options, abut_error *err) {
    ABUT_LOCAL abut_drive *drive = ramp(1, err);
    ABUT_LOCAL abut_dynamics *dyn = abut_dynamics_new(p->loaded, 1, drive, err);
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
    return rest_at(p, newton, now, err);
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

static abut_model *rest_after(const problem *p, const abut_transient_options *run,
                              const abut_result *result, abut_error *err) {
    ABUT_LOCAL abut_dynamics *dyn =
        abut_dynamics_new(p->loaded, run->drive_count, run->drives, err);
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
    return rest_at(p, newton, still, err);
}

/* Hughes 2020, section 6.5: the load rises over the first quarter; the damping rises over the
 * second, holds over the third, and fades over the last. */
static abut_model *by_dynamics(const problem *p, abut_preload_options options, abut_error *err) {
    const double T = options.duration, rate = options.drag > 0 ? options.drag : 40 / T;
    ABUT_LOCAL abut_drive *drive = ramp(T / 4, err);
    ABUT_LOCAL abut_signal *drag =
        polyline(4, (double[]){T / 4, T / 2, 3 * T / 4, T}, (double[]){0, rate, rate, 0}, err);
    abut_transient_options run = abut_transient_defaults();
    run.drive_count = 1;
    run.drives = drive;
    run.drag = drag;
    run.duration = T;
    run.method = "chung_lee";
    run.tolerance = 1e-2; /* only the end matters */
    ABUT_LOCAL abut_result *result = abut_transient(p->loaded, &run, err);
    return rest_after(p, &run, result, err);
}

static abut_matrix *sum_of_loads(const abut_model *model, abut_preload_options options,
                                 abut_error *err) {
    ABUT_LOCAL abut_matrix *sum = abut_dense(model->size, 1, err);
    for (int32_t i = 0; i < options.load_count; i++) {
        const int32_t found = ABUT_FIND(model->loads, model->load_count, options.loads[i]);
        if (abut_require(found >= 0, err, "the model has no load named '%s'", options.loads[i]))
            abut_column_axpy(model->loads[found].columns, 0, options.factors[i], sum->values);
    }
    return abut_deliver(sum, err);
}

static abut_model *loaded_model(const abut_relief *relief, abut_preload_options options,
                                abut_error *err) {
    if (!abut_ok(err)) return NULL;
    ABUT_LOCAL abut_model *m = abut_model_copy(relief->held, err);
    ABUT_LOCAL abut_matrix *load = sum_of_loads(relief->held, options, err);
    if (!abut_ok(err)) return NULL;
    const double unbalanced = abut_relieve(relief, load->values);
    if (options.unbalanced) *options.unbalanced = unbalanced;
    for (int32_t i = 0; i < options.bolt_count; i++)
        abut_cut_bolt(m, options.bolts[i], load->values, err);
    while (m->load_count > 0) abut_visit_port(&m->loads[--m->load_count], abut_release);
    abut_port port = {.columns = load};
    abut_set_name(port.name, LOAD, err);
    abut_model_add_load(m, port, err);
    return abut_deliver(m, err);
}

static abut_model *settle(const abut_model *model, const abut_relief *relief,
                          abut_preload_options options, abut_error *err) {
    ABUT_LOCAL abut_model *loaded = loaded_model(relief, options, err);
    if (!loaded) return NULL;
    const problem p = {model, relief, loaded};
    ABUT_LOCAL abut_model *rest =
        options.duration > 0 ? by_dynamics(&p, options, err) : by_newton(&p, options, err);
    for (int32_t i = 0; i < options.bolt_count; i++) abut_lock_bolt(rest, options.bolts[i], err);
    return abut_deliver(rest, err);
}

abut_model *abut_preload(const abut_model *model, abut_preload_options options, abut_error *err) {
    if (!abut_require(options.steps <= 100000, err, "steps is at most 100000, not %d",
                      options.steps))
        return NULL;
    ABUT_LOCAL abut_relief *relief = abut_relief_new(model, err);
    ABUT_LOCAL abut_bolt *bolts = abut_array(options.bolt_count, sizeof *bolts, err);
    ABUT_LOCAL abut_model *rest = NULL;
    if (!bolts || !relief) return NULL;
    for (int32_t i = 0; i < options.bolt_count; i++) bolts[i] = options.bolts[i];
    options.bolts = bolts;
    do abut_replace(&rest, settle(model, relief, options, err));
    while (rest && abut_slacken_bolts(rest, options.bolt_count, bolts));
    return abut_deliver(rest, err);
}
