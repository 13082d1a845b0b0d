/* Where steps end, for any method. */
#include "solve/run/run.h"

#include <float.h>

/* A kink that all but falls on a sample is that sample. */
double abut_next_stop(const abut_run *run, bool in_records) {
    const double sample = abut_next_sample(run->recorder);
    double stop = INFINITY;
    for (int32_t i = 0; i < run->dyn->drives; i++) {
        const abut_signal *signal = run->dyn->signals[i];
        if (in_records || signal->kind != ABUT_SAMPLED)
            stop = abut_min(stop, abut_signal_next_kink(signal, run->now->time));
    }
    return sample - stop < 1e-7 * abut_min(run->grid, sample - run->now->time) + 1e-12 * sample
               ? sample
               : stop;
}

/* A sine or a pulse asks for short steps only while it lasts. */
double abut_longest_step(const abut_run *run) {
    const double t = run->now->time * (1 + 1e-12);
    double longest = abut_min(run->grid, abut_or(run->options.dt, INFINITY));
    for (int32_t i = 0; i < run->dyn->drives; i++) {
        const abut_signal *signal = run->dyn->signals[i];
        if (!signal->values && t >= signal->start && t < signal->start + signal->duration)
            longest = abut_min(longest, abut_signal_resolution(signal));
    }
    return longest / run->finer;
}

double abut_shortest_step(const abut_run *run) {
    return 8 * DBL_EPSILON * abut_max(run->now->time, 1e-3 * run->grid);
}

static double even_step(const abut_run *run, double target, double step) {
    const double left = target - run->now->time;
    const double steps = abut_max(1, ceil(left / step * (1 - 1e-7)));
    run->next->time = steps == 1 ? target : run->now->time + left / steps;
    return left / steps;
}

double abut_aim_step(abut_run *run, double step) {
    const double h = run->controlled ? even_step(run, abut_next_stop(run, false),
                                                 abut_min(step, abut_longest_step(run)))
                                     : even_step(run, abut_next_sample(run->recorder), step);
    run->next->within = run->controlled ? run->next->time - h / 2 : run->next->time;
    return h;
}

void abut_interpolate_linearly(void *self, const abut_run *run, double share, abut_moment *at,
                               abut_error *err) {
    (void)self;
    const abut_moment *now = run->now, *next = run->next;
    for (int64_t i = 0; i < 3 * (int64_t)run->dyn->n; i++)
        at->u[i] = now->u[i] + share * (next->u[i] - now->u[i]);
    at->within = next->within;
    at->time = now->time + share * (next->time - now->time);
    abut_forces(run->dyn, now, at, false, err);
    abut_observe(run->dyn, at);
}

void abut_replace_now(abut_run *run) {
    run->next->work = run->now->work;
    run->next->damped = run->now->damped;
    abut_copy(run->dyn->model->set_count, run->now->viscous, run->next->viscous);
    abut_copy(run->dyn->summaries, run->now->channels, run->next->channels);
    abut_swap_moments(&run->now, &run->next);
}

void abut_set_pace(abut_run *run, abut_pace pace, abut_error *err) {
    run->dyn->pace = pace;
    run->next->within = run->now->within;
    abut_stay(run->dyn, run->now, run->next);
    abut_forces(run->dyn, run->now, run->next, false, err);
    abut_replace_now(run);
}
