#include "../support.h"
#include "signal/fourier.h"
#include "signal/response_spectrum.h"

Test(signal, a_record_is_straight_between_its_samples_and_ends) {
    abut_error err = {0};
    ABUT_LOCAL abut_matrix *values = abut_vector(3, (double[]){1, -3, 2}, &err);
    ABUT_LOCAL abut_signal *record =
        abut_signal_new((abut_signal){ABUT_SAMPLED, NULL, values, 0.5}, &err);
    assert_ok(err);
    assert_near(abut_signal_at(record, 0.625, 0.625), -1.75, 1e-15);
    assert_near(abut_signal_at(record, 1, 0.9), 2, 1e-15);
    assert_near(abut_signal_at(record, 1, 1.1), 0, 0);
    assert_near(abut_signal_next_kink(record, 0.5), 1, 1e-15);
    assert_near(abut_signal_peak(record), 3, 0);
}

Test(signal, a_sine_has_one_line_in_its_spectrum) {
    abut_error err = {0};
    ABUT_LOCAL abut_matrix *x = abut_dense(16, 1, &err);
    for (int32_t j = 0; j < 16; j++) x->values[j] = sin(2 * ABUT_PI * 3 * j / 16);
    ABUT_LOCAL abut_matrix *X = abut_fourier(x, &err);
    assert_ok(err);
    for (int32_t k = 0; k <= 8; k++) assert_near(abut_get(X, k, 1), k == 3 ? -8 : 0, 1e-13);
}

Test(signal, a_sudden_steady_acceleration_overshoots_as_the_closed_form_says) {
    const double period = 0.7, omega = 2 * ABUT_PI / period, ratio = 0.1;
    abut_error err = {0};
    ABUT_LOCAL abut_matrix *values = abut_vector(4, (double[]){2, 2, 2, 2}, &err);
    ABUT_LOCAL abut_signal *ground =
        abut_signal_new((abut_signal){ABUT_SAMPLED, NULL, values, 0.3}, &err);
    ABUT_LOCAL abut_matrix *periods = abut_vector(1, &period, &err);
    ABUT_LOCAL abut_matrix *peaks = abut_response_spectrum(ground, periods, ratio, &err);
    assert_ok(err);
    assert_near(peaks->values[0] * omega * omega / 2,
                1 + exp(-ABUT_PI * ratio / sqrt(1 - ratio * ratio)), 1e-9);
}
