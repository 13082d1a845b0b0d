#include "solve/periodic/balance.h"

#include "matrix/product.h"

#include <cblas.h>

void abut_gather_each(const abut_matrix *A, int32_t count, const double *X, double *Y) {
    if (abut_is_sparse(A) || abut_stored(A) == 0)
        for (int64_t j = 0; j < count; j++) abut_gather(A, X + j * A->rows, Y + j * A->cols);
    else
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, A->cols, count, A->rows, 1, A->values,
                    A->rows, X, A->rows, 0, Y, A->cols);
}

void abut_scatter_each(const abut_matrix *A, double alpha, int32_t count, const double *X,
                       double *Y) {
    if (abut_is_sparse(A))
        for (int64_t j = 0; j < count; j++)
            abut_scatter(A, alpha, X + j * A->cols, Y + j * A->rows);
    else if (abut_stored(A) > 0)
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, A->rows, count, A->cols, alpha,
                    A->values, A->rows, X, A->cols, 1, Y, A->rows);
}

static const abut_matrix *with_links(abut_equations *eq, const abut_dynamics *dyn,
                                     const abut_matrix *A, const double *tangents,
                                     abut_error *err) {
    ABUT_LOCAL abut_matrix *links = abut_link_matrix(dyn, tangents, err);
    ABUT_LOCAL abut_matrix *sum = abut_add(1, A, 1, links, err);
    return abut_adopt(eq, abut_compact(sum, err), err);
}

static void choose_measure(abut_equations *eq, abut_error *err) {
    const double omega = eq->typical = sqrt(eq->options.from * eq->options.to);
    ABUT_LOCAL abut_matrix *damped = abut_add(1, eq->K, omega, eq->C, err);
    eq->S = abut_adopt(eq, abut_add(1, damped, omega * omega, eq->M, err), err);
    if (!abut_ok(err)) return;
    eq->flexibility = abut_adopt(eq, abut_cholesky(eq->S, err), err);
    if (abut_recover(err, ABUT_SINGULAR))
        abut_fail(err, ABUT_INVALID,
                  "at rest, DOF %d is unstable, or has no mass and nothing to hold it",
                  err->index + 1);
}

double abut_carried(const abut_equations *eq, const abut_output *output, int32_t column) {
    const abut_matrix *ground = eq->options.ground;
    double sum = 0;
    for (int32_t d = 0; ground && output->quantity == ABUT_ACCELERATION && d < ground->rows; d++)
        sum += abut_get(output->carried, column, d) * ground->values[d];
    return sum;
}

static void choose_control(abut_equations *eq, abut_error *err) {
    double *weights = abut_array_in(eq, eq->n, sizeof *weights, err);
    if (!weights) return;
    eq->control.weights = weights;
    if (eq->options.shape) abut_apply(eq->M, eq->options.shape->values, weights);
    if (eq->options.control < 0) return;
    const abut_output *output = &eq->model->outputs[eq->options.control];
    if (!abut_require(output->quantity != ABUT_FORCE && output->port.columns->cols == 1, err,
                      "output '%s' cannot be controlled: it must be one displacement, velocity or "
                      "acceleration",
                      output->port.name))
        return;
    abut_column_axpy(output->port.columns, 0, 1, weights);
    eq->control.order = (int32_t)output->quantity;
    eq->control.direct = -abut_carried(eq, output, 0);
}

static void sum_loads(abut_equations *eq, abut_error *err) {
    double *load = abut_array_in(eq, eq->n, sizeof *load, err);
    if (!load) return;
    eq->load = load;
    if (eq->options.load) abut_column_axpy(eq->options.load, 0, 1, load);
    if (eq->options.ground) abut_scatter(eq->model->shaking, 1, eq->options.ground->values, load);
    (void)abut_require(eq->options.shape || abut_largest(eq->n, load) > 0, err,
                       "the load is zero, so nothing moves");
}

static void make_room(abut_equations *eq, abut_error *err) {
    const int64_t size = eq->size, links = (int64_t)eq->map->cols * eq->terms;
    double **points[] = {&eq->plane, &eq->residual, &eq->inertial, &eq->viscous};
    for (int32_t k = 0; k < ABUT_COUNT(points); k++)
        *points[k] = abut_array_in(eq, size, sizeof(double), err);
    eq->columns = abut_array_in(eq, ABUT_SCALARS * size, sizeof(double), err);
    eq->rows = abut_array_in(eq, ABUT_SCALARS * size, sizeof(double), err);
    eq->scratch = abut_array_in(eq, 3 * size, sizeof(double), err);
    eq->link_scratch = abut_array_in(eq, 2 * links, sizeof(double), err);
}

abut_equations *abut_equations_new(const abut_model *model, abut_periodic_options options,
                                   abut_error *err) {
    const int32_t n = model->size, terms = 2 * options.harmonics + 1;
    if (!abut_require((double)n * terms < 1e9, err, "%d harmonics of %d DOFs are too many",
                      options.harmonics, n))
        return NULL;
    ABUT_LOCAL abut_equations *eq = abut_new(sizeof *eq, NULL, err);
    abut_dynamics *dyn = abut_adopt(eq, abut_dynamics_new(model, 0, NULL, err), err);
    if (!abut_ok(err)) return NULL;
    *eq = (abut_equations){options, dyn->model, n, terms, n * terms, n * terms + ABUT_SCALARS};
    const abut_matrix *given[] = {options.load, options.ground, options.shape};
    for (int32_t k = 0; k < ABUT_COUNT(given); k++)
        if (given[k]) abut_adopt(eq, abut_retain(given[k]), err);
    eq->loops = abut_adopt(eq, abut_loops_new(dyn, options.harmonics, options.samples, err), err);
    eq->fine_loops = eq->loops;
    if (options.stability && options.samples < ABUT_STABILITY_SAMPLES)
        eq->fine_loops = abut_adopt(
            eq, abut_loops_new(dyn, options.harmonics, ABUT_STABILITY_SAMPLES, err), err);
    eq->map = dyn->map;
    eq->M = dyn->M;
    eq->C = with_links(eq, dyn, dyn->C, dyn->damping, err);
    eq->K = with_links(eq, dyn, dyn->K, dyn->stiffness, err);
    choose_measure(eq, err);
    choose_control(eq, err);
    sum_loads(eq, err);
    make_room(eq, err);
    return abut_deliver(eq, err);
}

const abut_modes *abut_nearby_modes(abut_equations *eq, abut_error *err) {
    const double highest = abut_max(eq->options.from, eq->options.to);
    const abut_mode_request request = {.below = 2 * (eq->options.harmonics + 1) * highest};
    if (!eq->modes) eq->modes = abut_adopt(eq, abut_eigs(eq->K, eq->M, request, err), err);
    return eq->modes;
}

/* y += (first d/dt + second d^2/dt^2) x, for a series x of unit frequency. */
static void add_derivatives(const abut_equations *eq, double first, double second, const double *x,
                            double *y) {
    const int64_t n = eq->n;
    for (int64_t h = 1; 2 * h < eq->terms; h++) {
        const double turn = first * (double)h, keep = -second * (double)(h * h);
        for (int64_t c = (2 * h - 1) * n, s = c + n; c < 2 * h * n; c++, s++) {
            y[c] += keep * x[c] + turn * x[s];
            y[s] += keep * x[s] - turn * x[c];
        }
    }
}

/* The forces of the linear part for a series u, given K u in `forces`, M u and C u. */
static void add_dynamics(const abut_equations *eq, double omega, double decay,
                         const double *inertial, const double *viscous, double *forces) {
    add_derivatives(eq, -decay * omega, omega * omega, inertial, forces);
    add_derivatives(eq, omega, 0, viscous, forces);
}

/* For the cosine, part 0, or the sine. */
static double controlled_motion(const abut_equations *eq, const double *point, int64_t part) {
    return pow(point[eq->series + ABUT_OMEGA], eq->control.order) *
           abut_dot(eq->n, eq->control.weights, point + (1 + part) * eq->n);
}

/* Returns the miss, as a share of the amplitude. */
static double miss_control(const abut_equations *eq, const double *point) {
    const double *scalars = point + eq->series;
    double *misses = eq->residual + eq->series;
    abut_fill(ABUT_SCALARS, 0, misses);
    if (!eq->course.controlled) return 0;
    for (int32_t part = 0; part < 2; part++)
        misses[eq->course.others[part]] = controlled_motion(eq, point, part) +
                                          eq->control.direct * scalars[ABUT_FC + part] -
                                          (part == 0 ? scalars[ABUT_AMPLITUDE] : 0);
    return abut_largest(ABUT_SCALARS, misses) / fabs(scalars[ABUT_AMPLITUDE]);
}

void abut_find_residual(abut_equations *eq, const double *point, abut_error *err) {
    const int32_t n = eq->n, series = eq->series;
    const double *scalars = point + series, omega = scalars[ABUT_OMEGA], w = eq->typical;
    eq->miss = INFINITY;
    if (!(omega > 0) || abut_first_not_finite(eq->size, point) >= 0) return;
    abut_gather_each(eq->K, eq->terms, point, eq->residual);
    abut_gather_each(eq->M, eq->terms, point, eq->inertial);
    abut_gather_each(eq->C, eq->terms, point, eq->viscous);
    eq->motion =
        sqrt(fabs(abut_dot(series, point, eq->residual) + w * abut_dot(series, point, eq->viscous) +
                  w * w * abut_dot(series, point, eq->inertial)));
    add_dynamics(eq, omega, scalars[ABUT_DECAY], eq->inertial, eq->viscous, eq->residual);
    abut_axpy(n, -scalars[ABUT_FC], eq->load, eq->residual + n);
    abut_axpy(n, -scalars[ABUT_FS], eq->load, eq->residual + 2 * (int64_t)n);

    abut_gather_each(eq->map, eq->terms, point, eq->loops->deformation);
    abut_drive_loops(eq->loops, omega, err);
    abut_scatter_each(eq->map, 1, eq->terms, eq->loops->excess, eq->residual);

    abut_copy(series, eq->residual, eq->scratch);
    abut_solve_in_place(eq->flexibility, eq->scratch, eq->terms, err);
    const double miss = sqrt(fabs(abut_dot(series, eq->residual, eq->scratch))) +
                        eq->motion * miss_control(eq, point);
    if (abut_ok(err) && isfinite(miss)) eq->miss = miss;
}

static void add_links_by_frequency(const abut_equations *eq, double *column) {
    const abut_loops *loops = eq->loops;
    double *excess = eq->link_scratch;
    abut_fill((int64_t)loops->components * eq->terms, 0, excess);
    for (int32_t i = 0; i < loops->count; i++) {
        const abut_loop *link = &loops->each[i];
        const int64_t size = (int64_t)link->width * eq->terms;
        for (int64_t k = 0; link->active && k < size; k++)
            excess[k % eq->terms * loops->components + link->first + k / eq->terms] =
                link->tangent[size * size + k];
    }
    abut_scatter_each(eq->map, 1, eq->terms, excess, column);
}

static void fill_column(const abut_equations *eq, abut_scalar scalar) {
    double *column = eq->columns + (int64_t)scalar * eq->series;
    if (scalar == ABUT_OMEGA) {
        add_derivatives(eq, -eq->decay, 2 * eq->omega, eq->inertial, column);
        add_derivatives(eq, 1, 0, eq->viscous, column);
        add_links_by_frequency(eq, column);
    } else if (scalar == ABUT_DECAY) {
        add_derivatives(eq, -eq->omega, 0, eq->inertial, column);
    } else if (scalar != ABUT_AMPLITUDE) {
        abut_axpy(eq->n, -1, eq->load, column + (int64_t)(scalar == ABUT_FS ? 2 : 1) * eq->n);
    }
}

static void fill_control_row(const abut_equations *eq, const double *point, int32_t part) {
    double *row = eq->rows + (int64_t)eq->course.others[part] * eq->size, *tail = row + eq->series;
    abut_fill(ABUT_SCALARS, 0, tail);
    abut_axpy(eq->n, pow(eq->omega, eq->control.order), eq->control.weights,
              row + (int64_t)(1 + part) * eq->n);
    tail[ABUT_OMEGA] = eq->control.order * controlled_motion(eq, point, part) / eq->omega;
    tail[ABUT_FC + part] = eq->control.direct;
    tail[ABUT_AMPLITUDE] = part == 0 ? -1 : 0;
}

void abut_linearise(abut_equations *eq, const double *point, abut_error *err) {
    const int64_t size = eq->size;
    eq->omega = point[eq->series + ABUT_OMEGA];
    /* A trace of damping keeps J regular where a harmonic falls exactly on an undamped mode. */
    eq->decay = point[eq->series + ABUT_DECAY] - 1e-10 * eq->omega;
    abut_vary_loops(eq->loops, eq->omega, err);
    if (!abut_ok(err)) return;
    abut_fill(ABUT_SCALARS * size, 0, eq->columns);
    abut_fill(ABUT_SCALARS * size, 0, eq->rows);
    for (int64_t k = 0; k < ABUT_SCALARS; k++) eq->rows[k * size + eq->series + k] = 1;
    abut_copy(size, eq->plane, eq->rows + eq->course.parameter * size);
    fill_column(eq, eq->course.parameter);
    for (int32_t part = 0; eq->course.controlled && part < 2; part++) {
        fill_column(eq, eq->course.others[part]);
        fill_control_row(eq, point, part);
    }
}

void abut_apply_jacobian(abut_equations *eq, const double *x, double *y) {
    const int64_t series = eq->series;
    double *inertial = eq->scratch, *viscous = inertial + series;
    double *deformation = eq->link_scratch,
           *excess = deformation + (int64_t)eq->map->cols * eq->terms;
    abut_gather_each(eq->K, eq->terms, x, y);
    abut_gather_each(eq->M, eq->terms, x, inertial);
    abut_gather_each(eq->C, eq->terms, x, viscous);
    add_dynamics(eq, eq->omega, eq->decay, inertial, viscous, y);
    abut_axpy(eq->n, abut_tether(eq->omega), inertial, y);
    abut_gather_each(eq->map, eq->terms, x, deformation);
    abut_apply_loops(eq->loops, deformation, excess);
    abut_scatter_each(eq->map, 1, eq->terms, excess, y);
    for (int64_t k = 0; k < ABUT_SCALARS; k++) {
        abut_axpy(series, x[series + k], eq->columns + k * series, y);
        y[series + k] = abut_dot(eq->size, eq->rows + k * eq->size, x);
    }
}
