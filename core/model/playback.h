/* Private: takes the links of a set along a motion that is already known, to find what a run did
 * not keep: the state of each link, or that of links which did not act in it. */
#ifndef ABUT_MODEL_PLAYBACK_H
#define ABUT_MODEL_PLAYBACK_H

#include "model/model.h"

/* The links at the point that they have reached. */
typedef struct {
    const abut_link_set *set; /* borrowed */
    double *deformation, *rate, *force, *memory;
    double *stiffness, *damping; /* after a slow step */
    abut_link_totals totals;     /* of the last step; only if the links are taken together */
    double *loss, *slipping;     /* of each, if they are taken apart; the loss is since the first */
    double *before, *remembered;
} abut_playback;

/* At rest. It is slower to take the links `apart`. */
abut_playback *abut_playback_new(const abut_link_set *set, bool apart, abut_error *err);

/* Straight to these deformations in a time dt; or slowly, and with no loss counted, if that is 0.
 * If `rate` is NULL, it is that of the straight path. */
void abut_playback_step(abut_playback *self, const double *deformation, const double *rate,
                        double dt, abut_error *err);

/* A model's coordinates, with a column for each time. `velocity` may be NULL. */
typedef struct {
    const abut_matrix *time, *displacement, *velocity;
    bool slow; /* a path of equilibria, whose times only order them */
} abut_known_motion;

typedef void abut_playback_visitor(const abut_playback *links, int32_t sample, void *context);

/* Takes the links slowly to the first sample and then through the others, and visits each. */
void abut_play_back(const abut_link_set *set, abut_known_motion motion, bool apart,
                    abut_playback_visitor *visit, void *context, abut_error *err);

/* Each link's forces, its loss so far, and 1 if it slips: a column for each sample asked for. */
typedef struct {
    abut_matrix *force, *loss, *slipping;
    abut_matrix *departure; /* of each link: the most that a force left its tangent at rest by */
} abut_link_history;

/* `samples` must ascend. */
abut_link_history *abut_link_history_of(const abut_link_set *set, abut_known_motion motion,
                                        const abut_indices *samples, abut_error *err);

/* The links' tangents at rest, as blocks on a sparse diagonal. */
abut_matrix *abut_rest_tangents(const abut_link_set *set, abut_error *err);

#endif
