#include "solve/newton/woodbury.h"

#include "matrix/product.h"

#include <lapacke.h>

enum { MOST_SLOTS = 8192, FEWEST_SLOTS = 32 };

/* The factor's flexibility is kept between components, each of which gets a slot when first needed.
 */
struct abut_woodbury {
    const abut_changes *changes;
    abut_factor *factor;
    int32_t slots, used, *slot_of, *component_in;
    double *flexibility, *small; /* slots^2 each */
    double *correction;
    int32_t *unknowns, *unknown_slots; /* the changes that add a force */
    lapack_int *pivots;
};

static void destroy(void *object) {
    const abut_woodbury *self = object;
    abut_release(self->flexibility);
    abut_release(self->small);
}

abut_woodbury *abut_woodbury_new(const abut_changes *changes, abut_error *err) {
    ABUT_LOCAL abut_woodbury *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    self->changes = changes;
    self->slot_of = abut_array_in(self, changes->map->cols, sizeof(int32_t), err);
    self->component_in = abut_array_in(self, changes->map->cols, sizeof(int32_t), err);
    self->unknowns = abut_array_in(self, changes->map->cols, sizeof(int32_t), err);
    self->unknown_slots = abut_array_in(self, changes->map->cols, sizeof(int32_t), err);
    self->pivots = abut_array_in(self, changes->map->cols, sizeof(lapack_int), err);
    self->correction = abut_array_in(self, changes->map->rows, sizeof(double), err);
    return abut_deliver(self, err);
}

void abut_woodbury_reset(abut_woodbury *self, abut_factor *factor) {
    self->factor = factor;
    self->used = 0;
    for (int32_t c = 0; c < self->changes->map->cols; c++) self->slot_of[c] = -1;
}

static double *flexibility(const abut_woodbury *self, int32_t a, int32_t b) {
    return self->flexibility + (int64_t)a * self->slots + b;
}

static int32_t fresh_components(const abut_woodbury *self) {
    int32_t fresh = 0;
    for (int32_t c = 0; c < self->changes->count; c++)
        fresh += self->slot_of[self->changes->items[c].component] < 0;
    return fresh;
}

static void make_room(abut_woodbury *self, int32_t needed, abut_error *err) {
    if (needed <= self->slots) return;
    const int32_t most = abut_fewer(MOST_SLOTS, self->changes->map->cols);
    const int64_t slots = abut_fewer(most, needed + needed / 2 + FEWEST_SLOTS);
    abut_replace(&self->small, NULL);
    self->small = abut_raw_array(slots * slots, sizeof(double), err);
    double *larger = abut_raw_array(slots * slots, sizeof(double), err);
    if (!larger) return;
    for (int32_t a = 0; a < self->used; a++)
        abut_copy(self->used, flexibility(self, a, 0), larger + a * slots);
    abut_replace(&self->flexibility, larger);
    self->slots = (int32_t)slots;
}

static void fill_slots(abut_woodbury *self, int32_t first, int32_t count, abut_error *err) {
    const abut_matrix *map = self->changes->map;
    ABUT_LOCAL abut_indices *components = abut_indices_new(count, err);
    for (int32_t j = 0; components && j < count; j++)
        components->at[j] = self->component_in[first + j];
    ABUT_LOCAL abut_matrix *loads = abut_submatrix(map, NULL, components, err);
    ABUT_LOCAL abut_matrix *responses = abut_solve(self->factor, loads, err);
    for (int32_t j = 0; responses && j < count; j++)
        for (int32_t a = 0, b = first + j; a <= b; a++)
            *flexibility(self, a, b) = *flexibility(self, b, a) =
                abut_column_dot(map, self->component_in[a], abut_column(responses, j));
}

static void assign_slots(abut_woodbury *self, abut_error *err) {
    enum { BLOCK = 256 };
    int32_t filled = self->used;
    make_room(self, self->used + fresh_components(self), err);
    for (int32_t c = 0; c < self->changes->count && abut_ok(err); c++) {
        const int32_t component = self->changes->items[c].component;
        if (self->slot_of[component] >= 0) continue;
        self->component_in[self->used] = component;
        self->slot_of[component] = self->used++;
    }
    for (; filled < self->used; filled += BLOCK)
        fill_slots(self, filled, abut_fewer(BLOCK, self->used - filled), err);
}

void abut_find_amounts(const abut_changes *changes) {
    const double *moved = abut_moved_by(changes);
    for (int32_t c = 0; c < changes->count; c++) {
        const abut_change row = changes->items[c];
        const double *D = changes->difference + row.tangent, *own = moved + row.first;
        changes->amounts[c] = row.width == 3 ? abut_dot(3, D, own) : abut_dot(row.width, D, own);
    }
}

static void force_of_changes(const abut_changes *changes, const double *x) {
    double *moved = abut_moved_by(changes);
    for (int32_t c = 0; c < changes->count; c++)
        moved[c] = abut_column_dot(changes->map, changes->items[c].component, x);
    abut_find_amounts(changes);
}

/* x -= B' amounts */
static void subtract_amounts(const abut_changes *changes, double *x) {
    for (int32_t c = 0; c < changes->count; c++)
        if (changes->amounts[c] != 0)
            abut_column_axpy(changes->map, changes->items[c].component, -changes->amounts[c], x);
}

/* A change whose row of D is zero, as is the normal force of a link that slips, adds no force. */
static int32_t list_unknowns(const abut_woodbury *self) {
    const abut_changes *changes = self->changes;
    int32_t count = 0;
    for (int32_t c = 0; c < changes->count; c++) {
        const abut_change row = changes->items[c];
        if (abut_largest(row.width, changes->difference + row.tangent) == 0) continue;
        self->unknown_slots[count] = self->slot_of[row.component];
        self->unknowns[count++] = c;
    }
    return count;
}

/* The transpose of I + D F, so that each column is a sum of rows of F. */
static void form_small(const abut_woodbury *self, int32_t m) {
    const abut_changes *changes = self->changes;
    for (int32_t j = 0; j < m; j++) {
        const abut_change row = changes->items[self->unknowns[j]];
        double *restrict column = self->small + (int64_t)j * m;
        abut_fill(m, 0, column);
        column[j] = 1;
        for (int32_t k = 0; k < row.width; k++) {
            const double d = changes->difference[row.tangent + k];
            const double *F =
                flexibility(self, self->slot_of[changes->items[row.first + k].component], 0);
            for (int32_t c = 0; d != 0 && c < m; c++) column[c] += d * F[self->unknown_slots[c]];
        }
    }
}

/* With F the flexibility between the changes: (I + D F) y = D B x, for x as the factor alone gives
 * it. Then y is the force that the changes add. */
static void solve_for_changes(abut_woodbury *self, const double *x, abut_error *err) {
    const abut_changes *changes = self->changes;
    const int32_t m = list_unknowns(self);
    double *y = changes->amounts + changes->count;
    force_of_changes(changes, x);
    for (int32_t c = 0; c < m; c++) y[c] = changes->amounts[self->unknowns[c]];
    form_small(self, m);
    LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, m, m, self->small, m, self->pivots);
    for (int32_t c = 0; c < m; c++)
        if (!(fabs(self->small[(int64_t)c * m + c]) > 1e-11))
            abut_fail(err, ABUT_SINGULAR, "the update has lost its precision");
    if (!abut_ok(err)) return;
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'T', m, 1, self->small, m, self->pivots, y, m);
    for (int32_t c = 0; c < m; c++) changes->amounts[self->unknowns[c]] = y[c];
}

bool abut_woodbury_solve(abut_woodbury *self, double *x, abut_error *err) {
    if (self->changes->count > 0) {
        assign_slots(self, err);
        abut_copy(self->factor->size, x, self->correction);
        abut_solve_in_place(self->factor, self->correction, 1, err);
        if (abut_ok(err)) solve_for_changes(self, self->correction, err);
        if (abut_recover(err, ABUT_SINGULAR)) return false;
    }
    subtract_amounts(self->changes, x);
    abut_solve_in_place(self->factor, x, 1, err);
    return true;
}

/* A new slot is discounted, since it will serve later iterations too. */
double abut_woodbury_cost(const abut_woodbury *self) {
    const double m = self->changes->count, later_uses = 8;
    const int32_t fresh = fresh_components(self);
    if (self->used + fresh > MOST_SLOTS) return INFINITY;
    return fresh * self->factor->solve_flops / later_uses + m * m * (2 * m / 3 + 50);
}
