#include "solve/periodic/continuation.h"

#include <cblas.h>

enum { LEAPS = 8, CORNER_TRIES = 4, BISECTIONS = 8 };

/* A step is judged by its drift: how far it was corrected, as a share of its length. */
static const double WANTED_DRIFT = 0.1, MOST_DRIFT = 0.35, CORNER_DRIFT = 4;

/* Shares of the longest step. A kink does not straighten as steps shrink, so a fine one may turn
 * sharply. */
static const double FINE = 1.0 / 32, SHORTEST = 1.0 / 4096;

abut_continuation *abut_continuation_new(abut_corrector *corrector, abut_error *err) {
    ABUT_LOCAL abut_continuation *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    self->corrector = corrector;
    double **points[] = {&self->now, &self->tangent, &self->before, &self->tangent_before,
                         &self->guess};
    for (int32_t k = 0; k < ABUT_COUNT(points); k++)
        *points[k] = abut_array_in(self, corrector->eq->size, sizeof(double), err);
    return abut_deliver(self, err);
}

/* The parameter's place in a point. */
static int32_t place_of(const abut_corrector *corrector) {
    return corrector->eq->series + (int32_t)corrector->eq->course.parameter;
}

static void find_way(const abut_continuation *self, double *tangent, abut_error *err) {
    abut_find_tangent(self->corrector, tangent, err);
    cblas_dscal(self->corrector->eq->size, self->sense, tangent, 1);
}

static void turn_round(abut_continuation *self, double *tangent) {
    self->sense = -self->sense;
    cblas_dscal(self->corrector->eq->size, -1, tangent, 1);
}

bool abut_set_out(abut_continuation *self, abut_course course, double target, double longest,
                  abut_error *err) {
    abut_corrector *c = self->corrector;
    c->eq->course = course;
    self->longest = longest;
    self->length = longest / 2;
    self->sense = 1;
    abut_weigh(c, self->now);
    abut_set_plane(c, NULL);
    if (!abut_factor_at(c, self->now, err)) return false;
    find_way(self, self->tangent, err);
    const int32_t p = place_of(c);
    if (self->tangent[p] * (target - self->now[p]) < 0) turn_round(self, self->tangent);
    return abut_ok(err);
}

static void interpolate(int32_t size, const double *first, const double *second, double share,
                        double *point) {
    for (int32_t i = 0; i < size; i++) point[i] = first[i] + share * (second[i] - first[i]);
}

/* Corrects a point, in which the parameter is to have exactly this value. */
static bool land(abut_corrector *c, double value, double *point, abut_error *err) {
    point[place_of(c)] = value;
    abut_set_plane(c, NULL);
    const bool found = abut_correct(c, point, err);
    point[place_of(c)] = value;
    return found;
}

/* Predicts and corrects, into `next`. Returns the drift, which is infinite if that fails. */
static double try_step(abut_continuation *self, double target, double *next, abut_error *err) {
    abut_corrector *c = self->corrector;
    const int32_t size = c->eq->size, p = place_of(c);
    const double left = target - self->now[p], to_target = left / self->tangent[p];
    const bool lands = to_target > 0 && to_target < 1.25 * self->length;
    const double length = lands ? to_target : self->length;
    abut_copy(size, self->now, self->guess);
    abut_axpy(size, length, self->tangent, self->guess);
    abut_copy(size, self->guess, next);
    abut_set_plane(c, self->tangent);
    if (!(lands ? land(c, target, next, err) : abut_correct(c, next, err))) return INFINITY;
    const double drift = abut_distance(c, next, self->guess) / abut_max(length, self->length / 2);
    if (lands || (target - next[p]) * left > 0) return drift;
    interpolate(size, self->now, next, left / (next[p] - self->now[p]), next);
    return land(c, target, next, err) ? drift : INFINITY;
}

static void swap(double **a, double **b) {
    double *first = *a;
    *a = *b;
    *b = first;
}

/* A step is worked out in the place of the solution before last. */
static void accept(abut_continuation *self) {
    swap(&self->now, &self->before);
    swap(&self->tangent, &self->tangent_before);
}

/* A new tangent that points back marks a jump to another part of the curve, a corner, or a
 * bifurcation. The first goes away with a shorter step, and at the last the curve runs straight. */
static bool take_step(abut_continuation *self, double target, abut_error *err) {
    double *next = self->before, *way = self->tangent_before;
    const double fine = FINE * self->longest, drift = try_step(self, target, next, err);
    const bool is_fine = self->length <= fine;
    if (!(drift <= (is_fine ? CORNER_DRIFT : MOST_DRIFT))) return false;
    find_way(self, way, err);
    const double alignment = abut_weighted_dot(self->corrector, way, self->tangent);
    if (isnan(alignment) || (alignment < 0 && !is_fine)) return false;
    if (alignment < -0.9 && drift < MOST_DRIFT) turn_round(self, way);
    accept(self);
    const double wanted = self->length * abut_clamp(WANTED_DRIFT / (drift + 1e-9), 0.5, 2);
    self->length = abut_clamp(wanted, abut_min(fine, 2 * self->length), self->longest);
    return abut_ok(err);
}

static bool take_shorter_steps(abut_continuation *self, double target, abut_error *err) {
    while (self->length >= SHORTEST * self->longest && abut_ok(err)) {
        if (take_step(self, target, err)) return true;
        self->length /= 2;
    }
    return false;
}

/* Past a corner of over a right angle, no plane ahead meets the curve. The Jacobian a little way
 * ahead is that of the far side, though, and gives the way on. */
static void look_round_corner(abut_continuation *self, double reach, abut_error *err) {
    abut_corrector *c = self->corrector;
    abut_copy(c->eq->size, self->now, self->guess);
    abut_axpy(c->eq->size, reach, self->tangent, self->guess);
    abut_set_plane(c, self->tangent);
    if (abut_factor_at(c, self->guess, err)) find_way(self, self->tangent, err);
}

/* Where a law's force jumps, as a dashpot's does on impact, the sampled curve is in pieces. A long
 * step crosses to one of them, and keeps its direction. */
static bool leap(abut_continuation *self, double target, abut_error *err) {
    double *next = self->before, *way = self->tangent_before;
    if (!(try_step(self, target, next, err) <= CORNER_DRIFT)) return false;
    find_way(self, way, err);
    const double alignment = abut_weighted_dot(self->corrector, way, self->tangent);
    if (isnan(alignment)) return false;
    if (alignment < 0) turn_round(self, way);
    accept(self);
    self->length = abut_min(self->length, self->longest);
    return abut_ok(err);
}

static bool take_leaps(abut_continuation *self, double target, abut_error *err) {
    for (int32_t k = 1; k <= LEAPS && abut_ok(err); k++) {
        self->length = k * self->longest / 4;
        if (leap(self, target, err)) return true;
    }
    return false;
}

/* Among jumps the tangent may mean nothing. Then only the parameter is moved, as in a test. */
static void head_for(abut_continuation *self, double target) {
    const int32_t p = place_of(self->corrector);
    abut_fill(self->corrector->eq->size, 0, self->tangent);
    self->tangent[p] = copysign(1 / sqrt(self->corrector->weights[p]), target - self->now[p]);
}

bool abut_go_on(abut_continuation *self, double target, abut_error *err) {
    abut_corrector *c = self->corrector;
    abut_weigh(c, self->now);
    cblas_dscal(c->eq->size, 1 / sqrt(abut_weighted_dot(c, self->tangent, self->tangent)),
                self->tangent, 1);
    if (take_shorter_steps(self, target, err)) return true;
    if (take_leaps(self, target, err)) return true;
    ABUT_LOCAL abut_matrix *heading = abut_vector(c->eq->size, self->tangent, err);
    if (!heading) return false;
    for (int32_t k = 1; k <= CORNER_TRIES && abut_ok(err); k++) {
        look_round_corner(self, ldexp(SHORTEST * self->longest, 2 * k), err);
        self->length = FINE * self->longest;
        if (take_shorter_steps(self, target, err)) return true;
    }
    abut_allow_jumps(c);
    abut_copy(c->eq->size, heading->values, self->tangent);
    if (take_leaps(self, target, err)) return true;
    head_for(self, target);
    return take_leaps(self, target, err);
}

/* The solution midway between two, which lie side by side in `ends`. */
static bool bisect(abut_corrector *c, const double *ends, double *middle, abut_error *err) {
    const int32_t size = c->eq->size;
    for (int32_t i = 0; i < size; i++) middle[i] = ends[size + i] - ends[i];
    abut_set_plane(c, middle);
    interpolate(size, ends, ends + size, 0.5, middle);
    return abut_correct(c, middle, err) &&
           abut_distance(c, middle, ends) < CORNER_DRIFT * abut_distance(c, ends + size, ends);
}

static double *pair_of(int32_t size, const double *first, const double *second, abut_error *err) {
    double *ends = abut_raw_array(2 * (int64_t)size, sizeof *ends, err);
    if (!ends) return NULL;
    abut_copy(size, first, ends);
    abut_copy(size, second, ends + size);
    return ends;
}

bool abut_locate_fold(abut_continuation *self, double *fold, abut_error *err) {
    abut_corrector *c = self->corrector;
    const int32_t size = c->eq->size, p = place_of(c);
    const double heading = copysign(1, self->tangent_before[p]);
    ABUT_LOCAL double *ends = pair_of(size, self->before, self->now, err);
    ABUT_LOCAL double *way = abut_array(size, sizeof *way, err);
    double farthest = abut_max(heading * self->before[p], heading * self->now[p]);
    bool found = false;
    for (int32_t k = 0; way && k < BISECTIONS && bisect(c, ends, self->guess, err); k++) {
        if (heading * self->guess[p] > farthest) {
            farthest = heading * self->guess[p];
            abut_copy(size, self->guess, fold);
            found = true;
        }
        find_way(self, way, err);
        abut_copy(size, self->guess, heading * way[p] > 0 ? ends : ends + size);
    }
    return found && abut_ok(err);
}

/* Near a fold Newton's method may stray to the other branch; then the ends are brought closer. */
bool abut_solve_between(abut_corrector *corrector, const double *first, const double *second,
                        double value, double *point, abut_error *err) {
    const int32_t size = corrector->eq->size, p = place_of(corrector);
    ABUT_LOCAL double *low = pair_of(size, first, second, err);
    if (!low) return false;
    double *high = low + size;
    abut_weigh(corrector, first);
    for (int32_t k = 0; k <= BISECTIONS; k++) {
        const double reach = 1.05 * abut_distance(corrector, low, high) + 1e-6;
        interpolate(size, low, high, (value - low[p]) / (high[p] - low[p]), point);
        if (land(corrector, value, point, err) && abut_distance(corrector, point, low) <= reach &&
            abut_distance(corrector, point, high) <= reach)
            return true;
        if (!bisect(corrector, low, point, err)) break;
        abut_copy(size, point, (point[p] - value) * (low[p] - value) > 0 ? low : high);
    }
    abut_allow_jumps(corrector);
    interpolate(size, low, high, (value - low[p]) / (high[p] - low[p]), point);
    return land(corrector, value, point, err) &&
           abut_distance(corrector, point, low) < corrector->eq->options.step;
}
