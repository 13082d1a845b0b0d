/* What a periodic solution of a sampled model says of all its links, and of its training. */
#include "model/playback.h"
#include "model/sampled.h"
#include "model/training.h"
#include "solve/periodic/figures.h"

/* u, or v if `rate`, at `count` times, which come `each` to a period. */
static abut_matrix *motion_of(const abut_equations *eq, const double *point, bool rate,
                              int32_t each, int32_t count, abut_error *err) {
    const double omega = point[eq->series + ABUT_OMEGA];
    abut_matrix *motion = abut_dense(eq->n, count, err);
    for (int32_t k = 0; motion && k < count; k++) {
        double *u = abut_column(motion, k);
        if (!rate) abut_copy(eq->n, point, u);
        for (int64_t h = 1; h <= eq->options.harmonics; h++) {
            const double phase = 2 * ABUT_PI * (double)(h * k) / each, speed = (double)h * omega;
            const double *cosine = point + (2 * h - 1) * eq->n;
            abut_axpy(eq->n, rate ? -speed * sin(phase) : cos(phase), cosine, u);
            abut_axpy(eq->n, rate ? speed * cos(phase) : sin(phase), cosine + eq->n, u);
        }
    }
    return motion;
}

double abut_trained_share(const abut_equations *eq, const double *point, abut_error *err) {
    enum { PHASES = 16 };
    if (eq->model->attachment_count == 0) return 0;
    ABUT_LOCAL abut_matrix *motion = motion_of(eq, point, false, PHASES, PHASES, err);
    return abut_share_of_training(eq->model, motion, err);
}

typedef struct {
    int32_t samples; /* in a period */
    abut_periodic_reading *links;
} transform;

/* The first cycle only lets the links' history settle. */
static void add_sample(const abut_playback *links, int32_t sample, void *context) {
    const transform *self = context;
    if (sample < self->samples) return;
    const double phase = 2 * ABUT_PI * sample / self->samples;
    const double complex turn = 2 * abut_complex(cos(phase), -sin(phase));
    for (int64_t i = 0; i < links->set->count; i++) {
        const double share = links->force[i * links->set->law->kind->components] / self->samples;
        self->links[i].mean += share;
        self->links[i].first += share * turn;
    }
}

abut_periodic_reading abut_largest_of_all_links(const abut_equations *eq, int32_t set,
                                                const double *point, abut_error *err) {
    const int32_t samples = eq->options.samples;
    abut_periodic_reading largest = {0};
    ABUT_LOCAL abut_model *whole = abut_model_unsampled(eq->model, err);
    ABUT_LOCAL abut_matrix *time = abut_dense(2 * samples, 1, err);
    ABUT_LOCAL abut_matrix *u = motion_of(eq, point, false, samples, 2 * samples, err);
    ABUT_LOCAL abut_matrix *v = motion_of(eq, point, true, samples, 2 * samples, err);
    if (!abut_ok(err)) return largest;
    const int32_t count = whole->sets[set].count;
    ABUT_LOCAL abut_periodic_reading *links = abut_array(count, sizeof *links, err);
    for (int32_t k = 0; k < time->rows; k++)
        time->values[k] = 2 * ABUT_PI * k / (samples * point[eq->series + ABUT_OMEGA]);
    abut_play_back(&whole->sets[set], (abut_known_motion){time, u, v}, false, add_sample,
                   &(transform){samples, links}, err);
    for (int32_t i = 0; i < count && abut_ok(err); i++)
        if (i == 0 || cabs(links[i].first) > cabs(largest.first)) largest = links[i];
    return largest;
}
