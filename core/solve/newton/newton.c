#include "solve/newton/newton.h"

#include "base/root.h"
#include "matrix/product.h"

enum { PATIENCE = 20 }; /* iterations */

/* The precision of a direction, where it is found by iterating. */
static const double FINEST = 1e-6;

typedef struct {
    abut_newton *newton;
    const abut_moment *from;
    abut_moment *at;
    double position; /* along the direction */
    abut_error *err;
    double precision; /* to which the next direction is found */
} search;

abut_newton *abut_newton_new(abut_dynamics *dyn, abut_error *err) {
    ABUT_LOCAL abut_newton *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    *self = (abut_newton){.dyn = dyn, .tolerance = 1e-18, .most_iterations = 100};
    self->jacobian = abut_adopt(self, abut_jacobian_new(dyn, err), err);
    self->constant = abut_array_in(self, dyn->n, sizeof(double), err);
    self->residual = abut_array_in(self, dyn->n, sizeof(double), err);
    self->direction = abut_array_in(self, dyn->n, sizeof(double), err);
    self->controlled = abut_array_in(self, dyn->n, sizeof(double), err);
    self->diagonals = abut_array_in(self, 2 * (int64_t)dyn->n, sizeof(double), err);
    self->kept_tangents = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    for (int32_t i = 0; i < dyn->n && abut_ok(err); i++) {
        self->diagonals[i] = fabs(abut_get(dyn->K, i, i));
        self->diagonals[dyn->n + i] = abut_get(dyn->M, i, i);
    }
    return abut_deliver(self, err);
}

static void evaluate(const search *s) {
    abut_newton *self = s->newton;
    const int32_t n = self->dyn->n;
    abut_forces(self->dyn, s->from, s->at, true, s->err);
    if (self->inertia != 0)
        abut_apply(self->dyn->M, s->at->a, self->residual);
    else
        abut_fill(n, 0, self->residual);
    for (int32_t i = 0; i < n; i++)
        self->residual[i] = s->at->net[i] + self->constant[i] - self->inertia * self->residual[i];
}

/* Moves along the direction, and returns the slope of the energy there. */
static double slope_at(double position, void *context) {
    search *s = context;
    const abut_newton *self = s->newton;
    const int32_t n = self->dyn->n;
    const double move = position - s->position;
    s->position = position;
    abut_axpy(n, move, self->direction, s->at->u);
    abut_axpy(n, move * self->velocity, self->direction, s->at->v);
    abut_axpy(n, move * self->acceleration, self->direction, s->at->a);
    evaluate(s);
    return -abut_any_dot(n, self->direction, self->residual);
}

/* The full step, unless it closes contacts so hard that the energy is climbing steeply again. */
static void line_search(search *s, double energy) {
    s->position = 0;
    const double slope = slope_at(1, s);
    if (energy <= 0 || slope <= energy / 2) return;
    const double best =
        abut_root(slope_at, s, (abut_bracket){0, -energy, 1, slope, energy / 4}, 1e-9);
    if (best != s->position) slope_at(best, s);
}

/* Adds as much of the control load as leaves the direction doing no work against it. */
static void hold_control(abut_newton *self, abut_error *err) {
    const int32_t n = self->dyn->n;
    abut_copy(n, self->control, self->controlled);
    abut_jacobian_solve(self->jacobian, self->controlled, err);
    if (!abut_ok(err)) return;
    const double more = -abut_any_dot(n, self->control, self->direction) /
                        abut_any_dot(n, self->control, self->controlled);
    abut_axpy(n, more, self->controlled, self->direction);
    abut_axpy(n, more, self->control, self->constant);
    abut_axpy(n, more, self->control, self->residual);
}

static bool solve_direction(const search *s) {
    abut_newton *self = s->newton;
    abut_error *err = s->err;
    abut_copy(self->dyn->n, self->residual, self->direction);
    abut_jacobian_solve_to(self->jacobian, self->direction, s->precision, err);
    if (self->control && abut_ok(err)) hold_control(self, err);
    return !abut_recover(err, ABUT_SINGULAR);
}

/* A contact such as Hertz's has no stiffness until it is pressed, so its bound is taken a little
 * way in. Any amount will do, since the line search sets the length of the correction. */
static void stiffest_when_pressed(const search *s) {
    const abut_dynamics *dyn = s->newton->dyn;
    for (int32_t set = 0; set < dyn->model->set_count; set++) {
        const abut_link_set *links = &dyn->model->sets[set];
        const abut_law_kind *kind = links->law->kind;
        double *gap = s->at->deformation + dyn->offsets[set].component;
        for (int32_t i = 0; kind->contact && kind->hardens && i < links->count;
             i++, gap += kind->components)
            if (*gap >= 0) *gap = -1e-3;
    }
    abut_stiffest(dyn, s->from, s->at, s->err);
    abut_deform(dyn, s->at);
}

/* Rounding can let a singular matrix pass for regular. The direction is then a free motion, whose
 * energy is lost in the rounding of K. */
static bool is_free_motion(const abut_newton *self) {
    if (self->inertia != 0 || self->velocity != 0) return false;
    double gross = 0;
    for (int32_t i = 0; i < self->dyn->n; i++)
        gross += self->diagonals[i] * self->direction[i] * self->direction[i];
    return fabs(abut_any_dot(self->dyn->n, self->direction, self->residual)) < 1e-15 * gross;
}

/* A body that only open or slipping links will hold has no stiffness yet. A trace of their full
 * stiffness gives the direction, and the line search finds where they take hold. */
static bool find_direction(const search *s) {
    abut_newton *self = s->newton;
    abut_dynamics *dyn = self->dyn;
    if (solve_direction(s)) {
        if (!is_free_motion(self)) return true;
        abut_jacobian_forget(self->jacobian);
    }
    abut_copy(dyn->end.tangent, dyn->stiffness, self->kept_tangents);
    stiffest_when_pressed(s);
    for (int32_t k = 0; k < dyn->end.tangent; k++)
        dyn->stiffness[k] = self->kept_tangents[k] + 1e-6 * dyn->stiffness[k];
    self->singular = !solve_direction(s);
    if (self->singular) self->worst_dof = s->err->index;
    return !self->singular;
}

/* The energy of a correction that would only chase rounding errors. */
static double rounding_level(const abut_newton *self, const abut_moment *at) {
    const int32_t n = self->dyn->n;
    double scale = 0;
    for (int32_t i = 0; i < n; i++)
        scale += (self->diagonals[i] +
                  1e-6 * self->inertia * self->acceleration * self->diagonals[n + i]) *
                 at->u[i] * at->u[i];
    for (int32_t c = 0; c < self->dyn->end.component; c++)
        scale += fabs(at->force[c] * at->deformation[c]);
    /* A very stiff link feels the last digit of u. */
    double stiffness = 0;
    for (int32_t k = 0; k < self->dyn->end.tangent; k++)
        stiffness += fabs(self->dyn->stiffness[k] + self->velocity * self->dyn->damping[k]);
    return 1e-22 * scale + 1e-30 * stiffness * pow(abut_largest(n, at->u), 2);
}

static int32_t worst_dof(const abut_newton *self) {
    int32_t worst = 0;
    for (int32_t i = 1; i < self->dyn->n; i++)
        if (fabs(self->residual[i] * self->direction[i]) >
            fabs(self->residual[worst] * self->direction[worst]))
            worst = i;
    return worst;
}

/* A body that nothing holds can be sent so far that its whole load passes for rounding. That is
 * some 1e13 times as far as the first residual could move the stiffest link. */
static double runaway_distance(const abut_newton *self, const abut_moment *guess) {
    const abut_dynamics *dyn = self->dyn;
    const double stiffest =
        self->velocity == 0 ? abut_largest(dyn->end.tangent, dyn->stiffness) : 0;
    if (stiffest == 0) return INFINITY;
    return 1e3 * abut_largest(dyn->n, guess->u) +
           1e13 * abut_largest(dyn->n, self->residual) / stiffest;
}

/* The last solve of a step only shows that it has converged. In a reduced model an old factor
 * often shows as much, with room for its being too stiff. If not, it shows how precise the next
 * direction needs to be. */
static bool has_plainly_converged(search *s, double first) {
    const abut_newton *self = s->newton;
    const double room = 30, enough = self->tolerance * first / room;
    if (self->inertia == 0 || self->control) return false;
    const double energy = abut_jacobian_rough_energy(self->jacobian, self->residual, s->err);
    if (isfinite(energy)) s->precision = abut_clamp(sqrt(enough / energy), FINEST, 0.03);
    return energy < enough;
}

/* Convergence is judged by energy, which does not depend on the DOFs' units. */
bool abut_newton_solve(abut_newton *newton, const abut_moment *from, abut_moment *at,
                       abut_error *err) {
    search s = {newton, from, at, 0, err, FINEST};
    double first = 0;
    newton->singular = false;
    abut_jacobian_weigh(newton->jacobian, newton->velocity, newton->inertia * newton->acceleration,
                        err);
    evaluate(&s);
    const double too_far = runaway_distance(newton, at);
    for (int32_t i = 0; i < newton->most_iterations && abut_ok(err); i++) {
        /* Updates to a factor that was all but singular, as with every contact open, are rounding.
         */
        if (i == PATIENCE) abut_jacobian_forget(newton->jacobian);
        if (i > 0 && has_plainly_converged(&s, first)) return abut_ok(err);
        if (!find_direction(&s)) return false;
        const double energy = abut_any_dot(newton->dyn->n, newton->direction, newton->residual);
        if (!isfinite(energy)) break;
        if (i == 0) first = fabs(energy);
        /* In a short step, a correction too small to show in u still sets the acceleration. */
        const double excess = fabs(energy) - newton->tolerance * first;
        const bool may_be_rounding = i > 0 || newton->velocity == 0;
        if (excess <= 0 || (may_be_rounding && excess <= rounding_level(newton, at)))
            return abut_ok(err) &&
                   (isinf(too_far) || abut_largest(newton->dyn->n, at->u) <= too_far);
        line_search(&s, energy);
        /* The first correction may have been far too long, and would then make any later one look
         * small. */
        if (i == 0) first *= s.position * s.position;
        newton->iterations++;
    }
    newton->worst_dof = worst_dof(newton);
    return false;
}
