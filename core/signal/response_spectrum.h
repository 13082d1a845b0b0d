/* Private: the peak response of linear oscillators to a record of ground acceleration. */
#ifndef ABUT_SIGNAL_RESPONSE_SPECTRUM_H
#define ABUT_SIGNAL_RESPONSE_SPECTRUM_H

#include "signal/signal.h"

/* A row for each period: the peaks of relative displacement, relative velocity and total
 * acceleration, from rest until the end of a sampled signal. They are exact, between samples too. A
 * period of 0 moves with the ground. */
abut_matrix *abut_response_spectrum(const abut_signal *ground, const abut_matrix *periods,
                                    double damping, abut_error *err);

/* The same for two horizontal components: of the peaks along each whole degree, that at a fractile.
 * The median is RotD50, and the greatest RotD100 (Boore 2010). */
abut_matrix *abut_rotated_spectrum(const abut_signal *const pair[2], const abut_matrix *periods,
                                   double damping, double fractile, abut_error *err);

#endif
