#include "model/training.h"

#include "base/numbers.h"
#include "model/sampled.h"

#include <stdio.h>

double abut_share_of_training(const abut_model *model, const abut_matrix *motions,
                              abut_error *err) {
    double least = 0, peak = 0;
    ABUT_LOCAL abut_matrix *envelope = abut_model_envelope(model, &least, err);
    ABUT_LOCAL abut_matrix *seen = envelope ? abut_inner(envelope, motions, err) : NULL;
    for (int32_t k = 0; seen && k < seen->cols; k++) {
        const double *motion = abut_column(seen, k);
        peak = abut_max(peak, sqrt(abut_dot(seen->rows, motion, motion)));
    }
    return peak;
}

abut_training_doubt abut_doubt_training(const abut_model *model, double share, abut_error *err) {
    const double too_large = 1.5, too_small = 0.5, rounding = 1e-8;
    double least = 0;
    ABUT_LOCAL abut_matrix *envelope = abut_model_envelope(model, &least, err);
    abut_training_doubt doubt = {0};
    if (envelope && share > too_large) {
        doubt.kind = "training";
        snprintf(doubt.text, sizeof doubt.text,
                 "the motion goes %.2g times as far as any that the model was trained for, so the "
                 "answer is doubtful: train it on such a motion too",
                 share);
    } else if (envelope && share > rounding * least && share < too_small * least) {
        doubt.kind = "light training";
        snprintf(doubt.text, sizeof doubt.text,
                 "the motion is only %.2g of the least that the model was trained for, so the "
                 "links' loss is doubtful: train it on such a motion too",
                 share / least);
    }
    return doubt;
}
