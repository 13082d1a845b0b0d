/* plain_step PAIRS DOFS: the seconds that two dgemv calls and a scalar TD3 take; and one dgemv. */
#include <cblas.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

static void td3(const double *d, double *slider, double *f) {
    const double limit = d[0] < 0 ? -0.6 * 5e8 * d[0] : 0;
    f[0] = -limit / 0.6;
    for (int i = 0; i < 2; i++) f[1 + i] = 3e8 * (d[1 + i] - slider[i]);
    const double size = sqrt(f[1] * f[1] + f[2] * f[2]);
    for (int i = 0; i < 2 && size > limit; i++) {
        f[1 + i] *= limit / size;
        slider[i] = d[1 + i] - f[1 + i] / 3e8;
    }
}

int main(int count, char **words) {
    const int pairs = atoi(words[1]), rows = 3 * pairs, n = atoi(words[2]), repeats = 5 + 3000 / n;
    double *B = calloc((size_t)rows * n + 3 * rows + 2 * n, sizeof *B), best[2] = {1, 1};
    double *d = B + (size_t)rows * n, *f = d + rows, *sliders = f + rows, *q = sliders + rows;
    for (long k = 0; k < (long)rows * n; k++) B[k] = sin(k / n / 200.0 + k % n);
    for (int i = 0; i < n; i++) q[i] = 1e-8 * cos(i);
    for (int turn = 0; turn < repeats; turn++) {
        const double began = seconds();
        cblas_dgemv(CblasRowMajor, CblasNoTrans, rows, n, 1, B, n, q, 1, 0, d, 1);
        best[1] = fmin(best[1], seconds() - began);
        for (int i = 0; i < pairs; i++) td3(d + 3 * i, sliders + 2 * i, f + 3 * i);
        cblas_dgemv(CblasRowMajor, CblasTrans, rows, n, 1, B, n, f, 1, 0, q + n, 1);
        best[0] = fmin(best[0], seconds() - began);
    }
    printf("%g %g\n", best[0], best[1]);
    free(B);
    return 0;
}
