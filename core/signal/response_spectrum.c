/* While the ground's acceleration is linear in time, every response of an oscillator is a line plus
 * a decaying wave. That carries it from sample to sample, and shows where it peaks between them. */
#include "signal/response_spectrum.h"
#include "base/numbers.h"

#include "base/root.h"

#include <complex.h>
#include <stdlib.h>

enum { RESPONSES = 3, DIRECTIONS = 180 };

/* q(t) = start + slope t + Re(wave exp(pole t)) */
typedef struct {
    double start, slope;
    double complex wave, pole;
} response;

static double value_with(const response *q, double t, double complex decay) {
    return q->start + q->slope * t + creal(q->wave * decay);
}

static double rate_at(double t, void *context) {
    const response *q = context;
    return q->slope + creal(q->wave * q->pole * cexp(q->pole * t));
}

/* The rate is monotonic between the zeros of the curvature, which are half a cycle apart. */
static double peak_inside(response *q, double dt) {
    const double turn = cimag(q->pole), phase = carg(q->wave * q->pole * q->pole);
    const double first = fmod(2.5 * ABUT_PI - phase, ABUT_PI);
    double peak = 0, from = 0;
    for (int32_t k = 0; from < dt; k++) {
        const double to = abut_min((first + k * ABUT_PI) / turn, dt);
        const abut_bracket bracket = {from, rate_at(from, q), to, rate_at(to, q)};
        if (bracket.at_low * bracket.at_high < 0) {
            const double sign = bracket.at_high > 0 ? 1 : -1;
            response rising = {0, sign * q->slope, sign * q->wave, q->pole};
            const double t = abut_root(
                rate_at, &rising,
                (abut_bracket){from, sign * bracket.at_low, to, sign * bracket.at_high}, 1e-9 * dt);
            peak = abut_max(peak, fabs(value_with(q, t, cexp(q->pole * t))));
        }
        from = to;
    }
    return peak;
}

typedef struct {
    double dt, omega, damping;
    double complex pole, decay;
    double stray; /* how far a response can stray from its chord, for each unit of its wave */
} oscillator;

static oscillator oscillator_of(double period, double damping, double dt) {
    const double omega = 2 * ABUT_PI / period;
    const double complex pole = omega * (I * sqrt(1 - damping * damping) - damping);
    return (oscillator){dt,   omega,           damping,
                        pole, cexp(pole * dt), abut_min(2, omega * omega * dt * dt / 8)};
}

/* The responses over one step of a record, and their values at its two ends. */
typedef struct {
    response all[RESPONSES];
    double now[RESPONSES], next[RESPONSES];
} stretch;

/* Goes on to the step in which the ground's acceleration passes from a[0] to a[1]. */
static void advance(const oscillator *o, const double *a, stretch *s) {
    const double stiffness = o->omega * o->omega;
    const double jerk = (a[1] - a[0]) / o->dt, slope = -jerk / stiffness;
    const double start = -(a[0] + 2 * o->damping * o->omega * slope) / stiffness;
    const double real = s->next[0] - start;
    const double complex pole = o->pole;
    const double complex wave =
        real + I * ((creal(pole) * real + slope - s->next[1]) / cimag(pole));
    s->all[0] = (response){start, slope, wave, pole};
    s->all[1] = (response){slope, 0, wave * pole, pole};
    s->all[2] = (response){a[0], jerk, wave * pole * pole, pole};
    for (int32_t r = 0; r < RESPONSES; r++) {
        s->now[r] = s->next[r];
        s->next[r] = value_with(&s->all[r], o->dt, o->decay);
    }
}

/* No value of a response within its step is larger. */
static double reach_of(const oscillator *o, const response *q, double now, double next) {
    return abut_max(fabs(now), fabs(next)) +
           o->stray * (fabs(creal(q->wave)) + fabs(cimag(q->wave)));
}

static double raised(double peak, const oscillator *o, response q, double now, double next) {
    peak = abut_max(peak, fabs(next));
    return reach_of(o, &q, now, next) > peak ? abut_max(peak, peak_inside(&q, o->dt)) : peak;
}

static void find_peaks(const abut_signal *ground, oscillator o, double peaks[RESPONSES]) {
    stretch s = {0};
    for (int32_t i = 0; i + 1 < ground->values->rows; i++) {
        advance(&o, ground->values->values + i, &s);
        for (int32_t r = 0; r < RESPONSES; r++)
            peaks[r] = raised(peaks[r], &o, s.all[r], s.now[r], s.next[r]);
    }
}

/* The peaks of one response along every direction. */
typedef struct {
    double along[DIRECTIONS];
    double floor; /* those under this need not be found */
    bool rising;  /* the resultant, over the last step */
} rose;

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double ranked(rose peaks, double rank) {
    qsort(peaks.along, DIRECTIONS, sizeof(double), ascending);
    return peaks.along[(int32_t)rank];
}

/* Takes in the start of a step, if the resultant crests there. */
static void sketch_rose(rose *peaks, const double complex *directions, const stretch both[2],
                        int32_t r) {
    const double x = both[0].now[r], y = both[1].now[r], squared = x * x + y * y;
    const bool rose_before = peaks->rising;
    peaks->rising = both[0].next[r] * both[0].next[r] + both[1].next[r] * both[1].next[r] > squared;
    if (!rose_before || peaks->rising || squared <= peaks->floor * peaks->floor) return;
    peaks->floor = INFINITY;
    for (int32_t k = 0; k < DIRECTIONS; k++) {
        peaks->along[k] =
            abut_max(peaks->along[k], fabs(creal(directions[k]) * x + cimag(directions[k]) * y));
        peaks->floor = abut_min(peaks->floor, peaks->along[k]);
    }
}

static void raise_rose(rose *peaks, const double complex *directions, const oscillator *o,
                       const stretch both[2], int32_t r) {
    const stretch *x = &both[0], *y = &both[1];
    const response *p = &x->all[r], *q = &y->all[r];
    const double of_x = reach_of(o, p, x->now[r], x->next[r]),
                 of_y = reach_of(o, q, y->now[r], y->next[r]);
    if (of_x * of_x + of_y * of_y <= peaks->floor * peaks->floor) return;
    for (int32_t k = 0; k < DIRECTIONS; k++) {
        const double c = creal(directions[k]), s = cimag(directions[k]);
        const double now = c * x->now[r] + s * y->now[r], next = c * x->next[r] + s * y->next[r];
        const response turned = {c * p->start + s * q->start, c * p->slope + s * q->slope,
                                 c * p->wave + s * q->wave, o->pole};
        if (reach_of(o, &turned, now, next) > peaks->floor)
            peaks->along[k] = raised(peaks->along[k], o, turned, now, next);
    }
}

/* A first pass bounds the peak of a rank from below, which leaves the second few steps to look
 * into. The peaks of that rank and above are then exact. */
static void find_roses(const abut_signal *const pair[2], const double complex *directions,
                       oscillator o, double rank, rose peaks[RESPONSES]) {
    for (int32_t pass = 0; pass < 2; pass++) {
        stretch both[2] = {0};
        for (int32_t i = 0; i + 1 < pair[0]->values->rows; i++) {
            for (int32_t c = 0; c < 2; c++) advance(&o, pair[c]->values->values + i, &both[c]);
            for (int32_t r = 0; r < RESPONSES && pass == 0; r++)
                sketch_rose(&peaks[r], directions, both, r);
            for (int32_t r = 0; r < RESPONSES && pass == 1; r++)
                raise_rose(&peaks[r], directions, &o, both, r);
        }
        for (int32_t r = 0; r < RESPONSES; r++) peaks[r].floor = ranked(peaks[r], rank);
    }
}

static void find_ground_rose(const abut_signal *const pair[2], const double complex *directions,
                             rose *peaks) {
    const double *x = pair[0]->values->values, *y = pair[1]->values->values;
    for (int32_t k = 0; k < DIRECTIONS; k++)
        for (int32_t i = 0; i < pair[0]->values->rows; i++)
            peaks->along[k] = abut_max(
                peaks->along[k], fabs(creal(directions[k]) * x[i] + cimag(directions[k]) * y[i]));
}

static bool check_record(const abut_signal *ground, double damping, abut_error *err) {
    return abut_require(ground->kind == ABUT_SAMPLED, err, "a spectrum needs a sampled record") &&
           abut_require(damping >= 0 && damping < 1, err,
                        "damping is a ratio from 0 to below 1, not %g", damping);
}

/* Beyond these limits a step holds too many cycles, or the line and the wave cancel. */
static bool check_period(double period, double dt, abut_error *err) {
    return abut_require(period == 0 || (period >= dt / 100 && period <= 1e5 * dt), err,
                        "with samples %g apart a period must be 0, or from %g to %g, not %g", dt,
                        dt / 100, 1e5 * dt, period);
}

abut_matrix *abut_response_spectrum(const abut_signal *ground, const abut_matrix *periods,
                                    double damping, abut_error *err) {
    check_record(ground, damping, err);
    ABUT_LOCAL abut_matrix *table = abut_dense(periods->rows, RESPONSES, err);
    for (int32_t i = 0; i < periods->rows && check_period(periods->values[i], ground->dt, err);
         i++) {
        double peaks[RESPONSES] = {0};
        if (periods->values[i] > 0)
            find_peaks(ground, oscillator_of(periods->values[i], damping, ground->dt), peaks);
        else
            peaks[RESPONSES - 1] = abut_signal_peak(ground);
        for (int32_t r = 0; r < RESPONSES; r++) abut_column(table, r)[i] = peaks[r];
    }
    return abut_deliver(table, err);
}

abut_matrix *abut_rotated_spectrum(const abut_signal *const pair[2], const abut_matrix *periods,
                                   double damping, double fractile, abut_error *err) {
    if (!check_record(pair[0], damping, err) || !check_record(pair[1], damping, err)) return NULL;
    const double dt = pair[0]->dt;
    (void)abut_require(pair[1]->dt == dt && pair[1]->values->rows == pair[0]->values->rows, err,
                       "the components differ in their steps or their lengths");
    (void)abut_require(fractile >= 0 && fractile <= 1, err, "a fractile is from 0 to 1, not %g",
                       fractile);
    const double rank = fractile * (DIRECTIONS - 1);
    double complex directions[DIRECTIONS];
    for (int32_t k = 0; k < DIRECTIONS; k++) directions[k] = cexp(I * ABUT_PI * k / DIRECTIONS);
    ABUT_LOCAL abut_matrix *table = abut_dense(periods->rows, RESPONSES, err);
    for (int32_t i = 0; i < periods->rows && check_period(periods->values[i], dt, err); i++) {
        rose peaks[RESPONSES] = {0};
        if (periods->values[i] > 0)
            find_roses(pair, directions, oscillator_of(periods->values[i], damping, dt),
                       floor(rank), peaks);
        else
            find_ground_rose(pair, directions, &peaks[RESPONSES - 1]);
        for (int32_t r = 0; r < RESPONSES; r++)
            abut_column(table, r)[i] =
                (ranked(peaks[r], floor(rank)) + ranked(peaks[r], ceil(rank))) / 2;
    }
    return abut_deliver(table, err);
}
