#include "solve/periodic/walk.h"

#include <cblas.h>

/* An excess under this share of the force is rounding. */
static const double ROUNDING = 1e-12;

static void tabulate(abut_loops *self, abut_error *err) {
    const int64_t terms = self->terms, samples = self->samples;
    self->waves = abut_array_in(self, terms * samples, sizeof(double), err);
    self->slopes = abut_array_in(self, terms * samples, sizeof(double), err);
    for (int64_t k = 0; k < samples && abut_ok(err); k++) {
        double *waves = self->waves + k * terms, *slopes = self->slopes + k * terms;
        waves[0] = 1;
        for (int64_t h = 1; 2 * h < terms; h++) {
            const double phase = 2 * ABUT_PI * (double)(h * k % samples) / (double)samples;
            waves[2 * h - 1] = cos(phase);
            waves[2 * h] = sin(phase);
            slopes[2 * h - 1] = -(double)h * waves[2 * h];
            slopes[2 * h] = (double)h * waves[2 * h - 1];
        }
    }
}

static const double *symmetrised(int32_t width, double *tangent) {
    abut_symmetrise(&(abut_matrix){width, width, tangent});
    return tangent;
}

static void list_links(abut_loops *self, abut_dynamics *dyn, int32_t s, const abut_moment *rest,
                       double *starts) {
    const abut_link_set *set = &dyn->model->sets[s];
    const abut_set_offsets place = dyn->offsets[s];
    const int32_t width = set->law->kind->components;
    for (int32_t i = 0; i < set->count; i++) {
        const int32_t first = place.component + i * width;
        const int32_t memory = place.memory + i * set->law->kind->memory;
        const int32_t tangent = place.tangent + i * width * width;
        abut_loop *link = &self->each[place.link + i];
        *link = (abut_loop){.law = *set->law,
                            .area = set->area ? set->area->values + i : NULL,
                            .first = first,
                            .width = width,
                            .gap = dyn->gap + first,
                            .rest_force = rest->force + first,
                            .rest_memory = rest->memory + memory,
                            .stiffness = symmetrised(width, dyn->stiffness + tangent),
                            .damping = symmetrised(width, dyn->damping + tangent),
                            .start = starts + memory};
        const abut_matrix *given = set->law->given;
        link->range = link->law.kind->range
                          ? link->law.kind->range(abut_column(given, given->cols > 1 ? i : 0))
                          : INFINITY;
        link->law.constants += (size_t)i * link->law.stride;
    }
}

abut_loops *abut_loops_new(abut_dynamics *dyn, int32_t harmonics, int32_t samples,
                           abut_error *err) {
    ABUT_LOCAL abut_loops *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    *self =
        (abut_loops){dyn->end.link, dyn->end.component, 2 * harmonics + 1, samples, .strength = 1};
    const int64_t size = (int64_t)self->components * self->terms;
    self->each = abut_array_in(self, self->count, sizeof *self->each, err);
    self->deformation = abut_array_in(self, size, sizeof(double), err);
    self->excess = abut_array_in(self, size, sizeof(double), err);
    double *starts = abut_array_in(self, dyn->end.memory, sizeof *starts, err);
    ABUT_LOCAL abut_moment *before = abut_moment_new(dyn, err);
    abut_moment *rest = abut_adopt(self, abut_moment_new(dyn, err), err);
    tabulate(self, err);
    for (int32_t s = 0; s < dyn->model->set_count && abut_ok(err); s++) {
        abut_respond(dyn, s, before, rest, true, err);
        list_links(self, dyn, s, rest, starts);
    }
    self->walk = abut_adopt(self, abut_walk_new(self, err), err);
    return abut_deliver(self, err);
}

void abut_sample_loop(const abut_loops *self, const abut_loop *link, double omega, double *path,
                      double *rates) {
    const int32_t width = link->width, terms = self->terms;
    const double *series = self->deformation + link->first;
    for (int64_t k = 0; k < self->samples; k++)
        for (int32_t c = 0; c < width; c++) path[k * width + c] = link->gap[c];
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, width, self->samples, terms, 1, series,
                self->components, self->waves, terms, 1, path, width);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, width, self->samples, terms, omega,
                series, self->components, self->slopes, terms, 0, rates, width);
}

/* The series of `rows` sampled values. Both arrays are by columns, with these strides. */
static void analyse(const abut_loops *self, int32_t rows, const double *values, int32_t from,
                    double *series, int32_t to) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, rows, self->terms, self->samples,
                2.0 / self->samples, values, from, self->waves, self->terms, 0, series, to);
    for (int32_t i = 0; i < rows; i++) series[i] /= 2;
}

/* Turns the walk's forces into their excess, and says whether there is any. */
static bool keep_excess(const abut_loops *self, const abut_loop *link) {
    const int64_t width = link->width;
    const abut_walk *walk = self->walk;
    double force = 0, excess = 0;
    for (int64_t at = 0; at < self->samples * width; at += width)
        for (int64_t i = 0; i < width; i++) {
            double linear = link->rest_force[i];
            for (int64_t j = 0; j < width; j++)
                linear += link->stiffness[i * width + j] * (walk->path[at + j] - link->gap[j]) +
                          link->damping[i * width + j] * walk->rates[at + j];
            force = abut_max(force, fabs(linear));
            walk->forces[at + i] = self->strength * (walk->forces[at + i] - linear);
            excess += fabs(walk->forces[at + i]);
        }
    return !(excess <= ROUNDING * force * self->samples);
}

void abut_drive_loops(abut_loops *self, double omega, abut_error *err) {
    abut_fill((int64_t)self->components * self->terms, 0, self->excess);
    for (int32_t i = 0; i < self->count && abut_ok(err); i++) {
        abut_loop *link = &self->each[i];
        abut_walk_round(self->walk, link, omega, false, err);
        link->closed = self->walk->closed;
        link->active = keep_excess(self, link);
        if (link->active)
            analyse(self, link->width, self->walk->forces, link->width, self->excess + link->first,
                    self->components);
    }
}

double abut_drift_of_loops(const abut_loops *self, double omega, abut_error *err) {
    double drift = 0;
    for (int32_t i = 0; i < self->count && abut_ok(err); i++) {
        if (self->each[i].closed) continue;
        abut_walk_round(self->walk, &self->each[i], omega, false, err);
        drift = abut_max(drift, abut_walk_further(self->walk, err));
    }
    return drift;
}

double abut_reach_of_loops(const abut_loops *self, double omega) {
    double reach = 0;
    for (const abut_loop *link = self->each; link < self->each + self->count; link++) {
        if (isinf(link->range)) continue;
        abut_sample_loop(self, link, omega, self->walk->path, self->walk->rates);
        const int32_t skipped = link->width > 1; /* a bearing's vertical */
        for (int64_t k = 0; k < self->samples; k++) {
            const double *shear = self->walk->path + k * link->width + skipped;
            reach = abut_max(reach, cblas_dnrm2(link->width - skipped, shear, 1) / link->range);
        }
    }
    return reach;
}

/* Takes the tangents at rest out of the block of components a and b. */
static void subtract_rest(const abut_loop *link, int64_t terms, double omega, int64_t a,
                          int64_t b) {
    const int64_t size = link->width * terms;
    double *block = link->tangent + (b * size + a) * terms;
    for (int64_t j = 0; j < terms; j++)
        block[j * (size + 1)] -= link->stiffness[a * link->width + b];
    for (int64_t h = 1; 2 * h < terms; h++) {
        const double viscous = (double)h * omega * link->damping[a * link->width + b];
        block[2 * h * size + 2 * h - 1] -= viscous;
        block[(2 * h - 1) * size + 2 * h] += viscous;
    }
}

/* `series` is scratch, of the tangent's size. */
static void vary_by_series(const abut_loops *self, const abut_loop *link, double omega,
                           double *series, abut_error *err) {
    const int32_t width = link->width, terms = self->terms, size = width * terms;
    const abut_walk *walk = self->walk;
    abut_walk_round(self->walk, link, omega, true, err);
    analyse(self, width * size, walk->varied + (int64_t)walk->seeds * width, width * walk->columns,
            series, width * size);
    for (int64_t j = 0; j < terms; j++)
        for (int64_t col = 0; col < size; col++)
            for (int64_t c = 0; c < width; c++)
                link->tangent[col * size + c * terms + j] = series[(j * size + col) * width + c];
    for (int32_t a = 0; a < width; a++)
        for (int32_t b = 0; b < width; b++) subtract_rest(link, terms, omega, a, b);
    if (self->strength != 1) cblas_dscal(size * size, self->strength, link->tangent, 1);
}

/* By a difference, since a law gives no derivative by its step in time. */
static void vary_by_frequency(const abut_loops *self, const abut_loop *link, double omega,
                              double *series, abut_error *err) {
    const int32_t width = link->width, terms = self->terms;
    if (!link->law.kind->viscous && link->law.kind->states == 0) return;
    const double nudge = 1e-6 * omega;
    double *column = link->tangent + (int64_t)width * terms * width * terms;
    abut_walk_round(self->walk, link, omega + nudge, false, err);
    keep_excess(self, link);
    analyse(self, width, self->walk->forces, width, series, width);
    for (int64_t c = 0; c < width; c++)
        for (int64_t j = 0; j < terms; j++) {
            const double before = self->excess[j * self->components + link->first + c];
            column[c * terms + j] = (series[j * width + c] - before) / nudge;
        }
}

void abut_vary_loops(abut_loops *self, double omega, abut_error *err) {
    for (int32_t i = 0; i < self->count; i++) {
        abut_loop *link = &self->each[i];
        if (!link->active) continue;
        const int64_t size = (int64_t)link->width * self->terms;
        if (!link->tangent)
            link->tangent = abut_array_in(self, size * (size + 1), sizeof(double), err);
        ABUT_LOCAL double *series = abut_raw_array(size * size, sizeof *series, err);
        if (!abut_ok(err)) return;
        vary_by_frequency(self, link, omega, series, err);
        vary_by_series(self, link, omega, series, err);
    }
}

void abut_apply_loops(const abut_loops *self, const double *deformation, double *excess) {
    const int32_t terms = self->terms, stride = self->components;
    abut_fill((int64_t)stride * terms, 0, excess);
    for (int32_t i = 0; i < self->count; i++) {
        const abut_loop *link = &self->each[i];
        const int32_t size = link->width * terms;
        for (int64_t a = 0; link->active && a < link->width; a++)
            for (int64_t b = 0; b < link->width; b++)
                cblas_dgemv(CblasColMajor, CblasNoTrans, terms, terms, 1,
                            link->tangent + (b * size + a) * terms, size,
                            deformation + link->first + b, stride, 1, excess + link->first + a,
                            stride);
    }
}

abut_loops *abut_copy_tangents(const abut_loops *self, abut_error *err) {
    ABUT_LOCAL abut_loops *copy = abut_new(sizeof *copy, NULL, err);
    abut_loop *each = abut_array_in(copy, self->count, sizeof *each, err);
    if (!each) return NULL;
    *copy = (abut_loops){self->count, self->components, self->terms, .each = each};
    for (int32_t i = 0; i < self->count; i++) {
        const int64_t size = (int64_t)self->each[i].width * self->terms;
        if (!self->each[i].active) continue;
        each[i] = self->each[i];
        each[i].tangent = abut_array_in(copy, size * size, sizeof(double), err);
        if (each[i].tangent) abut_copy(size * size, self->each[i].tangent, each[i].tangent);
    }
    return abut_deliver(copy, err);
}

abut_indices *abut_active_components(const abut_loops *self, abut_error *err) {
    ABUT_LOCAL bool *marks = abut_array(self->components, sizeof *marks, err);
    for (int32_t i = 0; marks && i < self->count; i++)
        for (int32_t c = 0; c < self->each[i].width; c++)
            marks[self->each[i].first + c] = self->each[i].active;
    return abut_indices_where(self->components, marks, true, err);
}
