#include "solve/newton/jacobian.h"

#include "matrix/factor_methods.h"
#include "matrix/product.h"
#include "solve/newton/woodbury.h"
#include "solve/system/enforced.h"

struct abut_jacobian {
    abut_dynamics *dyn;
    double velocity, inertia;
    abut_matrix *linear;
    abut_factor *factor;   /* of linear + B' reference B, which is symmetric */
    abut_factor *latest;   /* of a later Jacobian, which was not symmetric; or NULL */
    abut_matrix *factored; /* that matrix, kept if B is dense and so costly to form anew */
    double *current, *reference;
    abut_changes changes; /* from the reference */
    abut_woodbury *woodbury;
    double *scratch;
    int64_t factorisations;
};

static void destroy(void *object) {
    const abut_jacobian *self = object;
    abut_release(self->linear);
    abut_release(self->factor);
    abut_release(self->latest);
    abut_release(self->factored);
}

abut_jacobian *abut_jacobian_new(abut_dynamics *dyn, abut_error *err) {
    ABUT_LOCAL abut_jacobian *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    *self = (abut_jacobian){.dyn = dyn, .changes.map = dyn->free_map};
    self->current = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    self->reference = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    self->changes.difference = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    self->changes.items = abut_array_in(self, dyn->end.component, sizeof(abut_change), err);
    self->changes.amounts =
        abut_array_in(self, 2 * (int64_t)dyn->end.component, sizeof(double), err);
    self->woodbury = abut_adopt(self, abut_woodbury_new(&self->changes, err), err);
    self->scratch = abut_array_in(self, 3 * (int64_t)dyn->n, sizeof(double), err);
    return abut_deliver(self, err);
}

int64_t abut_jacobian_factorisations(const abut_jacobian *jacobian) {
    return jacobian->factorisations;
}

static bool same(double a, double b) { return fabs(a - b) <= 1e-7 * fabs(b); }

void abut_jacobian_weigh(abut_jacobian *jacobian, double velocity, double inertia,
                         abut_error *err) {
    abut_jacobian *self = jacobian;
    if (self->linear && same(velocity, self->velocity) && same(inertia, self->inertia)) return;
    self->velocity = velocity;
    self->inertia = inertia;
    abut_replace(&self->factor, NULL);
    abut_replace(&self->linear, abut_retain(self->dyn->K));
    if (inertia != 0)
        abut_replace(&self->linear, abut_add(1, self->linear, inertia, self->dyn->M, err));
    if (velocity != 0)
        abut_replace(&self->linear, abut_add(1, self->linear, velocity, self->dyn->C, err));
    abut_replace(&self->linear, abut_free_part(self->dyn->enforced, self->linear, 1, err));
}

void abut_jacobian_forget(abut_jacobian *jacobian) { abut_replace(&jacobian->factor, NULL); }

/* Evens out mirror entries that differ only by rounding. Returns whether all did. */
static bool make_symmetric(double *tangent, int32_t width) {
    bool symmetric = true;
    for (int64_t i = 0; i < width; i++)
        for (int64_t j = 0; j < i; j++) {
            double *lower = tangent + i * width + j, *upper = tangent + j * width + i;
            const double size = fabs(tangent[i * (width + 1)] * tangent[j * (width + 1)]);
            if ((*lower - *upper) * (*lower - *upper) <= 1e-24 * size)
                *lower = *upper;
            else
                symmetric = false;
        }
    return symmetric;
}

/* Lists the links that differ from the reference. Returns how many are not symmetric. */
static int32_t find_changes(abut_jacobian *self) {
    const abut_model *model = self->dyn->model;
    abut_changes *changes = &self->changes;
    int32_t lopsided = 0;
    changes->count = 0;
    for (int32_t s = 0, at = 0, component = 0; s < model->set_count; s++) {
        const int32_t width = model->sets[s].law->kind->components;
        for (int32_t link = 0; link < model->sets[s].count;
             link++, at += width * width, component += width) {
            bool differs = false;
            lopsided += !make_symmetric(self->current + at, width);
            for (int32_t k = at; k < at + width * width; k++) {
                changes->difference[k] = self->current[k] - self->reference[k];
                differs = differs || changes->difference[k] != 0;
            }
            for (int32_t i = 0, first = changes->count; differs && i < width; i++)
                changes->items[changes->count++] =
                    (abut_change){component + i, at + i * width, first, width};
        }
    }
    return lopsided;
}

static abut_matrix *with_links(const abut_jacobian *self, const abut_matrix *A,
                               const double *tangents, abut_error *err) {
    ABUT_LOCAL abut_matrix *links = abut_link_matrix(self->dyn, tangents, err);
    return abut_add(1, A, 1, links, err);
}

static void count_factorisation(abut_jacobian *self, const abut_factor *factor) {
    const double assembly = 2e4;
    self->factorisations++;
    if (factor) self->dyn->solving += assembly + factor->factor_flops;
}

/* Factorises for the present tangents, keeping of two mirror entries what they have in common. */
static void rebase(abut_jacobian *self, abut_error *err) {
    find_changes(self);
    for (int32_t c = 0; c < self->changes.count; c++) {
        const abut_change row = self->changes.items[c];
        for (int32_t j = 0; j < row.width; j++) {
            const double own = self->current[row.tangent + j];
            const double mirror =
                self->current[self->changes.items[row.first + j].tangent + c - row.first];
            const double smaller = fabs(own) < fabs(mirror) ? own : mirror;
            self->reference[row.tangent + j] = own * mirror > 0 ? smaller : 0;
        }
    }
    abut_replace(&self->factor, NULL);
    abut_replace(&self->latest, NULL);
    abut_replace(&self->factored, with_links(self, self->linear, self->reference, err));
    self->factor = abut_factorise(self->factored, err);
    if (abut_is_sparse(self->dyn->free_map)) abut_replace(&self->factored, NULL);
    count_factorisation(self, self->factor);
    abut_woodbury_reset(self->woodbury, self->factor);
}

static void solve_afresh(abut_jacobian *self, double *x, abut_error *err) {
    ABUT_LOCAL abut_matrix *J =
        self->factored ? with_links(self, self->factored, self->changes.difference, err)
                       : with_links(self, self->linear, self->current, err);
    ABUT_LOCAL abut_factor *factor = abut_lu(J, err);
    abut_solve_in_place(factor, x, 1, err);
    if (self->factored) abut_replace(&self->latest, abut_retain(factor));
    count_factorisation(self, factor);
}

/* Refines the solution that an older factor gives. Leaves x alone, and returns false, as soon as
 * that converges slowly. */
static bool solve_refined(abut_jacobian *self, double *x, abut_error *err) {
    const int32_t n = self->dyn->n;
    double *sum = self->scratch, *residual = sum + n, *step = residual + n, first = 0;
    abut_fill(n, 0, sum);
    abut_copy(n, x, residual);
    for (double before = INFINITY; abut_ok(err);) {
        abut_copy(n, residual, step);
        abut_solve_in_place(self->latest ? self->latest : self->factor, step, 1, err);
        abut_axpy(n, 1, step, sum);
        const double energy = fabs(abut_dot(n, step, residual));
        first = abut_max(first, energy);
        if (energy <= 1e-10 * first) break;
        if (!(energy < before / 5)) return false;
        before = energy;
        abut_apply(self->factored, sum, step);
        for (int32_t i = 0; i < n; i++) residual[i] = x[i] - step[i];
        abut_subtract_changes(&self->changes, sum, residual);
    }
    abut_copy(n, sum, x);
    return true;
}

static bool solve_updated(abut_jacobian *self, double *x, abut_error *err) {
    const double n = self->dyn->n, overhead = 1e5, cost = abut_woodbury_cost(self->woodbury);
    const double forming = self->factored ? 2 * n * n * self->changes.count : 0;
    if (cost >= 2 * self->factor->factor_flops + forming + overhead) return false;
    self->dyn->solving += cost;
    return abut_woodbury_solve(self->woodbury, x, err);
}

static void read_tangents(abut_jacobian *self) {
    for (int32_t k = 0; k < self->dyn->end.tangent; k++)
        self->current[k] = self->dyn->stiffness[k] + self->velocity * self->dyn->damping[k];
}

void abut_jacobian_solve(abut_jacobian *jacobian, double *x, abut_error *err) {
    abut_jacobian *self = jacobian;
    read_tangents(self);
    if (self->dyn->enforced) abut_clear_enforced(self->dyn->enforced, x);
    if (!self->factor) rebase(self, err);
    if (!abut_ok(err)) return;
    self->dyn->solving += self->factor->solve_flops;
    const bool symmetric = find_changes(self) == 0;
    const bool many = self->factored && 2 * self->changes.count > self->dyn->n;
    if (many && solve_refined(self, x, err)) return;
    if (solve_updated(self, x, err)) return;
    if (!symmetric) {
        solve_afresh(self, x, err);
        return;
    }
    rebase(self, err);
    abut_solve_in_place(self->factor, x, 1, err);
}

double abut_jacobian_rough_energy(abut_jacobian *jacobian, const double *x, abut_error *err) {
    abut_jacobian *self = jacobian;
    if (!self->factored || !self->factor || self->changes.count == 0 || self->dyn->enforced)
        return INFINITY;
    abut_copy(self->dyn->n, x, self->scratch);
    abut_solve_in_place(self->latest ? self->latest : self->factor, self->scratch, 1, err);
    return fabs(abut_dot(self->dyn->n, x, self->scratch));
}

static bool some_link_softens(const abut_jacobian *self) {
    for (int32_t c = 0; c < self->changes.count; c++) {
        const abut_change row = self->changes.items[c];
        if (self->current[row.tangent + c - row.first] < 0) return true;
    }
    return false;
}

/* A costly factor that was definite is taken to be so still, unless a link has turned negative. */
bool abut_jacobian_is_indefinite(abut_jacobian *jacobian, abut_error *err) {
    abut_jacobian *self = jacobian;
    read_tangents(self);
    find_changes(self);
    const bool trusted =
        self->factor && abut_is_cholesky(self->factor) && self->factor->factor_flops > 1e7;
    if (trusted && !some_link_softens(self)) return false;
    rebase(self, err);
    return !abut_recover(err, ABUT_SINGULAR) && abut_ok(err) && !abut_is_cholesky(self->factor);
}
