#include "signal/fourier.h"

#include <fftw3.h>

/* Plans that are estimated, and blind to alignment, round alike in every run. */
static const unsigned REPEATABLE = FFTW_ESTIMATE | FFTW_UNALIGNED;

static void execute(fftw_plan plan, abut_error *err) {
    if (!abut_require(plan, err, "FFTW could not plan the transform")) return;
    fftw_execute(plan);
    fftw_destroy_plan(plan);
}

abut_matrix *abut_fourier(const abut_matrix *samples, abut_error *err) {
    if (!abut_require(samples->rows > 0, err, "there are no samples")) return NULL;
    ABUT_LOCAL abut_matrix *pairs = abut_dense(2, samples->rows / 2 + 1, err);
    if (!pairs) return NULL;
    execute(fftw_plan_dft_r2c_1d(samples->rows, samples->values, (fftw_complex *)pairs->values,
                                 REPEATABLE | FFTW_PRESERVE_INPUT),
            err);
    return abut_transpose(pairs, err);
}

abut_matrix *abut_inverse_fourier(const abut_matrix *spectrum, int32_t n, abut_error *err) {
    if (!abut_require(n > 0 && spectrum->rows == n / 2 + 1 && spectrum->cols == 2, err,
                      "%d samples need a spectrum of %d by 2, not %d by %d", n, n / 2 + 1,
                      spectrum->rows, spectrum->cols))
        return NULL;
    ABUT_LOCAL abut_matrix *transposed = abut_transpose(spectrum, err);
    ABUT_LOCAL abut_matrix *pairs = abut_dense_copy(transposed, err);
    ABUT_LOCAL abut_matrix *samples = abut_dense(n, 1, err);
    if (!samples) return NULL;
    execute(fftw_plan_dft_c2r_1d(n, (fftw_complex *)pairs->values, samples->values, REPEATABLE),
            err);
    return abut_scale(1.0 / n, samples, err);
}
