/* The linearised equations are stepped from sample to sample by the second backward difference.
 * Unlike the trapezoidal rule, it damps what the samples cannot resolve, and so a stiff contact or
 * a DOF without mass cannot fake an instability. Its weights are exact at the solution's frequency.
 */
#include "solve/periodic/disturbance.h"

#include <cblas.h>
#include <lapacke.h>

enum { TINY = 4 };

/* An active link, with a column for each disturbance. It has `width` more, to find its tangent. */
typedef struct {
    const abut_loop *loop;
    const double *map; /* its columns of B' */
    double *path, *rates;
    double *force, *memories[2];
    double *deformation, *rate, *before, *changed_force, *changed[2];
    double *tangent; /* of its excess, by u at the end of the step; by columns */
    abut_links at;
} follower;

/* Each motion has a row for each coordinate and a column for each disturbance. */
typedef struct {
    const abut_disturbed *system;
    int32_t n, columns, count;
    follower *links;
    double weights[3];   /* in a rate: of the new value, the last and the one before */
    double *u[2], *v[2]; /* at the last sample and at the one before */
    double *known_v, *known_a, *force; /* what the rates and the force would be if u were 0 */
    double *inverse, *work;            /* of the step's matrix, negated */
    lapack_int *pivots;
} stepper;

static double *zeros(stepper *self, int64_t count, abut_error *err) {
    return abut_array_in(self, count, sizeof(double), err);
}

static follower follow(stepper *self, const abut_loop *loop, const double *map, abut_error *err) {
    const abut_loops *loops = self->system->loops;
    const int64_t width = loop->width, memory = loop->law.kind->memory;
    const int64_t columns = self->columns + width;
    follower link = {loop, map, zeros(self, width * loops->samples, err),
                     zeros(self, width * loops->samples, err), zeros(self, width, err)};
    double **changes[] = {&link.deformation, &link.rate, &link.before, &link.changed_force};
    for (int32_t k = 0; k < ABUT_COUNT(changes); k++)
        *changes[k] = zeros(self, width * columns, err);
    for (int32_t k = 0; k < 2; k++) {
        link.memories[k] = zeros(self, memory, err);
        link.changed[k] = zeros(self, memory * columns, err);
    }
    link.tangent = zeros(self, width * width, err);
    if (!abut_ok(err)) return link;
    abut_sample_loop(loops, loop, self->system->omega, link.path, link.rates);
    abut_copy(memory, loop->start, link.memories[0]);
    for (int64_t c = 0; c < width; c++) {
        link.deformation[(self->columns + c) * width + c] = 1;
        link.rate[(self->columns + c) * width + c] = self->weights[0];
    }
    link.at = (abut_links){.count = 1,
                           .area = loop->area,
                           .deformation = link.path + (loops->samples - 1) * width,
                           .force = link.force,
                           .dt = 2 * ABUT_PI / (self->system->omega * loops->samples)};
    return link;
}

static stepper *stepper_new(const abut_disturbed *system, int32_t columns, abut_error *err) {
    ABUT_LOCAL stepper *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    const abut_loops *loops = system->loops;
    const int64_t n = system->M->rows;
    const double angle = 2 * ABUT_PI / loops->samples, oldest = system->omega / (2 * sin(angle));
    const double last = -2 * (1 + cos(angle)) * oldest;
    *self = (stepper){system, system->M->rows, columns, .weights = {-last - oldest, last, oldest}};
    double **motions[] = {self->u,        self->u + 1,    self->v,     self->v + 1,
                          &self->known_v, &self->known_a, &self->force};
    for (int32_t k = 0; k < ABUT_COUNT(motions); k++) *motions[k] = zeros(self, n * columns, err);
    self->inverse = zeros(self, n * n, err);
    self->work = zeros(self, n * (n + system->map->cols), err);
    self->pivots = abut_array_in(self, n, sizeof *self->pivots, err);
    self->links = abut_array_in(self, loops->count, sizeof *self->links, err);
    for (int32_t i = 0, first = 0; i < loops->count && abut_ok(err); i++) {
        if (!loops->each[i].active) continue;
        self->links[self->count++] =
            follow(self, &loops->each[i], abut_column(system->map, first), err);
        first += loops->each[i].width;
    }
    return abut_deliver(self, err);
}

/* Y += A X, where A is rows by inner, and its entry (i, k) is at i down + k across. */
typedef struct {
    const double *A;
    int32_t rows, inner, down, across;
} product;

static ABUT_INLINE void add_unrolled(product p, int64_t rows, int64_t inner, int64_t columns,
                                     const double *restrict X, double *restrict Y) {
    for (int64_t j = 0; j < columns; j++)
        for (int64_t i = 0; i < rows; i++)
            for (int64_t k = 0; k < inner; k++)
                Y[j * rows + i] += p.A[i * p.down + k * p.across] * X[j * inner + k];
}

static ABUT_INLINE void add_rows(product p, int64_t rows, int64_t columns, const double *X,
                                 double *Y) {
    switch (p.inner) {
    case 1: add_unrolled(p, rows, 1, columns, X, Y); break;
    case 2: add_unrolled(p, rows, 2, columns, X, Y); break;
    case 3: add_unrolled(p, rows, 3, columns, X, Y); break;
    default: add_unrolled(p, rows, TINY, columns, X, Y);
    }
}

/* BLAS takes longer to start than a tiny product takes to finish. */
static void add_product(product p, int32_t columns, const double *X, double *Y) {
    switch (p.inner > TINY ? 0 : p.rows) {
    case 1: add_rows(p, 1, columns, X, Y); break;
    case 2: add_rows(p, 2, columns, X, Y); break;
    case 3: add_rows(p, 3, columns, X, Y); break;
    case TINY: add_rows(p, TINY, columns, X, Y); break;
    default:
        cblas_dgemm(CblasColMajor, p.down == 1 ? CblasNoTrans : CblasTrans, CblasNoTrans, p.rows,
                    columns, p.inner, 1, p.A, p.down == 1 ? abut_more(p.across, p.rows) : p.down, X,
                    p.inner, 1, Y, p.rows);
    }
}

/* Y += A X for each disturbance, where A has n rows and this many columns. */
static void add_times(const stepper *self, const double *A, int32_t inner, const double *X,
                      double *Y) {
    add_product((product){A, self->n, inner, 1, self->n}, self->columns, X, Y);
}

static void deform(const stepper *self, const follower *link, const double *motion, double *into) {
    const int32_t width = link->loop->width;
    abut_fill((int64_t)width * self->columns, 0, into);
    add_product((product){link->map, width, self->n, self->n, 1}, self->columns, motion, into);
}

static void swap(double **a, double **b) {
    double *first = *a;
    *a = *b;
    *b = first;
}

static void vary(follower *link, int32_t columns, abut_error *err) {
    abut_links changes = {.count = columns,
                          .deformation = link->deformation,
                          .rate = link->rate,
                          .before = link->before,
                          .remembered = link->changed[0],
                          .force = link->changed_force,
                          .memory = link->changed[1],
                          .dt = link->at.dt};
    abut_law_vary(&link->loop->law, &link->at, 0, &changes, err);
}

/* Adds the link's excess as if u were 0, and says whether its tangent has changed. */
static bool open_step(const stepper *self, follower *link, int64_t sample, abut_error *err) {
    const abut_loop *loop = link->loop;
    const int64_t width = loop->width, entries = width * self->columns;
    link->at.before = link->at.deformation;
    link->at.deformation = link->path + sample * width;
    link->at.rate = link->rates + sample * width;
    link->at.remembered = link->memories[0];
    link->at.memory = link->memories[1];
    abut_law_evaluate(&loop->law, &link->at, err);
    abut_copy(entries, link->deformation, link->before);
    abut_fill(entries, 0, link->deformation);
    deform(self, link, self->known_v, link->rate);
    vary(link, self->columns + loop->width, err);
    for (int64_t at = 0; at < entries; at += width)
        for (int64_t c = 0; c < width; c++)
            link->changed_force[at + c] -=
                abut_dot(width, loop->damping + c * width, link->rate + at);
    add_times(self, link->map, loop->width, link->changed_force, self->force);

    bool changed = false;
    for (int64_t k = 0; k < width * width; k++) {
        const double tangent = link->changed_force[entries + k] - loop->stiffness[k] -
                               self->weights[0] * loop->damping[k];
        changed = changed || tangent != link->tangent[k];
        link->tangent[k] = tangent;
    }
    return changed;
}

static void close_step(const stepper *self, follower *link, abut_error *err) {
    const int64_t entries = (int64_t)link->loop->width * self->columns;
    deform(self, link, self->u[0], link->deformation);
    if (link->loop->law.kind->memory == 0) return;
    abut_axpy(entries, self->weights[0], link->deformation, link->rate);
    vary(link, self->columns, err);
    swap(link->memories, link->memories + 1);
    abut_copy((int64_t)link->loop->law.kind->memory * self->columns, link->changed[1],
              link->changed[0]);
}

static void invert(const stepper *self, abut_error *err) {
    const abut_disturbed *system = self->system;
    const int32_t n = self->n;
    const double rate = self->weights[0], inertia = rate * rate + abut_tether(system->omega);
    for (int64_t k = 0; k < (int64_t)n * n; k++)
        self->inverse[k] =
            inertia * system->M->values[k] + rate * system->C->values[k] + system->K->values[k];
    for (int32_t i = 0; i < self->count; i++) {
        const follower *link = &self->links[i];
        const int32_t width = link->loop->width;
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, width, width, 1, link->map, n,
                    link->tangent, width, 0, self->work + (link->map - system->map->values), n);
    }
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, n, n, system->map->cols, 1, self->work, n,
                system->map->values, n, 1, self->inverse, n);
    if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, self->inverse, n, self->pivots) != 0)
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "stability cannot be judged, as a DOF without mass comes loose. Give it some, or "
                  "set `stability = false`");
    else
        LAPACKE_dgetri_work(LAPACK_COL_MAJOR, n, self->inverse, n, self->pivots, self->work, n * n);
    cblas_dscal(n * n, -1, self->inverse, 1);
}

static void step(stepper *self, int32_t sample, abut_error *err) {
    const int64_t size = (int64_t)self->n * self->columns;
    const double *w = self->weights;
    for (int64_t k = 0; k < size; k++) {
        self->known_v[k] = w[1] * self->u[0][k] + w[2] * self->u[1][k];
        self->known_a[k] = w[0] * self->known_v[k] + w[1] * self->v[0][k] + w[2] * self->v[1][k];
    }
    abut_fill(size, 0, self->force);
    add_times(self, self->system->M->values, self->n, self->known_a, self->force);
    add_times(self, self->system->C->values, self->n, self->known_v, self->force);
    bool changed = sample == 0;
    for (int32_t i = 0; i < self->count; i++)
        changed = open_step(self, &self->links[i], sample, err) || changed;
    if (changed) invert(self, err);
    swap(self->u, self->u + 1);
    swap(self->v, self->v + 1);
    abut_fill(size, 0, self->u[0]);
    add_times(self, self->inverse, self->n, self->force, self->u[0]);
    for (int64_t k = 0; k < size; k++) self->v[0][k] = w[0] * self->u[0][k] + self->known_v[k];
    for (int32_t i = 0; i < self->count; i++) close_step(self, &self->links[i], err);
}

/* Swaps a part, which is in units of `scale`, with the rows of X from `first`. */
static int32_t exchange_part(abut_matrix *X, int32_t first, int64_t rows, double scale,
                             double *part) {
    for (int32_t j = 0; j < X->cols; j++)
        for (int64_t i = 0; i < rows; i++) {
            double *entry = abut_column(X, j) + first + i;
            const double given = *entry * scale;
            *entry = part[j * rows + i] / scale;
            part[j * rows + i] = given;
        }
    return first + (int32_t)rows;
}

static void exchange(const stepper *self, abut_matrix *X) {
    int32_t row = 0;
    for (int32_t k = 0; k < 2; k++) {
        row = exchange_part(X, row, self->n, 1, self->u[k]);
        row = exchange_part(X, row, self->n, self->system->omega, self->v[k]);
    }
    for (int32_t i = 0; i < self->count; i++)
        row = exchange_part(X, row, self->links[i].loop->law.kind->memory, 1,
                            self->links[i].changed[0]);
}

abut_matrix *abut_disturb(const abut_disturbed *system, const abut_matrix *start, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    ABUT_LOCAL stepper *self = stepper_new(system, start->cols, err);
    ABUT_LOCAL abut_matrix *X = abut_dense_copy(start, err);
    if (!X) return NULL;
    exchange(self, X);
    for (int32_t i = 0; i < self->count; i++)
        deform(self, &self->links[i], self->u[0], self->links[i].deformation);
    for (int32_t k = 0; k < system->loops->samples && abut_ok(err); k++) step(self, k, err);
    exchange(self, X);
    return abut_deliver(X, err);
}
