#include "solve/run/smoothness.h"

#include "solve/run/scales.h"
#include "solve/system/elements.h"
#include "solve/system/enforced.h"

/* A jump looks rough for two steps; more in a row are a vibration. */
enum { TOO_MANY_ROUGH_STEPS = 12 };

struct abut_smoothness {
    double motion_tolerance, channel_tolerance;
    double floor; /* no channel alone cuts the step below this: it may jump, or ring without end */
    double last_step, *slopes, *change;
    double roughness; /* of the worst channel, as a share of its peak */
    int32_t roughest, rough_steps;
};

abut_smoothness *abut_smoothness_new(const abut_run *run, double motion_tolerance,
                                     double channel_tolerance, abut_error *err) {
    ABUT_LOCAL abut_smoothness *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    const double tighter = run->finer * run->finer;
    const double usual_step = abut_min(run->grid, run->options.duration / 1000);
    *self = (abut_smoothness){motion_tolerance / tighter, channel_tolerance / tighter,
                              usual_step * sqrt(channel_tolerance / tighter) / 2};
    self->slopes = abut_array_in(self, run->dyn->channels, sizeof(double), err);
    self->change = abut_array_in(self, run->dyn->n, sizeof(double), err);
    return abut_deliver(self, err);
}

double abut_usual_smoothness(const abut_run *run) {
    return (run->dyn->elements ? 100 : 1) * ABUT_USUAL_SMOOTHNESS;
}

abut_smoothness *abut_implicit_smoothness(const abut_run *run, double tolerance, abut_error *err) {
    return abut_smoothness_new(run, abut_or(tolerance, abut_usual_smoothness(run)),
                               40 * abut_or(tolerance, ABUT_USUAL_SMOOTHNESS), err);
}

static void find_roughest(abut_smoothness *self, const abut_run *run, double h) {
    const double *start = run->now->channels, *end = run->next->channels;
    self->roughness = 0;
    for (int32_t c = run->dyn->summaries; self->last_step > 0 && c < run->dyn->channels; c++) {
        const double bulge =
            fabs(end[c] - start[c] - h * self->slopes[c]) * h / (4 * (h + self->last_step));
        const double scale = abut_max(abut_channel_scale(run->scales, c), fabs(end[c]));
        if (bulge <= self->roughness * scale || abut_is_total_of_points(run->dyn, c)) continue;
        self->roughness = bulge / scale;
        self->roughest = c;
    }
}

static bool a_contact_switches(const abut_run *run) {
    for (int32_t s = 0; s < run->dyn->model->set_count; s++)
        if (run->now->totals[s].closed != run->next->totals[s].closed) return true;
    return false;
}

double abut_smoothness_error(abut_smoothness *self, const abut_run *run) {
    const abut_dynamics *dyn = run->dyn;
    const abut_moment *now = run->now, *next = run->next;
    const double h = next->time - now->time;
    for (int32_t i = 0; i < dyn->n; i++) self->change[i] = h / 12 * (next->a[i] - now->a[i]);
    if (dyn->enforced) abut_clear_enforced(dyn->enforced, self->change);
    double motion = abut_relative_error(run->scales, ABUT_VELOCITY, self->change, next->v);
    /* A motion that has no inertia, though its DOFs do, jumps at each corner of a law. */
    if (motion > self->motion_tolerance)
        motion = abut_min(motion, abut_inertial_error(run->scales, ABUT_VELOCITY, self->change));
    abut_raise_scale(run->scales, ABUT_DISPLACEMENT, next->u);
    abut_raise_scale(run->scales, ABUT_ACCELERATION, next->a);
    find_roughest(self, run, h);
    /* A force that jumps as a contact closes peaks at that instant, which shorter steps home in on.
     */
    const bool jumps = self->roughness > 2 * self->channel_tolerance && a_contact_switches(run);
    const double above_floor = h / self->floor * (jumps ? 256 : 1);
    return abut_max(motion / self->motion_tolerance,
                    abut_min(self->roughness / self->channel_tolerance, above_floor * above_floor));
}

int32_t abut_smoothness_accept(abut_smoothness *self, const abut_run *run) {
    self->last_step = run->next->time - run->now->time;
    for (int32_t c = run->dyn->summaries; c < run->dyn->channels; c++)
        self->slopes[c] = (run->next->channels[c] - run->now->channels[c]) / self->last_step;
    abut_accept_scales(run->scales);
    const bool rough = self->roughness > abut_max(0.01, self->channel_tolerance);
    self->rough_steps = rough ? self->rough_steps + 1 : 0;
    return self->rough_steps >= TOO_MANY_ROUGH_STEPS ? self->roughest : -1;
}

void abut_smoothness_accept_or_warn(abut_smoothness *self, const abut_run *run, abut_error *err) {
    const int32_t channel = abut_smoothness_accept(self, run);
    if (channel >= 0)
        abut_note_once(&run->result->warnings, "rough", err,
                       "at t = %.4g, '%s' vibrates too fast for steps of %.2g, so its peak is "
                       "doubtful: shorten `sample`, or try verify = true",
                       run->next->time, abut_channel_name(run->result, channel), self->last_step);
}
