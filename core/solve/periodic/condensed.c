/* The Jacobian is Z + B' E B, with a border. Z is the linear part, which keeps the harmonics apart,
 * and E holds the tangents of the active links. With G = B Z^-1 B', only I + G E need be factored.
 *
 * To factor Z at every harmonic of every frequency would cost more than that. So it is replaced by
 *
 *     Z^-1 ~ S^-1 + sum shape (1 / z - 1 / s) shape',
 *
 * over the nearby modes, where z and s are a mode's own Z and S. This gives a preconditioner, with
 * which GMRES solves the true equations in a few steps. It is kept until the further steps that its
 * age causes have cost as much as a new one would. */
#include "matrix/gmres.h"
#include "matrix/product.h"
#include "solve/periodic/inverse.h"

#include <cblas.h>

enum { MOST_UNKNOWNS = 12000, BATCH = 64 };

/* No mode is taken to be nearer to resonance than this, as a nonlinear mode starts exactly there.
 */
static const double DETUNING = 1e-7;

typedef struct {
    abut_inverse base;
    abut_equations *eq;
    const abut_modes *modes;
    const abut_matrix *reach; /* shapes' B' */
    double *viscosity;        /* each mode's own C */
    double complex *gains;    /* 1 / z - 1 / s, for each mode at each harmonic from 0 */
    double *modal;            /* a series of the modes */
    double **compliance; /* the columns of B S^-1 B', for the components that have been active */

    abut_loops *loops; /* E, when it was factored */
    abut_indices *active;
    int32_t sign;        /* of the determinant of A; 0 if A is out of date */
    int32_t fresh_steps; /* that GMRES took when it was new; 0 until then */
    double wasted;       /* operations on further steps since */
    double *A;           /* I + G E, with each term's components together */
    lapack_int *pivots;
    double *unknowns, *copy;

    double *border; /* the scalars' columns, solved for */
    double corner[ABUT_SCALARS * ABUT_SCALARS];
    lapack_int corner_pivots[ABUT_SCALARS];
} condensed;

static void destroy(void *object) {
    abut_release(((condensed *)object)->active);
    abut_release(((condensed *)object)->A);
    abut_release(((condensed *)object)->loops);
}

static int32_t count_modes(const condensed *self) { return self->modes->shapes->cols; }

static void find_gains(const condensed *self) {
    const abut_equations *eq = self->eq;
    const double w = eq->typical, least = DETUNING * eq->omega * eq->omega;
    for (int32_t h = 0; h <= eq->options.harmonics; h++)
        for (int32_t j = 0; j < count_modes(self); j++) {
            const double own = self->modes->omega->values[j], c = self->viscosity[j];
            const double omega = h * eq->omega, tether = h == 0 ? abut_tether(eq->omega) : 0;
            const double complex z =
                abut_complex(own * own + tether - omega * omega, omega * (c - eq->decay));
            self->gains[h * count_modes(self) + j] =
                1 / (cabs(z) < least ? least : z) - 1 / (own * own + w * c + w * w);
        }
}

/* x = Z^-1 x. */
static void yield(const condensed *self, double *x, abut_error *err) {
    const abut_equations *eq = self->eq;
    const int64_t count = count_modes(self);
    abut_gather_each(self->modes->shapes, eq->terms, x, self->modal);
    for (int64_t j = 0; j < count; j++) self->modal[j] *= creal(self->gains[j]);
    for (int64_t h = 1; h <= eq->options.harmonics; h++)
        for (int64_t j = 0; j < count; j++) {
            double *a = self->modal + (2 * h - 1) * count + j, *b = a + count;
            const double complex moved = self->gains[h * count + j] * abut_complex(*a, -*b);
            *a = creal(moved);
            *b = -cimag(moved);
        }
    abut_solve_in_place(eq->flexibility, x, eq->terms, err);
    abut_scatter_each(self->modes->shapes, 1, eq->terms, self->modal, x);
}

static void add_compliances(condensed *self, int32_t count, const int32_t *components,
                            abut_error *err) {
    const abut_matrix *map = self->eq->map;
    ABUT_LOCAL abut_matrix *moved = abut_dense(map->rows, count, err);
    double *columns = abut_array_in(self, (int64_t)map->cols * count, sizeof *columns, err);
    if (!abut_ok(err)) return;
    for (int32_t k = 0; k < count; k++) {
        abut_column_axpy(map, components[k], 1, abut_column(moved, k));
        self->compliance[components[k]] = columns + (int64_t)k * map->cols;
    }
    abut_solve_in_place(self->eq->flexibility, moved->values, count, err);
    abut_gather_each(map, count, moved->values, columns);
}

static void complete_compliances(condensed *self, abut_error *err) {
    int32_t missing[BATCH], count = 0;
    for (int32_t k = 0; k < self->active->count; k++) {
        if (!self->compliance[self->active->at[k]]) missing[count++] = self->active->at[k];
        if (count == BATCH || (count > 0 && k + 1 == self->active->count)) {
            add_compliances(self, count, missing, err);
            count = 0;
        }
    }
}

/* The real and imaginary parts of G at one harmonic, side by side. `reach` is the active links'. */
static abut_matrix *receptance(const condensed *self, const abut_matrix *reach, int32_t harmonic,
                               abut_error *err) {
    const int32_t m = self->active->count, count = count_modes(self), *active = self->active->at;
    const double complex *gains = self->gains + (int64_t)harmonic * count;
    ABUT_LOCAL abut_matrix *scaled = abut_dense(count, 2 * m, err);
    for (int32_t b = 0; scaled && b < m; b++)
        for (int32_t j = 0; j < count; j++) {
            abut_column(scaled, b)[j] = creal(gains[j]) * abut_column(reach, b)[j];
            abut_column(scaled, m + b)[j] = cimag(gains[j]) * abut_column(reach, b)[j];
        }
    abut_matrix *G = abut_inner(reach, scaled, err);
    for (int32_t b = 0; G && b < m; b++)
        for (int32_t a = 0; a < m; a++)
            abut_column(G, b)[a] += self->compliance[active[b]][active[a]];
    return G;
}

/* One harmonic's rows of G E, in the columns of a link whose components begin at `first`. */
static void add_link(const condensed *self, const abut_matrix *G, int64_t h, const abut_loop *link,
                     int32_t first) {
    const int32_t m = self->active->count;
    const int64_t terms = self->eq->terms, size = link->width * terms;
    for (int64_t col = 0; col < size; col++) {
        double *column = self->A + (col % terms * m + first + col / terms) * m * terms;
        double *sines = column + 2 * h * m;
        for (int32_t c = 0; c < link->width; c++) {
            const double *force = link->tangent + col * size + c * terms + 2 * h;
            const double *real = abut_column(G, first + c), *imaginary = real + (int64_t)m * m;
            abut_long_axpy(m, force[0], real, sines);
            if (h == 0) continue;
            abut_long_axpy(m, -force[-1], imaginary, sines);
            abut_long_axpy(m, force[-1], real, sines - m);
            abut_long_axpy(m, force[0], imaginary, sines - m);
        }
    }
}

static int32_t factor_links(condensed *self, abut_error *err) {
    const abut_equations *eq = self->eq;
    const int64_t size = (int64_t)self->active->count * eq->terms;
    if (size > MOST_UNKNOWNS)
        abut_fail(err, ABUT_NO_MEMORY,
                  "%d components of links are nonlinear, which with %d harmonics makes over %d "
                  "unknowns. Reduce the model with an interface basis, or take fewer harmonics",
                  self->active->count, eq->options.harmonics, MOST_UNKNOWNS);
    abut_replace(&self->A, NULL);
    self->A = abut_array(size * size, sizeof(double), err);
    complete_compliances(self, err);
    ABUT_LOCAL abut_matrix *reach = abut_submatrix(self->reach, NULL, self->active, err);
    for (int32_t h = 0; h <= eq->options.harmonics && abut_ok(err); h++) {
        ABUT_LOCAL abut_matrix *G = receptance(self, reach, h, err);
        for (int32_t i = 0, first = 0; G && i < eq->loops->count; i++) {
            const abut_loop *link = &eq->loops->each[i];
            if (!link->active) continue;
            add_link(self, G, h, link, first);
            first += link->width;
        }
    }
    if (!abut_ok(err)) return 0;
    for (int64_t i = 0; i < size; i++) self->A[i * (size + 1)] += 1;
    return abut_signed_lu((int32_t)size, self->A, self->pivots);
}

/* x = (Z + B' E B)^-1 x, for a series. */
static void solve_series(const condensed *self, double *x, abut_error *err) {
    const abut_equations *eq = self->eq;
    const int64_t m = self->active->count, components = eq->map->cols, terms = eq->terms;
    double *deformation = eq->link_scratch, *excess = deformation + components * terms;
    if (m > 0) {
        abut_copy(eq->series, x, self->copy);
        yield(self, self->copy, err);
        abut_gather_each(eq->map, eq->terms, self->copy, deformation);
        for (int64_t k = 0; k < m * terms; k++)
            self->unknowns[k] = deformation[k / m * components + self->active->at[k % m]];
        abut_solve_lu((int32_t)(m * terms), self->A, self->pivots, self->unknowns);
        for (int64_t k = 0; k < m * terms; k++)
            deformation[k / m * components + self->active->at[k % m]] = self->unknowns[k];
        abut_apply_loops(self->loops, deformation, excess);
        abut_scatter_each(eq->map, -1, eq->terms, excess, x);
    }
    yield(self, x, err);
}

static int32_t factor_border(condensed *self, abut_error *err) {
    const abut_equations *eq = self->eq;
    const int64_t series = eq->series;
    abut_copy(ABUT_SCALARS * series, eq->columns, self->border);
    for (int64_t j = 0; j < ABUT_SCALARS; j++) {
        double *column = self->border + j * series;
        if (abut_largest(series, column) > 0) solve_series(self, column, err);
        for (int64_t i = 0; i < ABUT_SCALARS; i++) {
            const double *row = eq->rows + i * eq->size;
            self->corner[j * ABUT_SCALARS + i] =
                row[series + j] - abut_long_dot(eq->series, row, column);
        }
    }
    return abut_signed_lu(ABUT_SCALARS, self->corner, self->corner_pivots);
}

static double cost_of_factor(const condensed *self) {
    double components = 0;
    for (int32_t i = 0; i < self->eq->loops->count; i++)
        if (self->eq->loops->each[i].active) components += self->eq->loops->each[i].width;
    return 2 * pow(components * self->eq->terms, 3) / 3;
}

/* Its products wait on memory, and so count for more. */
static double cost_of_step(const condensed *self) {
    const abut_equations *eq = self->eq;
    const double entries = (double)(abut_stored(eq->K) + abut_stored(eq->M) + abut_stored(eq->C) +
                                    4 * abut_stored(eq->map)) +
                           eq->flexibility->solve_flops;
    return 4 * eq->terms * entries + 20 * pow((double)self->active->count * eq->terms, 2);
}

static int32_t factor(abut_inverse *inverse, abut_error *err) {
    condensed *self = (condensed *)inverse;
    if (self->sign == 0 || self->wasted + 2 * cost_of_step(self) >= cost_of_factor(self)) {
        self->sign = self->fresh_steps = 0;
        self->wasted = 0;
        abut_replace(&self->active, abut_active_components(self->eq->loops, err));
        abut_replace(&self->loops, abut_copy_tangents(self->eq->loops, err));
        if (!abut_ok(err)) return 0;
        find_gains(self);
        self->sign = factor_links(self, err);
    }
    return self->sign == 0 ? 0 : self->sign * factor_border(self, err);
}

static void precondition(const condensed *self, double *x, abut_error *err) {
    const abut_equations *eq = self->eq;
    double *scalars = x + eq->series;
    solve_series(self, x, err);
    for (int64_t k = 0; k < ABUT_SCALARS; k++)
        scalars[k] -= abut_long_dot(eq->series, eq->rows + k * eq->size, x);
    abut_solve_lu(ABUT_SCALARS, self->corner, self->corner_pivots, scalars);
    for (int64_t k = 0; k < ABUT_SCALARS; k++)
        abut_long_axpy(eq->series, -scalars[k], self->border + k * eq->series, x);
}

static void apply(void *context, const double *x, double *y, abut_error *err) {
    const condensed *self = context;
    abut_apply_jacobian(self->eq, x, y);
    precondition(self, y, err);
}

static void solve(abut_inverse *inverse, const double *weights, double *x, abut_error *err) {
    condensed *self = (condensed *)inverse;
    if (!abut_ok(err)) return;
    precondition(self, x, err);
    const int32_t steps =
        abut_gmres((abut_krylov){self->eq->size, apply, self, weights, 1e-3}, x, err);
    if (self->fresh_steps == 0) self->fresh_steps = steps;
    self->wasted += abut_more(steps - self->fresh_steps, 0) * cost_of_step(self);
    if (steps == ABUT_GMRES_STEPS) self->wasted = INFINITY;
}

abut_inverse *abut_condensed_inverse(abut_equations *eq, abut_error *err) {
    const abut_modes *modes = abut_nearby_modes(eq, err);
    ABUT_LOCAL condensed *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    *self = (condensed){{factor, solve}, eq, modes};
    const int64_t count = count_modes(self), unknowns = (int64_t)eq->map->cols * eq->terms;
    self->reach = abut_adopt(self, abut_inner(modes->shapes, eq->map, err), err);
    self->viscosity = abut_array_in(self, count, sizeof(double), err);
    self->gains = abut_array_in(self, count * eq->terms, sizeof *self->gains, err);
    self->modal = abut_array_in(self, count * eq->terms, sizeof(double), err);
    self->compliance = abut_array_in(self, eq->map->cols, sizeof(double *), err);
    self->pivots = abut_array_in(self, unknowns, sizeof *self->pivots, err);
    self->unknowns = abut_array_in(self, unknowns, sizeof(double), err);
    self->copy = abut_array_in(self, eq->series, sizeof(double), err);
    self->border = abut_array_in(self, ABUT_SCALARS * (int64_t)eq->series, sizeof(double), err);
    for (int32_t j = 0; j < count && abut_ok(err); j++)
        self->viscosity[j] = abut_quadratic(eq->C, abut_column(modes->shapes, j), self->copy);
    return abut_deliver(self, err);
}
