/* A slider forgets its past when it slips, so its loop closes in the second lap. A state that
 * relaxes may take hundreds, so where it starts is found by Newton's method instead: by shooting.
 */
#include "solve/periodic/walk.h"

#include <cblas.h>
#include <lapacke.h>

enum { PLAIN_LAPS = 2, MOST_LAPS = 8, FURTHER_LAPS = 200, MOST_SEEDS = 32 };

static const double CLOSED = 1e-11, SETTLED = 1e-9;

/* What a step reads and writes. Swapping the two memories accepts the step. */
typedef struct {
    double *deformation, *rate, *before, *remembered, *memory;
    double *start; /* the memory when the lap began */
} stride;

typedef struct {
    abut_walk base;
    const abut_loops *loops;
    const abut_loop *link;
    double omega;
    stride value, change;
    double *last_forces, *solved_forces; /* of the lap before; of the one that the solution uses */
} walker;

static void swap(double **a, double **b) {
    double *first = *a;
    *a = *b;
    *b = first;
}

/* A contact's dashpot has no memory. Its sliders close by themselves, and a shot upsets them. */
static int32_t seeds_of(const abut_law_kind *kind) {
    const bool relaxes = kind->states > 0 || (kind->viscous && !kind->contact);
    return relaxes && kind->memory <= MOST_SEEDS ? kind->memory : 0;
}

static stride stride_in(walker *self, int64_t components, int64_t memory, abut_error *err) {
    stride s;
    double **motions[] = {&s.deformation, &s.rate, &s.before};
    double **memories[] = {&s.remembered, &s.memory, &s.start};
    for (int32_t k = 0; k < 3; k++) {
        *motions[k] = abut_array_in(self, components, sizeof(double), err);
        *memories[k] = abut_array_in(self, memory, sizeof(double), err);
    }
    return s;
}

abut_walk *abut_walk_new(const abut_loops *loops, abut_error *err) {
    ABUT_LOCAL walker *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    int32_t width = 0, memory = 0;
    for (int32_t i = 0; i < loops->count; i++) {
        width = abut_more(width, loops->each[i].width);
        memory = abut_more(memory, loops->each[i].law.kind->memory);
    }
    const int64_t columns = (int64_t)width * loops->terms + abut_fewer(memory, MOST_SEEDS);
    const int64_t length = (int64_t)width * loops->samples;
    self->loops = loops;
    self->value = stride_in(self, 0, memory, err);
    self->change = stride_in(self, columns * width, columns * memory, err);
    double **arrays[] = {&self->base.path, &self->base.rates, &self->base.forces,
                         &self->last_forces, &self->solved_forces};
    for (int32_t k = 0; k < ABUT_COUNT(arrays); k++)
        *arrays[k] = abut_array_in(self, length, sizeof(double), err);
    self->base.varied = abut_array_in(self, length * columns, sizeof(double), err);
    return abut_deliver(self, err);
}

/* How each coefficient moves the link at a sample. All other entries stay zero. */
static void aim_changes(walker *self, int64_t sample) {
    const int64_t width = self->link->width, terms = self->loops->terms;
    const double *waves = self->loops->waves + sample * terms;
    const double *slopes = self->loops->slopes + sample * terms;
    swap(&self->change.deformation, &self->change.before);
    for (int64_t c = 0; c < width; c++) {
        const int64_t first = (self->base.seeds + c * terms) * width + c;
        for (int64_t j = 0; j < terms; j++) {
            self->change.deformation[first + j * width] = waves[j];
            self->change.rate[first + j * width] = self->omega * slopes[j];
        }
    }
}

/* Takes the link to a sample, and with it the first so many changes as `changes` counts. */
static void step_to(walker *self, int64_t sample, abut_links *at, abut_links *changes,
                    abut_error *err) {
    const int64_t place = sample * self->link->width;
    at->before = at->deformation;
    at->deformation = self->base.path + place;
    at->rate = self->base.rates + place;
    at->force = self->base.forces + place;
    at->remembered = self->value.remembered;
    at->memory = self->value.memory;
    abut_law_evaluate(&self->link->law, at, err);
    swap(&self->value.remembered, &self->value.memory);
    if (changes->count == 0) return;

    aim_changes(self, sample);
    changes->deformation = self->change.deformation;
    changes->rate = self->change.rate;
    changes->before = self->change.before;
    changes->remembered = self->change.remembered;
    changes->memory = self->change.memory;
    changes->force = self->base.varied + place * self->base.columns;
    abut_law_vary(&self->link->law, at, 0, changes, err);
    swap(&self->change.remembered, &self->change.memory);
}

/* Slowly, from rest to the last sample. */
static void set_out(walker *self, int32_t count, abut_error *err) {
    const abut_loop *link = self->link;
    const int64_t columns = self->base.columns, memory = link->law.kind->memory;
    abut_fill(columns * link->width, 0, self->change.deformation);
    abut_fill(columns * link->width, 0, self->change.before);
    abut_fill(columns * link->width, 0, self->change.rate);
    abut_fill(columns * memory, 0, self->change.remembered);
    abut_copy(memory, link->rest_memory, self->value.remembered);
    abut_links at = {.count = 1, .area = link->area, .deformation = link->gap};
    step_to(self, self->loops->samples - 1, &at, &(abut_links){.count = count}, err);
}

static void lap(walker *self, int32_t count, abut_error *err) {
    const abut_loop *link = self->link;
    const int64_t samples = self->loops->samples, memory = link->law.kind->memory;
    abut_copy(memory, self->value.remembered, self->value.start);
    abut_copy(count * memory, self->change.remembered, self->change.start);
    swap(&self->base.forces, &self->last_forces);
    abut_links at = {.count = 1,
                     .area = link->area,
                     .deformation = self->base.path + (samples - 1) * link->width,
                     .dt = 2 * ABUT_PI / (self->omega * (double)samples)};
    abut_links changes = {.count = count, .dt = at.dt};
    for (int64_t k = 0; k < samples && abut_ok(err); k++) step_to(self, k, &at, &changes, err);
}

static bool memory_repeats(const walker *self) {
    const double *start = self->value.start, *end = self->value.remembered;
    for (int32_t k = 0; k < self->link->law.kind->memory; k++)
        if (fabs(end[k] - start[k]) > CLOSED * fabs(start[k])) return false;
    return true;
}

/* The change in the force since an earlier lap, as a share of its departure from rest. */
static double force_drift(const walker *self, const double *earlier) {
    const int64_t width = self->link->width;
    double drift = 0, size = 0;
    for (int64_t k = 0; k < self->loops->samples; k++)
        for (int64_t c = 0; c < width; c++) {
            const double force = self->base.forces[k * width + c];
            drift = abut_max(drift, fabs(force - earlier[k * width + c]));
            size = abut_max(size, fabs(force - self->link->rest_force[c]) + 1e-3 * fabs(force));
        }
    return size > 0 ? drift / size : 0;
}

static void seed(walker *self) {
    const int64_t seeds = self->base.seeds;
    abut_fill(seeds * seeds, 0, self->change.remembered);
    for (int64_t k = 0; k < seeds; k++) self->change.remembered[k * (seeds + 1)] = 1;
}

/* After a seeded lap, whose Jacobian is P: turns each column x of `misses` into (I - P)^-1 x. It
 * is solved by least squares, since an entry that the lap only keeps or adds to makes it singular.
 */
static void close_misses(const walker *self, int32_t count, double *misses) {
    const int32_t n = self->base.seeds;
    double A[MOST_SEEDS * MOST_SEEDS], sizes[MOST_SEEDS], singular[MOST_SEEDS];
    for (int32_t i = 0; i < n; i++) {
        sizes[i] = fabs(self->value.start[i]) + fabs(self->value.remembered[i]);
        if (sizes[i] == 0) sizes[i] = 1;
    }
    for (int32_t j = 0; j < n; j++)
        for (int32_t i = 0; i < n; i++) {
            const double entry = (i == j) - self->change.remembered[j * n + i];
            A[j * n + i] = i == j && fabs(entry) < 1e-7 ? 0 : entry * sizes[j] / sizes[i];
        }
    for (int64_t k = 0; k < (int64_t)n * count; k++) misses[k] /= sizes[k % n];
    lapack_int rank = 0;
    if (LAPACKE_dgelss(LAPACK_COL_MAJOR, n, n, count, A, n, misses, n, singular, 1e-8, &rank) != 0)
        abut_fill((int64_t)n * count, 0, misses);
    for (int64_t k = 0; k < (int64_t)n * count; k++) misses[k] *= sizes[k % n];
}

static void shoot(walker *self) {
    const int32_t n = self->base.seeds;
    double miss[MOST_SEEDS];
    for (int32_t i = 0; i < n; i++) miss[i] = self->value.remembered[i] - self->value.start[i];
    close_misses(self, 1, miss);
    for (int32_t i = 0; i < n; i++) self->value.remembered[i] = self->value.start[i] + miss[i];
}

/* The changes are linear, so one shot closes them, and the seeds say what it does to the forces. */
static void shoot_changes(walker *self) {
    const int32_t n = self->base.seeds, count = self->base.columns - n, width = self->link->width;
    const int64_t skipped = (int64_t)n * n;
    double *misses = self->change.memory;
    for (int64_t k = 0; k < (int64_t)n * count; k++)
        misses[k] = self->change.remembered[skipped + k] - self->change.start[skipped + k];
    close_misses(self, count, misses);
    for (int64_t k = 0; k < self->loops->samples; k++) {
        double *forces = self->base.varied + k * width * self->base.columns;
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, width, count, n, 1, forces, width,
                    misses, n, 1, forces + (int64_t)n * width, width);
    }
}

void abut_walk_round(abut_walk *walk, const abut_loop *link, double omega, bool vary,
                     abut_error *err) {
    walker *self = (walker *)walk;
    self->link = link;
    self->omega = omega;
    walk->seeds = seeds_of(link->law.kind);
    walk->columns = walk->seeds + link->width * self->loops->terms;
    const int32_t count = vary ? walk->columns : 0;
    abut_sample_loop(self->loops, link, omega, walk->path, walk->rates);
    set_out(self, count, err);
    bool seeded = false;
    for (int32_t laps = 1; abut_ok(err); laps++) {
        seeded = walk->seeds > 0 && laps > PLAIN_LAPS;
        if (seeded) seed(self);
        lap(self, seeded ? abut_more(count, walk->seeds) : count, err);
        walk->closed = memory_repeats(self);
        if (walk->closed || laps == MOST_LAPS) break;
        if (laps > 1 && force_drift(self, self->last_forces) <= CLOSED) break;
        if (seeded) shoot(self);
    }
    if (seeded && vary && abut_ok(err)) shoot_changes(self);
    abut_copy(link->law.kind->memory, self->value.start, link->start);
}

double abut_walk_further(abut_walk *walk, abut_error *err) {
    walker *self = (walker *)walk;
    abut_copy((int64_t)self->link->width * self->loops->samples, walk->forces, self->solved_forces);
    for (int32_t laps = 0; laps < FURTHER_LAPS && abut_ok(err); laps++) {
        lap(self, 0, err);
        if (force_drift(self, self->last_forces) <= SETTLED) break;
    }
    return force_drift(self, self->solved_forces);
}
