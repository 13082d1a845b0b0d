#include "solve/newton/jacobian.h"

#include "matrix/product.h"
#include "solve/system/enforced.h"

#include <lapacke.h>

enum { MOST_SLOTS = 8192 };

/* One component of a link whose tangent differs from the reference. */
typedef struct {
    int32_t component;
    int32_t tangent;      /* where its row of the link's tangent begins */
    int32_t first, width; /* the link's components, as entries of the list of changes */
} change;

struct abut_jacobian {
    const abut_dynamics *dyn;
    double velocity, inertia;
    abut_matrix *linear;
    abut_factor *factor;   /* of linear + B' reference B, which is symmetric */
    abut_factor *latest;   /* of a later Jacobian, which was not symmetric; or NULL */
    abut_matrix *factored; /* that matrix, kept if B is dense and so costly to form anew */
    double *current, *reference, *difference;
    change *changes;
    int32_t change_count;
    /* The factor's flexibility between components, each of which gets a slot when first needed. */
    int32_t slots, used, *slot_of, *component_in;
    double *flexibility, *small, *amounts, *correction;
    lapack_int *pivots;
    int64_t factorisations;
};

static void destroy(void *object) {
    const abut_jacobian *self = object;
    abut_release(self->linear);
    abut_release(self->factor);
    abut_release(self->latest);
    abut_release(self->factored);
}

abut_jacobian *abut_jacobian_new(const abut_dynamics *dyn, abut_error *err) {
    ABUT_LOCAL abut_jacobian *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    const int32_t components = dyn->end.component, slots = abut_fewer(components, MOST_SLOTS);
    *self = (abut_jacobian){.dyn = dyn, .slots = slots};
    self->current = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    self->reference = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    self->difference = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    self->changes = abut_array_in(self, components, sizeof(change), err);
    self->slot_of = abut_array_in(self, components, sizeof(int32_t), err);
    self->component_in = abut_array_in(self, slots, sizeof(int32_t), err);
    self->flexibility =
        abut_adopt(self, abut_raw_array((int64_t)slots * slots, sizeof(double), err), err);
    self->small =
        abut_adopt(self, abut_raw_array((int64_t)slots * slots, sizeof(double), err), err);
    self->amounts = abut_array_in(self, 2 * (int64_t)components, sizeof(double), err);
    self->pivots = abut_array_in(self, slots, sizeof(lapack_int), err);
    self->correction = abut_array_in(self, 3 * (int64_t)dyn->n, sizeof(double), err);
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

/* Lists the links that differ from the reference. Returns how many are not symmetric. */
static int32_t find_changes(abut_jacobian *self) {
    const abut_model *model = self->dyn->model;
    int32_t lopsided = 0;
    self->change_count = 0;
    for (int32_t s = 0, at = 0, component = 0; s < model->set_count; s++) {
        const int32_t width = model->sets[s].law->kind->components;
        for (int32_t link = 0; link < model->sets[s].count;
             link++, at += width * width, component += width) {
            bool differs = false, symmetric = true;
            for (int32_t k = at; k < at + width * width; k++) {
                self->difference[k] = self->current[k] - self->reference[k];
                differs = differs || self->difference[k] != 0;
            }
            for (int32_t i = 0, first = self->change_count; differs && i < width; i++) {
                self->changes[self->change_count++] =
                    (change){component + i, at + i * width, first, width};
                for (int32_t j = 0; j < i; j++)
                    symmetric = symmetric && self->current[at + i * width + j] ==
                                                 self->current[at + j * width + i];
            }
            lopsided += !symmetric;
        }
    }
    return lopsided;
}

static abut_matrix *with_links(const abut_jacobian *self, const abut_matrix *A,
                               const double *tangents, abut_error *err) {
    ABUT_LOCAL abut_matrix *links = abut_link_matrix(self->dyn, tangents, err);
    return abut_add(1, A, 1, links, err);
}

/* Factorises for the present tangents, less any entries that are not symmetric. */
static void rebase(abut_jacobian *self, abut_error *err) {
    find_changes(self);
    for (int32_t c = 0; c < self->change_count; c++) {
        const change row = self->changes[c];
        for (int32_t j = 0; j < row.width; j++) {
            const double own = self->current[row.tangent + j];
            const double mirror =
                self->current[self->changes[row.first + j].tangent + c - row.first];
            self->reference[row.tangent + j] = own == mirror ? own : 0;
        }
    }
    abut_replace(&self->factor, NULL);
    abut_replace(&self->latest, NULL);
    abut_replace(&self->factored, with_links(self, self->linear, self->reference, err));
    self->factor = abut_factorise(self->factored, err);
    if (abut_is_sparse(self->dyn->free_map)) abut_replace(&self->factored, NULL);
    self->factorisations++;
    self->used = 0;
    for (int32_t c = 0; c < self->dyn->end.component; c++) self->slot_of[c] = -1;
}

static void solve_afresh(abut_jacobian *self, double *x, abut_error *err) {
    ABUT_LOCAL abut_matrix *J = self->factored
                                    ? with_links(self, self->factored, self->difference, err)
                                    : with_links(self, self->linear, self->current, err);
    ABUT_LOCAL abut_factor *factor = abut_lu(J, err);
    abut_solve_in_place(factor, x, 1, err);
    if (self->factored) abut_replace(&self->latest, abut_retain(factor));
    self->factorisations++;
}

static double *flexibility(const abut_jacobian *self, int32_t a, int32_t b) {
    return self->flexibility + (int64_t)a * self->slots + b;
}

static void fill_slots(abut_jacobian *self, int32_t first, int32_t count, abut_error *err) {
    ABUT_LOCAL abut_indices *components = abut_indices_new(count, err);
    for (int32_t j = 0; components && j < count; j++)
        components->at[j] = self->component_in[first + j];
    ABUT_LOCAL abut_matrix *loads = abut_submatrix(self->dyn->free_map, NULL, components, err);
    ABUT_LOCAL abut_matrix *responses = abut_solve(self->factor, loads, err);
    for (int32_t j = 0; responses && j < count; j++)
        for (int32_t a = 0, b = first + j; a <= b; a++)
            *flexibility(self, a, b) = *flexibility(self, b, a) = abut_column_dot(
                self->dyn->free_map, self->component_in[a], abut_column(responses, j));
}

static void assign_slots(abut_jacobian *self, abut_error *err) {
    enum { BLOCK = 256 };
    int32_t filled = self->used;
    for (int32_t c = 0; c < self->change_count; c++) {
        const int32_t component = self->changes[c].component;
        if (self->slot_of[component] >= 0) continue;
        self->component_in[self->used] = component;
        self->slot_of[component] = self->used++;
    }
    for (; filled < self->used; filled += BLOCK)
        fill_slots(self, filled, abut_fewer(BLOCK, self->used - filled), err);
}

/* amounts = D B x, with D the changes. */
static void force_of_changes(const abut_jacobian *self, const double *x) {
    double *moved = self->amounts + self->change_count;
    for (int32_t c = 0; c < self->change_count; c++)
        moved[c] = abut_column_dot(self->dyn->free_map, self->changes[c].component, x);
    for (int32_t c = 0; c < self->change_count; c++) {
        const change row = self->changes[c];
        self->amounts[c] = abut_dot(row.width, self->difference + row.tangent, moved + row.first);
    }
}

/* x -= B' amounts */
static void subtract_changes(const abut_jacobian *self, double *x) {
    for (int32_t c = 0; c < self->change_count; c++)
        if (self->amounts[c] != 0)
            abut_column_axpy(self->dyn->free_map, self->changes[c].component, -self->amounts[c], x);
}

/* With D the changes and F the flexibility between them: (I + D F) y = D B x, for x as the factor
 * alone gives it. Then y is the force that the changes add. */
static void solve_for_changes(abut_jacobian *self, const double *x, abut_error *err) {
    const int32_t m = self->change_count;
    double *y = self->amounts, *moved = y + m;
    force_of_changes(self, x);
    for (int32_t j = 0; j < m; j++) {
        const double *F = flexibility(self, self->slot_of[self->changes[j].component], 0);
        for (int32_t c = 0; c < m; c++) moved[c] = F[self->slot_of[self->changes[c].component]];
        for (int32_t c = 0; c < m; c++) {
            const change row = self->changes[c];
            self->small[(int64_t)j * m + c] =
                (c == j) + abut_dot(row.width, self->difference + row.tangent, moved + row.first);
        }
    }
    LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, m, m, self->small, m, self->pivots);
    for (int32_t c = 0; c < m; c++)
        if (!(fabs(self->small[(int64_t)c * m + c]) > 1e-11))
            abut_fail(err, ABUT_SINGULAR, "the update has lost its precision");
    if (abut_ok(err))
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', m, 1, self->small, m, self->pivots, y, m);
}

/* Leaves x alone, and returns false, if the changes make the matrix nearly singular. */
static bool solve_updated(abut_jacobian *self, double *x, abut_error *err) {
    const int32_t n = self->dyn->n;
    if (self->change_count > 0) {
        assign_slots(self, err);
        abut_copy(n, x, self->correction);
        abut_solve_in_place(self->factor, self->correction, 1, err);
        if (abut_ok(err)) solve_for_changes(self, self->correction, err);
        if (abut_recover(err, ABUT_SINGULAR)) return false;
    }
    subtract_changes(self, x);
    abut_solve_in_place(self->factor, x, 1, err);
    return true;
}

/* Refines the solution that an older factor gives. Leaves x alone, and returns false, as soon as
 * that converges slowly. */
static bool solve_refined(abut_jacobian *self, double *x, abut_error *err) {
    const int32_t n = self->dyn->n;
    double *sum = self->correction, *residual = sum + n, *step = residual + n, first = 0;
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
        force_of_changes(self, sum);
        subtract_changes(self, residual);
    }
    abut_copy(n, sum, x);
    return true;
}

/* A new slot is discounted, since it will serve later iterations too. */
static bool update_pays(const abut_jacobian *self) {
    const double m = self->change_count, n = self->dyn->n, later_uses = 8, overhead = 1e5;
    int32_t fresh = 0;
    for (int32_t c = 0; c < self->change_count; c++)
        fresh += self->slot_of[self->changes[c].component] < 0;
    const double forming = self->factored ? 2 * n * n * m : 0;
    return self->used + fresh <= self->slots &&
           fresh * self->factor->solve_flops / later_uses + m * m * (2 * m / 3 + 50) <
               2 * self->factor->factor_flops + forming + overhead;
}

void abut_jacobian_solve(abut_jacobian *jacobian, double *x, abut_error *err) {
    abut_jacobian *self = jacobian;
    for (int32_t k = 0; k < self->dyn->end.tangent; k++)
        self->current[k] = self->dyn->stiffness[k] + self->velocity * self->dyn->damping[k];
    if (self->dyn->enforced) abut_clear_enforced(self->dyn->enforced, x);
    if (!self->factor) rebase(self, err);
    if (!abut_ok(err)) return;
    const bool symmetric = find_changes(self) == 0;
    const bool many = self->factored && 2 * self->change_count > self->dyn->n;
    if (many && solve_refined(self, x, err)) return;
    if (update_pays(self) && solve_updated(self, x, err)) return;
    if (!symmetric) {
        solve_afresh(self, x, err);
        return;
    }
    rebase(self, err);
    abut_solve_in_place(self->factor, x, 1, err);
}
