#include "solve/newton/secant.h"

#include "base/root.h"
#include "matrix/product.h"
#include "solve/system/enforced.h"
#include "solve/system/link_blocks.h"

/* A factor with which solves take so few iterations is kept: a new one could save next to none. */
enum { PAIRS = 24, MOST_ITERATIONS = 4 * PAIRS, FEW_ITERATIONS = 3 };

struct abut_secant {
    abut_newton *newton;
    abut_link_blocks *blocks; /* or NULL */
    abut_matrix *linear;
    double velocity, inertia; /* with which that was made */
    abut_factor *factor;
    abut_factor *ordered; /* the last factor of the blocks' sum, whose pattern never changes */
    int64_t factorisations;
    int32_t age, pairs;       /* iterations with this factor, and the secants that they gave */
    int32_t solves;           /* that those iterations served */
    double *moves, *changes;  /* of u and of the force, for each secant */
    double curvatures[PAIRS]; /* the product of those two */
    double *tangents, *scratch;
    int32_t overshoots;      /* among those iterations */
    double least_share;      /* of its bound, that is added to each link's tangent */
    const abut_moment *from; /* of the present solve */
    abut_moment *at;
    double error;    /* the energy of the last correction */
    double position; /* along the direction */
    abut_error *err;
};

static void destroy(void *object) {
    const abut_secant *self = object;
    abut_release(self->blocks);
    abut_release(self->linear);
    abut_release(self->factor);
    abut_release(self->ordered);
}

abut_secant *abut_secant_new(abut_newton *newton, abut_error *err) {
    ABUT_LOCAL abut_secant *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    const abut_dynamics *dyn = newton->dyn;
    int64_t widest = 0;
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        widest = abut_more((int32_t)widest, dyn->model->sets[s].law->kind->components);
    self->newton = newton;
    self->moves = abut_array_in(self, (int64_t)PAIRS * dyn->n, sizeof(double), err);
    self->changes = abut_array_in(self, (int64_t)PAIRS * dyn->n, sizeof(double), err);
    self->tangents = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    self->scratch = abut_array_in(self, widest * widest, sizeof(double), err);
    return abut_deliver(self, err);
}

double abut_secant_error(const abut_secant *secant) { return secant->error; }

int64_t abut_secant_factorisations(const abut_secant *secant) { return secant->factorisations; }

/* By elimination, which overwrites the lower triangle. */
static bool has_no_negative_pivot(double *A, int64_t width) {
    for (int64_t k = 0; k < width; k++) {
        const double pivot = A[k * (width + 1)];
        if (pivot < 0) return false;
        for (int64_t i = k + 1; pivot > 0 && i < width; i++)
            for (int64_t j = k + 1; j <= i; j++)
                A[i * width + j] -= A[i * width + k] / pivot * A[j * width + k];
    }
    return true;
}

/* Makes a link's tangent symmetric, and adds as much of its bound as makes it definite. */
static void stiffen(double *tangent, const double *bound, int64_t width, double share,
                    double *scratch) {
    enum { TRIES = 12 };
    for (int64_t i = 0; i < width; i++)
        for (int64_t j = 0; j < i; j++)
            tangent[i * width + j] = tangent[j * width + i] =
                (tangent[i * width + j] + tangent[j * width + i]) / 2;
    for (int32_t try = 0; try < TRIES; try++, share *= 4) {
        for (int64_t k = 0; k < width * width; k++) scratch[k] = tangent[k] + share * bound[k];
        if (has_no_negative_pivot(scratch, width)) break;
    }
    abut_axpy(width * width, 2 * share, bound, tangent);
}

/* Corrections overshoot when they unload links that were yielding, so those are then made stiffer.
 */
static void read_tangents(abut_secant *self, abut_moment *at) {
    const abut_dynamics *dyn = self->newton->dyn;
    const double change = 4 * self->overshoots > self->age ? 30 : 0.3;
    self->least_share = abut_clamp(change * self->least_share, 1e-6, 1e-2);
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        abut_respond(dyn, s, self->from, at, true, self->err);
    abut_copy(dyn->end.tangent, dyn->stiffness, self->tangents);
    abut_axpy(dyn->end.tangent, self->velocity, dyn->damping, self->tangents);
    abut_stiffest(dyn, self->from, at, self->err);
    for (int32_t s = 0, k = 0; s < dyn->model->set_count; s++) {
        const int32_t width = dyn->model->sets[s].law->kind->components;
        for (int32_t i = 0; i < dyn->model->sets[s].count; i++, k += width * width)
            stiffen(self->tangents + k, dyn->stiffness + k, width, self->least_share,
                    self->scratch);
    }
}

static bool same(double a, double b) { return fabs(a - b) <= 1e-7 * fabs(b); }

static void weigh(abut_secant *self) {
    const abut_newton *newton = self->newton;
    const abut_dynamics *dyn = newton->dyn;
    const double inertia = newton->inertia * newton->acceleration;
    if (self->linear && same(newton->velocity, self->velocity) && same(inertia, self->inertia))
        return;
    self->velocity = newton->velocity;
    self->inertia = inertia;
    ABUT_LOCAL abut_matrix *moving = abut_add(1, dyn->K, inertia, dyn->M, self->err);
    ABUT_LOCAL abut_matrix *whole = abut_add(1, moving, self->velocity, dyn->C, self->err);
    ABUT_LOCAL abut_matrix *free = abut_free_part(dyn->enforced, whole, 1, self->err);
    const bool in_blocks = abut_links_form_blocks(dyn);
    abut_replace(&self->linear, in_blocks ? abut_to_sparse(free, self->err) : abut_retain(free));
    abut_replace(&self->factor, NULL);
    if (in_blocks && !self->blocks)
        self->blocks = abut_link_blocks_new(dyn, self->linear, self->err);
}

static abut_matrix *jacobian_of(const abut_secant *self) {
    if (self->blocks)
        return abut_link_blocks_sum(self->blocks, self->linear, self->tangents, self->err);
    ABUT_LOCAL abut_matrix *links = abut_link_matrix(self->newton->dyn, self->tangents, self->err);
    return abut_add(1, self->linear, 1, links, self->err);
}

static void forget_secants(abut_secant *self) {
    self->age = self->pairs = self->solves = self->overshoots = 0;
}

static bool factorise(abut_secant *self) {
    abut_newton *newton = self->newton;
    abut_replace(&self->factor, NULL);
    ABUT_LOCAL abut_matrix *J = jacobian_of(self);
    self->factor = abut_cholesky_again(self->ordered, J, self->err);
    if (self->blocks) abut_replace(&self->ordered, abut_retain(self->factor));
    self->factorisations++;
    forget_secants(self);
    if (self->factor) newton->dyn->solving += self->factor->factor_flops;
    newton->singular = self->err->status == ABUT_SINGULAR;
    if (newton->singular) newton->worst_dof = self->err->index;
    abut_recover(self->err, ABUT_SINGULAR);
    return self->factor != NULL;
}

static void begin(abut_secant *self, const abut_moment *from, abut_moment *at, abut_error *err) {
    self->from = from;
    self->at = at;
    self->err = err;
    self->newton->singular = false;
    weigh(self);
}

void abut_secant_predict(abut_secant *secant, const abut_moment *from, abut_moment *at,
                         abut_error *err) {
    abut_dynamics *dyn = secant->newton->dyn;
    double *move = secant->newton->direction, *force = secant->newton->residual;
    begin(secant, from, at, err);
    abut_copy(dyn->end.component, from->deformation, at->deformation);
    read_tangents(secant, at);
    if (!dyn->enforced || !abut_ok(err) || !factorise(secant)) return;
    abut_read_signals(dyn, at);
    for (int32_t i = 0; i < dyn->n; i++) move[i] = at->u[i] - from->u[i];
    abut_gather(dyn->map, move, at->deformation);
    const double *row = secant->tangents;
    for (int32_t s = 0, c = 0; s < dyn->model->set_count; s++) {
        const int32_t width = dyn->model->sets[s].law->kind->components;
        for (int32_t k = 0; k < dyn->model->sets[s].count * width; k++, c++, row += width)
            at->force[c] = abut_dot(width, row, at->deformation + c - k % width);
    }
    abut_apply(dyn->K, move, force);
    abut_scatter(dyn->map, 1, at->force, force);
    abut_clear_enforced(dyn->enforced, force);
    abut_solve_in_place(secant->factor, force, 1, err);
    abut_axpy(dyn->n, -1, force, at->u);
}

static void evaluate(const abut_secant *self) {
    const abut_newton *newton = self->newton;
    abut_dynamics *dyn = newton->dyn;
    double *residual = newton->residual;
    abut_forces(dyn, self->from, self->at, false, self->err);
    abut_apply(dyn->M, self->at->a, residual);
    for (int32_t i = 0; i < dyn->n; i++)
        residual[i] = self->at->net[i] + newton->constant[i] - newton->inertia * residual[i];
    if (dyn->enforced) abut_clear_enforced(dyn->enforced, residual);
}

/* Nocedal's (1980) two loops. Returns the correction's energy. */
static double find_direction(const abut_secant *self) {
    const int32_t n = self->newton->dyn->n;
    double *direction = self->newton->direction, shares[PAIRS];
    abut_copy(n, self->newton->residual, direction);
    for (int64_t k = self->pairs - 1; k >= 0; k--) {
        shares[k] = abut_long_dot(n, self->moves + k * n, direction) / self->curvatures[k];
        abut_long_axpy(n, -shares[k], self->changes + k * n, direction);
    }
    abut_solve_in_place(self->factor, direction, 1, self->err);
    self->newton->dyn->solving += self->factor->solve_flops;
    for (int64_t k = 0; k < self->pairs; k++) {
        const double back =
            abut_long_dot(n, self->changes + k * n, direction) / self->curvatures[k];
        abut_long_axpy(n, shares[k] - back, self->moves + k * n, direction);
    }
    return abut_long_dot(n, direction, self->newton->residual);
}

/* Moves along the direction, and returns the slope of the energy there. */
static double slope_at(double position, void *context) {
    abut_secant *self = context;
    const abut_newton *newton = self->newton;
    const int32_t n = newton->dyn->n;
    const double move = position - self->position;
    self->position = position;
    abut_axpy(n, move, newton->direction, self->at->u);
    abut_axpy(n, move * newton->velocity, newton->direction, self->at->v);
    abut_axpy(n, move * newton->acceleration, newton->direction, self->at->a);
    evaluate(self);
    return -abut_long_dot(n, newton->direction, newton->residual);
}

/* Goes on while the energy falls almost as steeply as at first, and back if it climbs. */
static void line_search(abut_secant *self, double energy) {
    const double farthest = 50;
    abut_bracket b = {0, -energy, 1, 0, energy / 2};
    self->position = 0;
    while ((b.at_high = slope_at(b.high, self)) < -0.9 * energy && b.high < farthest)
        b = (abut_bracket){b.high, b.at_high, 4 * b.high, 0, b.enough};
    if (!(b.at_high > 0.9 * energy)) return;
    self->overshoots++;
    const double best = abut_root(slope_at, self, b, 1e-9);
    if (best != self->position) slope_at(best, self);
}

/* A secant along which the structure softened would spoil the descent, and is not kept. */
static void correct(abut_secant *self, double energy) {
    const abut_newton *newton = self->newton;
    const int32_t n = newton->dyn->n;
    double *move = self->moves + (int64_t)self->pairs * n;
    double *change = self->changes + (int64_t)self->pairs * n;
    abut_copy(n, newton->residual, change);
    line_search(self, energy);
    for (int32_t i = 0; i < n; i++) {
        move[i] = self->position * newton->direction[i];
        change[i] -= newton->residual[i];
    }
    self->curvatures[self->pairs] = abut_long_dot(n, move, change);
    self->pairs += self->curvatures[self->pairs] > 0.01 * self->position * energy;
    self->age++;
}

static int32_t worst_dof(const abut_newton *newton) {
    int32_t worst = 0;
    for (int32_t i = 1; i < newton->dyn->n; i++)
        if (fabs(newton->residual[i] * newton->direction[i]) >
            fabs(newton->residual[worst] * newton->direction[worst]))
            worst = i;
    return worst;
}

bool abut_secant_solve(abut_secant *secant, const abut_moment *from, abut_moment *at,
                       double negligible, abut_error *err) {
    abut_newton *newton = secant->newton;
    double first = 0;
    begin(secant, from, at, err);
    evaluate(secant);
    secant->solves++;
    for (int32_t i = 0; i < MOST_ITERATIONS && abut_ok(err); i++) {
        if (secant->age == PAIRS && secant->age <= FEW_ITERATIONS * secant->solves)
            forget_secants(secant);
        if (!secant->factor || secant->age == PAIRS) {
            abut_deform(newton->dyn, at); /* idle elements lag */
            read_tangents(secant, at);
            if (!abut_ok(err) || !factorise(secant)) return false;
        }
        const double energy = secant->error = find_direction(secant);
        if (!isfinite(energy)) break;
        if (energy <= newton->tolerance * first + negligible) return abut_ok(err);
        correct(secant, energy);
        if (i == 0) first = energy * abut_min(1, secant->position * secant->position);
        newton->iterations++;
    }
    newton->worst_dof = worst_dof(newton);
    abut_replace(&secant->factor, NULL);
    return false;
}
