#include "solve/adaptive/step_error.h"

#include "solve/run/scales.h"

#include <float.h>

/* Errors in the state add up from step to step, while those in what is read off it do not. */
static const double READING = 30;

/* No step does better than this, whatever a reported value makes of it. */
static const double ROUNDING = 1e-14;

struct abut_step_error {
    const abut_dormand_prince *step;
    double tolerance;
    double in_state; /* of the last step */
    double horizon;  /* a rate state is expected to go on at its present rate for this long */
    double *sizes;   /* of the rate states, so far */
};

static void expect_states(const abut_step_error *self, const abut_dynamics *dyn, int32_t s) {
    const abut_law *law = dyn->model->sets[s].law;
    double *sizes = self->sizes + dyn->offsets[s].state;
    for (int64_t i = 0; law->kind->state_scales && i < dyn->model->sets[s].count; i++)
        law->kind->state_scales(law->constants + (size_t)i * law->stride,
                                sizes + i * law->kind->states);
}

abut_step_error *abut_step_error_new(const abut_run *run, const abut_dormand_prince *step,
                                     abut_error *err) {
    const double tolerance = abut_or(run->options.tolerance, 1e-6);
    (void)abut_require(tolerance >= 1e-13 && tolerance <= 0.1, err,
                       "tolerance must be from 1e-13 to 0.1, not %g", tolerance);
    ABUT_LOCAL abut_step_error *self = abut_new(sizeof *self, NULL, err);
    double *sizes = abut_array_in(self, run->dyn->end.state, sizeof(double), err);
    if (!sizes) return NULL;
    *self = (abut_step_error){step, abut_max(tolerance / pow(run->finer, 4), 1e-13),
                              .horizon = abut_min(run->grid, run->options.duration / 1000), sizes};
    for (int32_t s = 0; s < run->dyn->model->set_count; s++) expect_states(self, run->dyn, s);
    return abut_retain(self);
}

static double state_size(const abut_step_error *self, const abut_moment *at, int64_t i) {
    return abut_max(self->sizes[i], fabs(at->z[i]) + self->horizon * fabs(at->slope[i]));
}

/* In state k of a set's links. One that is tiny beside its like in another link may be rounding. */
static double rate_state_error(const abut_step_error *self, const abut_run *run, int32_t s,
                               int32_t k) {
    const abut_link_set *set = &run->dyn->model->sets[s];
    const int64_t stride = set->law->kind->states, first = run->dyn->offsets[s].state + k;
    const int64_t end = first + stride * set->count;
    double largest = 0, worst = 0;
    for (int64_t i = first; i < end; i += stride)
        largest = abut_max(largest, state_size(self, run->next, i));
    for (int64_t i = first; i < end; i += stride) {
        if (!isfinite(self->step->error[i])) return INFINITY;
        const double size = abut_max(state_size(self, run->next, i), 1e-6 * largest);
        worst = abut_max(worst, fabs(self->step->error[i]) / (size + DBL_MIN));
    }
    return worst;
}

double abut_state_error(abut_step_error *self, const abut_run *run) {
    const abut_dynamics *dyn = run->dyn;
    const double *error = self->step->error + dyn->end.state;
    double worst =
        abut_max(abut_relative_error(run->scales, ABUT_DISPLACEMENT, error, run->next->u),
                 abut_relative_error(run->scales, ABUT_VELOCITY, error + dyn->n, run->next->v));
    for (int32_t s = 0; dyn->end.state > 0 && s < dyn->model->set_count; s++)
        for (int32_t k = 0; k < dyn->model->sets[s].law->kind->states; k++)
            worst = abut_max(worst, rate_state_error(self, run, s, k));
    self->in_state = worst;
    return worst / self->tolerance;
}

/* Evaluates `trial`, from its state, and returns how far its readings are from those of `like`. */
static double discrepancy(const abut_step_error *self, const abut_run *run, const abut_moment *from,
                          const abut_moment *like, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    abut_moment *trial = run->trial;
    trial->time = like->time;
    abut_read_signals(dyn, trial);
    abut_piecewise_evaluate(self->step->pieces, from, trial, false, err);
    abut_observe(dyn, trial);
    abut_axpy(dyn->n, -1, like->a, trial->a);
    double worst = abut_relative_error(run->scales, ABUT_ACCELERATION, trial->a, run->next->a);
    for (int32_t c = dyn->summaries; c < dyn->channels; c++) {
        const double miss = fabs(trial->channels[c] - like->channels[c]);
        if (miss <= worst * run->result->peaks->values[c]) continue;
        const double reached =
            abut_max(fabs(run->middle->channels[c]), fabs(run->next->channels[c]));
        worst = abut_max(worst, miss / abut_max(abut_channel_scale(run->scales, c), reached));
    }
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        if (!self->step->pieces->curved[s]) continue;
        const abut_link_totals *own = &trial->totals[s], *other = &like->totals[s];
        const double miss =
            fabs(own->lost - other->lost) + self->step->h * fabs(own->power - other->power);
        worst = abut_max(worst, miss / abut_loss_scale(run->scales, s));
    }
    return worst;
}

/* A law that remembers its path sees a step as one stride. Two strides show what that costs. */
static double path_error(const abut_step_error *self, const abut_run *run, abut_error *err) {

    abut_copy(self->step->size, run->next->z, run->trial->z);
    return discrepancy(self, run, run->middle, run->next, err);
}

double abut_reported_error(const abut_step_error *self, const abut_run *run, abut_error *err) {
    const double allowed = READING * self->tolerance;
    const double share = abut_min(1, 2 * run->extent); /* little of it shows early in the step */
    for (int64_t i = 0; i < self->step->size; i++)
        run->trial->z[i] = run->middle->z[i] - share * self->step->error[i];
    const double read = abut_min(discrepancy(self, run, run->now, run->middle, err) / allowed,
                                 self->in_state / ROUNDING);
    return self->step->pieces->follows_path ? abut_max(read, path_error(self, run, err) / allowed)
                                            : read;
}

void abut_accept_sizes(const abut_step_error *self, const abut_run *run) {
    abut_accept_scales(run->scales);
    for (int32_t i = 0; i < run->dyn->end.state; i++)
        self->sizes[i] = abut_max(self->sizes[i], fabs(run->next->z[i]));
}
