#include "solve/system/trajectory.h"
#include "base/numbers.h"

/* From `start` on, u is a cubic in the time since, plus amplitude sin(omega time + phase). */
typedef struct {
    double start, cubic[4], amplitude, omega, phase;
} arc;

struct abut_trajectory {
    int32_t count;
    arc *arcs;
};

static abut_kinematics on_arc(const arc *a, double t) {
    const double s = t - a->start, *c = a->cubic, angle = a->omega * s + a->phase;
    const double wave = a->amplitude != 0 ? a->amplitude * sin(angle) : 0;
    const double slope = a->amplitude != 0 ? a->amplitude * a->omega * cos(angle) : 0;
    return (abut_kinematics){c[0] + s * (c[1] + s * (c[2] + s * c[3])) + wave,
                             c[1] + s * (2 * c[2] + 3 * s * c[3]) + slope,
                             2 * c[2] + 6 * s * c[3] - a->omega * a->omega * wave};
}

static int32_t formula_arcs(const abut_signal *s, arc *arcs) {
    const double omega = 2 * ABUT_PI / s->period, half = s->amplitude / 2;
    arcs[1] = s->kind == ABUT_SINE ? (arc){s->start, {0}, s->amplitude, omega, s->phase}
                                   : (arc){s->start, {half}, half, omega, -ABUT_PI / 2};
    arcs[2] = (arc){s->start + s->duration};
    return 3;
}

static double central_slope(const abut_signal *s, int32_t i) {
    const int32_t before = abut_more(i - 1, 0), after = abut_fewer(i + 1, s->values->rows - 1);
    return (s->values->values[after] - s->values->values[before]) / ((after - before) * s->dt);
}

/* After its last sample a displacement holds; a velocity or an acceleration ends. */
static int32_t point_arcs(const abut_signal *s, abut_quantity quantity, arc *arcs) {
    const bool sampled = s->kind == ABUT_SAMPLED, smooth = sampled && quantity == ABUT_DISPLACEMENT;
    const int32_t last = s->values->rows - 1;
    const double *y = s->values->values;
    arcs[0].cubic[0] = y[0];
    for (int32_t i = 0; i <= last; i++)
        arcs[i + 1].start = sampled ? i * s->dt : s->times->values[i];
    for (int32_t i = 0; i < last; i++) {
        const double h = arcs[i + 2].start - arcs[i + 1].start, chord = (y[i + 1] - y[i]) / h;
        const double p = smooth ? central_slope(s, i) : chord,
                     q = smooth ? central_slope(s, i + 1) : chord;
        const double cubic[4] = {y[i], p, (2 * (chord - p) + chord - q) / h,
                                 (p - chord + q - chord) / (h * h)};
        abut_copy(4, cubic, arcs[i + 1].cubic);
    }
    arcs[last + 1].cubic[0] = sampled && !smooth ? 0 : y[last];
    return last + 2;
}

static int32_t arc_holding(const abut_trajectory *self, double t) {
    int32_t low = 0, high = self->count;
    while (high - low > 1) {
        const int32_t middle = low + (high - low) / 2;
        if (self->arcs[middle].start <= t)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* The arcs must be quadratic at most. */
static void integrate(abut_trajectory *self) {
    for (int32_t i = 0; i < self->count; i++) {
        arc *a = &self->arcs[i];
        for (int32_t k = 3; k > 0; k--) a->cubic[k] = a->cubic[k - 1] / k;
        if (a->amplitude != 0) a->amplitude /= a->omega;
        a->phase -= ABUT_PI / 2;
        a->cubic[0] = -a->amplitude * sin(a->phase);
        if (i > 0 && isfinite(a->start)) a->cubic[0] += on_arc(a - 1, a->start).u;
    }
    const double at_zero = on_arc(&self->arcs[arc_holding(self, 0)], 0).u;
    for (int32_t i = 0; i < self->count; i++) self->arcs[i].cubic[0] -= at_zero;
}

abut_trajectory *abut_trajectory_new(const abut_signal *signal, abut_quantity quantity,
                                     abut_error *err) {
    ABUT_LOCAL abut_trajectory *self = abut_new(sizeof *self, NULL, err);
    arc *arcs =
        abut_array_in(self, 3 + (signal->values ? signal->values->rows : 0), sizeof *arcs, err);
    if (!arcs) return NULL;
    *self = (abut_trajectory){
        signal->values ? point_arcs(signal, quantity, arcs) : formula_arcs(signal, arcs), arcs};
    for (int32_t order = 0; order < (int32_t)quantity; order++) integrate(self);
    return abut_retain(self);
}

abut_kinematics abut_trajectory_at(const abut_trajectory *trajectory, double t, double within) {
    return on_arc(&trajectory->arcs[arc_holding(trajectory, within)], t);
}
