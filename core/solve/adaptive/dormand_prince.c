#include "solve/adaptive/dormand_prince.h"

enum { STAGES = 7, TERMS = 4 };

static const double nodes[STAGES] = {0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1, 1};

static const double tableau[STAGES][STAGES] = {
    {0},
    {1.0 / 5},
    {3.0 / 40, 9.0 / 40},
    {44.0 / 45, -56.0 / 15, 32.0 / 9},
    {19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729},
    {9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656},
    {35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84},
};

static const double error_weights[STAGES] = {
    71.0 / 57600, 0, -71.0 / 16695, 71.0 / 1920, -17253.0 / 339200, 22.0 / 525, -1.0 / 40};

static const double extension_weights[STAGES] = {
    -12715105075.0 / 11282082432,  0,
    87487479700.0 / 32700410799,   -10690763975.0 / 1880347072,
    701980252875.0 / 199316789632, -1453857185.0 / 822651844,
    69997945.0 / 29380423,
};

abut_dormand_prince *abut_dormand_prince_new(const abut_piecewise *pieces, abut_error *err) {
    ABUT_LOCAL abut_dormand_prince *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    const int64_t size = pieces->dyn->end.state + 2 * (int64_t)pieces->dyn->n;
    *self = (abut_dormand_prince){pieces, size};
    self->slopes = abut_array_in(self, STAGES * size, sizeof(double), err);
    self->error = abut_array_in(self, size, sizeof(double), err);
    self->polynomial = abut_array_in(self, TERMS * size, sizeof(double), err);
    return abut_deliver(self, err);
}

/* into = base + h sum weight slope, over the first `count` stages; without a base, from zero. */
static ABUT_INLINE void combine(const abut_dormand_prince *self, int32_t count,
                                const double *weights, const double *restrict base,
                                double *restrict into) {
    const int64_t size = self->size;
    const double *restrict slopes = self->slopes;
    for (int64_t i = 0; i < size; i++) {
        double sum = 0;
        for (int32_t k = 0; k < count; k++) sum += weights[k] * slopes[k * size + i];
        into[i] = (base ? base[i] : 0) + self->h * sum;
    }
}

static ABUT_INLINE void keep_slope(const abut_dormand_prince *self, int32_t stage,
                                   const abut_moment *at) {
    const int32_t states = self->pieces->dyn->end.state;
    double *slope = self->slopes + stage * self->size;
    abut_copy(states, at->slope, slope);
    abut_copy(self->size - states, at->v, slope + states);
}

void abut_dormand_prince_step(abut_dormand_prince *self, const abut_moment *now, abut_moment *next,
                              abut_error *err) {
    const abut_dynamics *dyn = self->pieces->dyn;

    const double end = next->time;
    self->h = end - now->time;
    keep_slope(self, 0, now);
#pragma GCC unroll 6
    for (int32_t k = 1; k < STAGES; k++) {
        next->time = nodes[k] < 1 ? now->time + nodes[k] * self->h : end;
        combine(self, k, tableau[k], now->z, next->z);
        abut_read_signals(dyn, next);
        if (k < STAGES - 1)
            abut_piecewise_accelerate(self->pieces, now, next, err);
        else
            abut_piecewise_evaluate(self->pieces, now, next, true, err);
        keep_slope(self, k, next);
    }
    combine(self, STAGES, error_weights, NULL, self->error);
}

void abut_dormand_prince_fit(abut_dormand_prince *self, const abut_moment *now,
                             const abut_moment *next) {
    const int64_t size = self->size;
    double *chord = self->polynomial, *early = chord + size, *late = early + size;
    const double *first = self->slopes, *last = first + (STAGES - 1) * size;
    for (int64_t i = 0; i < size; i++) {
        chord[i] = next->z[i] - now->z[i];
        early[i] = self->h * first[i] - chord[i];
        late[i] = chord[i] - self->h * last[i] - early[i];
    }
    combine(self, STAGES, extension_weights, NULL, late + size);
}

void abut_dormand_prince_interpolate(const abut_dormand_prince *self, const abut_moment *now,
                                     double share, abut_moment *at) {
    const int64_t size = self->size;
    const double *chord = self->polynomial, *early = chord + size, *late = early + size,
                 *quartic = late + size;
    const double rest = 1 - share;
    at->time = now->time + share * self->h;
    for (int64_t i = 0; i < size; i++)
        at->z[i] = now->z[i] +
                   share * (chord[i] + rest * (early[i] + share * (late[i] + rest * quartic[i])));
}

void abut_dormand_prince_evaluate(const abut_dormand_prince *self, const abut_moment *now,
                                  double share, abut_moment *at, bool remember, abut_error *err) {
    abut_dormand_prince_interpolate(self, now, share, at);
    abut_read_signals(self->pieces->dyn, at);
    abut_piecewise_evaluate(self->pieces, now, at, remember, err);
    abut_piecewise_observe(self->pieces, now, at);
}
