/* Private: link sets of which a weighted few links act (Farhat, Chapman and Avery 2015).
 *
 * The whole set lies dormant in the model's attachments, over the coordinates that the model had
 * when it was sampled. Every derived or saved model thus has it, and no solver sees it. */
#ifndef ABUT_MODEL_SAMPLED_H
#define ABUT_MODEL_SAMPLED_H

#include "model/model.h"

/* The model in which, of one set, only these links act, each with its force times a positive
 * weight. Its state of rest is the same, and is still an equilibrium. */
abut_model *abut_model_sampled(const abut_model *model, int32_t set, const abut_indices *links,
                               const abut_matrix *weights, abut_error *err);

bool abut_is_sampled(const abut_model *model, int32_t set);

/* Whether some output could not be read, or watched, if only some links of a set acted. */
bool abut_needs_all_links(const abut_model *model, int32_t set);

/* The number that each acting link of a sampled set has in the whole one; and its weight. */
abut_indices *abut_sampled_links(const abut_model *model, int32_t set, abut_error *err);
abut_matrix *abut_sampled_weights(const abut_model *model, int32_t set, abut_error *err);

/* The model with all the links of its sampled sets acting again. */
abut_model *abut_model_unsampled(const abut_model *model, abut_error *err);

/* The model with another law of the same kind for one set, whose links remember what they did.
 * Its loads stand as they were, so it may be out of balance. */
abut_model *abut_model_with_law(const abut_model *model, int32_t set, const abut_law *law,
                                abut_error *err);

/* The motions that a model was trained for: in each, the peak of |columns' u| lay between `least`
 * and 1. */
void abut_model_set_envelope(abut_model *model, const abut_matrix *columns, double least,
                             abut_error *err);
/* Its columns over the present coordinates; or NULL, if the model has none. */
abut_matrix *abut_model_envelope(const abut_model *model, double *least, abut_error *err);

/* Where `derived` rests, in the coordinates of a model that it came from. */
abut_matrix *abut_model_rest_in(const abut_model *derived, const abut_model *model,
                                abut_error *err);

#endif
