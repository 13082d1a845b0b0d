/* Private: giving a link set a new operator, as when surfaces that have slid are paired anew. */
#ifndef ABUT_MODEL_RELINK_H
#define ABUT_MODEL_RELINK_H

#include "model/model.h"

/* A copy of the model in which the set of the port's name has that port, and these areas. It keeps
 * its law, its memory and its number of links. */
abut_model *abut_model_relinked(const abut_model *model, abut_port port, const abut_matrix *area,
                                abut_error *err);

/* Gives the guard of the port's name that port, of as many columns, and makes it an output that is
 * recorded, at which a run can stop. */
void abut_model_record_guard(abut_model *model, abut_port port, abut_error *err);

/* The energy that a set stores in the rest state, from which a result's strain energy counts. */
double abut_rest_energy(const abut_link_set *set, abut_error *err);

#endif
