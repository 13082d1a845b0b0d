/* Private: whether a motion is like those that a sampled model was trained for. */
#ifndef ABUT_MODEL_TRAINING_H
#define ABUT_MODEL_TRAINING_H

#include "model/model.h"

/* How far the farthest column of displacements goes, over the farthest that the training went in
 * that direction; or 0, if the model was not trained. */
double abut_share_of_training(const abut_model *model, const abut_matrix *motions, abut_error *err);

typedef struct {
    const char *kind; /* NULL if there is no doubt */
    char text[160];
} abut_training_doubt;

/* What to say of a motion whose peak has that share. */
abut_training_doubt abut_doubt_training(const abut_model *model, double share, abut_error *err);

#endif
