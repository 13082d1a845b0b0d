/* Private: taking the links out of a model, so that simpler ones can stand in for them. */
#ifndef ABUT_MODEL_UNLINK_H
#define ABUT_MODEL_UNLINK_H

#include "model/model.h"

/* The linear model of stiffness K about the same rest state. It keeps the mass, damping, loads and
 * outputs, but for the outputs of the links' forces. */
abut_model *abut_model_unlinked(const abut_model *model, const abut_matrix *K, abut_error *err);

#endif
