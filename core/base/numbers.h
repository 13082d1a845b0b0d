/* Private: arithmetic on arrays that are often too short to repay a call to BLAS. */
#ifndef ABUT_BASE_NUMBERS_H
#define ABUT_BASE_NUMBERS_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define ABUT_PI 3.14159265358979323846
#define ABUT_GRAVITY 9.80665
#define ABUT_COUNT(array) ((int32_t)(sizeof(array) / sizeof *(array)))
#define ABUT_INLINE __attribute__((always_inline)) inline

/* Compiles a function for each vector width; the loader picks the one that the processor has.
 * Level 3 is AVX2 with fused multiply-add, and level 4 adds AVX-512. */
#if defined(__x86_64__) && __GNUC__ >= 12
#define ABUT_VECTORISED                                                                            \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#elif defined(__x86_64__) && !defined(__clang__)
#define ABUT_VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define ABUT_VECTORISED
#endif

/* Lets a function fuse multiplications with additions, as BLAS does. No other code does. */
#ifdef __clang__
#define ABUT_FUSED
#else
#define ABUT_FUSED __attribute__((optimize("fp-contract=fast")))
#endif

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double abut_min(double a, double b) { return a < b ? a : b; }
static inline double abut_max(double a, double b) { return a > b ? a : b; }

static inline int32_t abut_fewer(int32_t a, int32_t b) { return a < b ? a : b; }
static inline int32_t abut_more(int32_t a, int32_t b) { return a > b ? a : b; }

static inline double abut_clamp(double x, double low, double high) {
    return abut_min(abut_max(x, low), high);
}

static inline void abut_copy(int64_t n, const double *from, double *to) {
    if (n > 0) memcpy(to, from, (size_t)n * sizeof *to);
}

static inline void abut_fill(int64_t n, double value, double *x) {
    for (int64_t i = 0; i < n; i++) x[i] = value;
}

/* y += alpha x */
static inline void abut_axpy(int64_t n, double alpha, const double *x, double *y) {
    for (int64_t i = 0; i < n; i++) y[i] += alpha * x[i];
}

static inline double abut_dot(int64_t n, const double *x, const double *y) {
    double sum = 0;
    for (int64_t i = 0; i < n; i++) sum += x[i] * y[i];
    return sum;
}

/* The largest magnitude. */
static inline double abut_largest(int64_t n, const double *x) {
    double largest = 0;
    for (int64_t i = 0; i < n; i++) largest = abut_max(largest, fabs(x[i]));
    return largest;
}

/* The index of the first NaN or infinity, or -1. */
static inline int64_t abut_first_not_finite(int64_t n, const double *x) {
    double zero = 0; /* a quick pass shows that there is none, as there seldom is */
#pragma omp simd reduction(+ : zero) simdlen(8)
    for (int64_t i = 0; i < n; i++) zero += 0 * x[i];
    for (int64_t i = 0; zero != 0 && i < n; i++)
        if (!isfinite(x[i])) return i;
    return -1;
}

#endif
