#include "solve/statics/path_error.h"

#include "matrix/product.h"
#include "solve/system/elements.h"

static const double USUAL_TOLERANCE = 2e-3;
static const double PEAK_TOLERANCES = 5; /* a missed peak does not add up from step to step */

struct abut_path_error {
    double tolerance;
    abut_moment *earlier; /* the start of the last step */
    double *greatest;     /* the sum of the squares of each set's forces, so far */
};

abut_path_error *abut_path_error_new(const abut_run *run, abut_error *err) {
    ABUT_LOCAL abut_path_error *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    self->tolerance = abut_or(run->options.tolerance, USUAL_TOLERANCE);
    self->earlier = abut_adopt(self, abut_moment_new(run->dyn, err), err);
    self->greatest = abut_array_in(self, run->dyn->model->set_count, sizeof(double), err);
    return abut_deliver(self, err);
}

void abut_copy_history(const abut_dynamics *dyn, const abut_moment *from, abut_moment *to) {
    abut_copy(dyn->end.component, from->deformation, to->deformation);
    abut_copy(dyn->end.memory, from->memory, to->memory);
    memcpy(to->totals, from->totals, (size_t)dyn->model->set_count * sizeof *from->totals);
}

static double squared_forces(const abut_dynamics *dyn, int32_t set, const abut_moment *at) {
    const double *force = at->force + dyn->offsets[set].component;
    return abut_long_dot(dyn->model->sets[set].port.columns->cols, force, force);
}

void abut_path_error_accept(abut_path_error *self, const abut_run *run) {
    const abut_dynamics *dyn = run->dyn;
    abut_copy_history(dyn, run->now, self->earlier);
    abut_copy(dyn->channels, run->now->channels, self->earlier->channels);
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        self->greatest[s] = abut_max(self->greatest[s], squared_forces(dyn, s, run->next));
}

/* As a share of the set's forces. One that has lost nothing has no history to get wrong. */
static double error_in_history(const abut_path_error *self, const abut_run *run, int32_t set,
                               abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    if (run->next->totals[set].lost == self->earlier->totals[set].lost) return 0;
    const int32_t first = dyn->offsets[set].component;
    const int32_t count = dyn->model->sets[set].port.columns->cols;
    if (abut_is_in_elements(dyn, set)) abut_catch_up(dyn, run->next, err);
    abut_copy(count, run->next->deformation + first, run->trial->deformation + first);
    abut_copy(count, run->next->rate + first, run->trial->rate + first);
    abut_respond(dyn, set, self->earlier, run->trial, false, err);
    abut_axpy(count, -1, run->next->force + first, run->trial->force + first);
    const double scale = abut_max(self->greatest[set], squared_forces(dyn, set, run->next));
    return scale > 0 ? sqrt(squared_forces(dyn, set, run->trial) / scale) : 0;
}

/* How far a reaction would have passed its peak had it kept its slope, as a share of the largest.
 */
static double error_in_peaks(const abut_path_error *self, const abut_run *run, double again) {
    const double *earlier = self->earlier->channels, *now = run->now->channels;
    double missed = 0, largest = 0;
    for (int32_t c = run->dyn->channels - run->dyn->reactions; c < run->dyn->channels; c++) {
        const double peak = abut_max(run->result->peaks->values[c], fabs(run->next->channels[c]));
        missed = abut_max(missed, fabs(now[c] + again * (now[c] - earlier[c])) - peak);
        largest = abut_max(largest, peak);
    }
    return largest > 0 ? missed / largest : 0;
}

abut_path_errors abut_path_error_of(abut_path_error *self, const abut_run *run, double again,
                                    abut_error *err) {
    double history = 0;
    for (int32_t s = 0; s < run->dyn->model->set_count; s++)
        history = abut_max(history, error_in_history(self, run, s, err));
    const double peak = error_in_peaks(self, run, again) / PEAK_TOLERANCES;
    return (abut_path_errors){history / self->tolerance, peak / self->tolerance};
}
