#include "solve/newton/jacobian.h"

#include "matrix/factor_methods.h"
#include "matrix/product.h"
#include "solve/newton/krylov.h"
#include "solve/system/enforced.h"

enum {
    MOST_INVERTED = 300, /* DOFs, up to which an inverse is faster than two triangular solves */
    FEW_CHANGES = 12     /* components, for which Woodbury's identity is faster than iterating */
};

struct abut_jacobian {
    abut_dynamics *dyn;
    double velocity, inertia;
    abut_matrix *linear;
    abut_factor *factor; /* of linear + B' reference B, which is symmetric */
    double *current, *reference;
    abut_changes changes; /* from the reference */
    abut_woodbury *woodbury;
    abut_krylov_update *krylov; /* if B is dense; or NULL */
    double iterating;           /* the operations that it has taken with this factor */
    double *scratch;
    int64_t factorisations;
};

static void destroy(void *object) {
    const abut_jacobian *self = object;
    abut_release(self->linear);
    abut_release(self->factor);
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
    if (!abut_is_sparse(dyn->free_map))
        self->krylov = abut_adopt(self, abut_krylov_update_new(&self->changes, err), err);
    self->scratch = abut_array_in(self, dyn->n, sizeof(double), err);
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
static ABUT_INLINE bool make_symmetric(double *tangent, int32_t width) {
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

/* Lists the links of one set that differ from the reference. Returns how many are not symmetric. */
static ABUT_INLINE int32_t find_in_set(abut_jacobian *self, int32_t set, int32_t width) {
    const abut_set_offsets place = self->dyn->offsets[set];
    const int32_t links = self->dyn->model->sets[set].count;
    double *restrict current = self->current, *restrict difference = self->changes.difference;
    const double *restrict reference = self->reference;
    int32_t lopsided = 0, count = self->changes.count;
    for (int32_t link = 0, at = place.tangent; link < links; link++, at += width * width) {
        double size = 0;
        lopsided += !make_symmetric(current + at, width);
        for (int32_t k = at; k < at + width * width; k++) {
            difference[k] = current[k] - reference[k];
            size += fabs(difference[k]);
        }
        for (int32_t i = 0, first = count; size != 0 && i < width; i++)
            self->changes.items[count++] =
                (abut_change){place.component + link * width + i, at + i * width, first, width};
    }
    self->changes.count = count;
    return lopsided;
}

/* The same for every set. The common widths are compiled apart, as each iteration does this. */
static int32_t find_changes(abut_jacobian *self) {
    const abut_model *model = self->dyn->model;
    int32_t lopsided = 0;
    self->changes.count = 0;
    for (int32_t s = 0; s < model->set_count; s++) {
        const int32_t width = model->sets[s].law->kind->components;
        lopsided += width == 1   ? find_in_set(self, s, 1)
                    : width == 3 ? find_in_set(self, s, 3)
                                 : find_in_set(self, s, width);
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
    ABUT_LOCAL abut_matrix *J = with_links(self, self->linear, self->reference, err);
    self->factor = abut_factorise(J, err);
    count_factorisation(self, self->factor);
    if (self->krylov && self->inertia != 0 && self->dyn->n <= MOST_INVERTED)
        abut_replace(&self->factor, abut_for_many_solves(self->factor, err));
    abut_woodbury_reset(self->woodbury, self->factor);
    if (self->krylov && abut_ok(err)) abut_krylov_update_reset(self->krylov, J, self->factor);
    self->iterating = 0;
}

static void solve_afresh(abut_jacobian *self, double *x, abut_error *err) {
    ABUT_LOCAL abut_matrix *J = with_links(self, self->linear, self->current, err);
    ABUT_LOCAL abut_factor *factor = abut_lu(J, err);
    abut_solve_in_place(factor, x, 1, err);
    count_factorisation(self, factor);
}

/* The operations to form the Jacobian anew and factorise it. */
static double cost_afresh(const abut_jacobian *self) {
    const double n = self->dyn->n, overhead = 1e5;
    const double forming = self->krylov ? 2 * n * n * self->dyn->end.component : 0;
    return 2 * self->factor->factor_flops + forming + overhead;
}

static bool solve_iterated(abut_jacobian *self, double *x, double precision, abut_error *err) {
    const double cost = abut_krylov_update_solve(self->krylov, x, precision, err);
    self->iterating += cost;
    if (isfinite(cost)) self->dyn->solving += cost;
    return isfinite(cost);
}

static bool solve_updated(abut_jacobian *self, double *x, abut_error *err) {
    const double cost = abut_woodbury_cost(self->woodbury);
    if (cost >= cost_afresh(self)) return false;
    self->dyn->solving += cost;
    return abut_woodbury_solve(self->woodbury, x, err);
}

static void read_tangents(abut_jacobian *self) {
    const int32_t size = self->dyn->end.tangent;
    abut_copy(size, self->dyn->stiffness, self->current);
    abut_axpy(size, self->velocity, self->dyn->damping, self->current);
}

void abut_jacobian_solve_to(abut_jacobian *jacobian, double *x, double precision, abut_error *err) {
    abut_jacobian *self = jacobian;
    read_tangents(self);
    if (self->dyn->enforced) abut_clear_enforced(self->dyn->enforced, x);
    /* A new factor shortens the iterations only in part, so it waits until they cost double. */
    if (!self->factor || self->iterating > 2 * cost_afresh(self)) rebase(self, err);
    if (!abut_ok(err)) return;
    self->dyn->solving += self->factor->solve_flops;
    const bool symmetric = find_changes(self) == 0;
    const bool many = self->krylov && self->changes.count > FEW_CHANGES;
    if (many && solve_iterated(self, x, precision, err)) return;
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
    if (!self->krylov || !self->factor || self->dyn->enforced) return INFINITY;
    abut_copy(self->dyn->n, x, self->scratch);
    abut_solve_in_place(self->factor, self->scratch, 1, err);
    return fabs(abut_any_dot(self->dyn->n, x, self->scratch));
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
