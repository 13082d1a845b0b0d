/* Where a link lies, for messages about a model that was assembled from a mesh. */
#ifndef ABUT_MODEL_PLACE_H
#define ABUT_MODEL_PLACE_H

#include "model/model.h"

/* The mean of the nodes that a column of a port moves. False if the model knows of none. */
bool abut_place_of(const abut_model *model, abut_entries column, double place[3]);

#endif
