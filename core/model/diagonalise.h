/* Private: a small model in the coordinates of its own modes, where its steps are cheapest. */
#ifndef ABUT_MODEL_DIAGONALISE_H
#define ABUT_MODEL_DIAGONALISE_H

#include "model/model.h"

/* The model in which u = modes q. Sets of linear springs join K, unless an output reads their
 * links, and leave an output of their total force. Each of M, C and K that is then diagonal but for
 * rounding is made so. */
abut_model *abut_model_diagonalised(const abut_model *model, const abut_matrix *modes,
                                    abut_error *err);

#endif
