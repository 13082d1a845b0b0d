/* Private: what each link of a set did in a run, which keeps only the set's totals. */
#ifndef ABUT_MODEL_REPLAY_H
#define ABUT_MODEL_REPLAY_H

#include "model/model.h"

enum { ABUT_REPLAY_LOSS, ABUT_REPLAY_SLIPPING, ABUT_REPLAY_COLUMNS };

/* Takes each link from rest, slowly to the first column of `deformations` and then straight from
 * each to the next at these `times`. A row for each link holds the energy that it lost after the
 * first, and 1 if it slipped on the way to the last. */
abut_matrix *abut_replay(const abut_link_set *set, const abut_matrix *deformations,
                         const abut_matrix *times, abut_error *err);

#endif
