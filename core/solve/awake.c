#include "solve/awake.h"

#include "matrix/product.h"

enum { STEPS_A_PLAN = 64, FEWEST_STEPS = 8, WIDTH = ABUT_MAX_COMPONENTS };

typedef struct {
    int32_t count, *links; /* those that are awake */
    abut_link_totals asleep;
    double *sensitivity; /* of the sleepers' total force to u */
    double *total_sensitivity;
} watch;

struct abut_awake {
    abut_dynamics *dyn;
    const abut_matrix *K; /* with the reference tangents */
    double *reference;
    /* A link deforms by at most its gain times the length of the motion, scaled DOF by DOF. */
    double *scales, *gains;
    bool *has_opened;
    watch *watches;
    double *centre, horizon, steps; /* of the present plan, which expects so many steps */
    double *remainder;              /* the sleepers' constant force */
    abut_moment *scratch;
    bool exact; /* the last moment has every link up to date, and `dyn` has their tangents */
};

static bool would_gain(const abut_run *run, double step) {
    const abut_dynamics *dyn = run->dyn;
    for (int32_t i = 0; i < dyn->model->output_count; i++)
        if (dyn->model->outputs[i].quantity == ABUT_FORCE) return false;
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        if (dyn->model->sets[s].law->kind->hardens) return false;
    return !abut_is_sparse(dyn->map) && !dyn->enforced && run->options.stop_count == 0 &&
           run->options.sample > FEWEST_STEPS * step && dyn->end.link >= 32;
}

static void measure_gains(abut_awake *self) {
    const abut_dynamics *dyn = self->dyn;
    for (int32_t c = 0; c < dyn->map->cols; c++)
        for (int32_t i = 0; i < dyn->n; i++) self->scales[i] += pow(abut_column(dyn->map, c)[i], 2);
    for (int32_t s = 0, link = 0; s < dyn->model->set_count; s++) {
        const int32_t width = dyn->model->sets[s].law->kind->components;
        const double *B = abut_column(dyn->map, dyn->places[s].component);
        for (int32_t k = 0; k < dyn->model->sets[s].count; k++, link++) {
            double squared = 0;
            for (int32_t c = 0; c < width; c++, B += dyn->n)
                for (int32_t i = 0; i < dyn->n; i++)
                    squared += B[i] != 0 ? B[i] * B[i] / self->scales[i] : 0;
            self->gains[link] = sqrt(squared);
        }
    }
}

/* Adds to `sensitivity` this multiple of how a link's first force changes with u. */
static void add_sensitivity(const abut_awake *self, int32_t set, int32_t link, double sign,
                            double *sensitivity) {
    const abut_dynamics *dyn = self->dyn;
    const int32_t width = dyn->model->sets[set].law->kind->components;
    const double k = self->reference[dyn->places[set].tangent + link * width * width];
    if (k != 0)
        abut_axpy(dyn->n, sign * k,
                  abut_column(dyn->map, dyn->places[set].component + link * width), sensitivity);
}

/* Only the diagonal of a tangent is folded in: a link with more than that never sleeps. */
static void take_reference(abut_awake *self, const abut_moment *now, abut_error *err) {
    abut_dynamics *dyn = self->dyn;
    abut_copy(2 * (int64_t)dyn->n, now->u, self->scratch->u);
    abut_forces(dyn, now, self->scratch, true, err);
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        const int32_t width = dyn->model->sets[s].law->kind->components;
        for (int32_t link = 0; link < dyn->model->sets[s].count; link++) {
            const int32_t at = dyn->places[s].tangent + link * width * width;
            for (int32_t k = 0; k < width * width; k += width + 1)
                self->reference[at + k] = dyn->stiffness[at + k];
            add_sensitivity(self, s, link, 1, self->watches[s].total_sensitivity);
        }
    }
    ABUT_LOCAL abut_matrix *links = abut_link_matrix(dyn, self->reference, err);
    self->K = abut_adopt(self, abut_add(1, dyn->K, 1, links, err), err);
}

abut_awake *abut_awake_new(const abut_run *run, double step, abut_error *err) {
    ABUT_LOCAL abut_awake *self = would_gain(run, step) ? abut_new(sizeof *self, NULL, err) : NULL;
    if (!self) return NULL;
    abut_dynamics *dyn = run->dyn;
    *self = (abut_awake){dyn, .horizon = -1,
                         .steps = abut_min(STEPS_A_PLAN, run->options.sample / step)};
    double **const vectors[] = {&self->scales, &self->centre, &self->remainder};
    for (int32_t i = 0; i < ABUT_COUNT(vectors); i++)
        *vectors[i] = abut_array_in(self, dyn->n, sizeof(double), err);
    self->reference = abut_array_in(self, dyn->end.tangent, sizeof(double), err);
    self->gains = abut_array_in(self, dyn->end.link, sizeof(double), err);
    self->has_opened = abut_array_in(self, dyn->end.link, sizeof(bool), err);
    self->scratch = abut_adopt(self, abut_moment_new(dyn, err), err);
    self->watches = abut_array_in(self, dyn->model->set_count, sizeof(watch), err);
    for (int32_t s = 0; s < dyn->model->set_count && abut_ok(err); s++) {
        self->watches[s].links =
            abut_array_in(self, dyn->model->sets[s].count, sizeof(int32_t), err);
        self->watches[s].sensitivity = abut_array_in(self, dyn->n, sizeof(double), err);
        self->watches[s].total_sensitivity = abut_array_in(self, dyn->n, sizeof(double), err);
    }
    if (!abut_ok(err)) return NULL;
    measure_gains(self);
    take_reference(self, run->now, err);
    return abut_deliver(self, err);
}

static double distance(const abut_awake *self, const double *from, const double *to) {
    double squared = 0;
    for (int32_t i = 0; i < self->dyn->n; i++)
        squared += self->scales[i] * (to[i] - from[i]) * (to[i] - from[i]);
    return sqrt(squared);
}

/* y = B x for the rows of one link, which lie together. */
static ABUT_INLINE void gather(int32_t n, int32_t width, const double *B, const double *x,
                               double *y) {
    for (int32_t c = 0; c < width; c++, B += n) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int32_t i = 0; i < n; i++) sum += B[i] * x[i];
        y[c] = sum;
    }
}

ABUT_VECTORISED static void visit_links(const abut_awake *self, int32_t set,
                                        const abut_moment *from, abut_moment *at, abut_error *err) {
    const abut_dynamics *dyn = self->dyn;
    const abut_law *law = dyn->model->sets[set].law;
    const int32_t n = dyn->n, width = law->kind->components;
    const abut_links all = abut_links_of(dyn, set, from, at, false);
    abut_link_totals totals = self->watches[set].asleep;
    for (int32_t k = 0; k < self->watches[set].count; k++) {
        const int32_t link = self->watches[set].links[k],
                      first = dyn->places[set].component + link * width;
        const double *B = abut_column(dyn->map, first);
        const double *tangent = self->reference + dyn->places[set].tangent + link * width * width;
        double moved[WIDTH];
        gather(n, width, B, at->u, moved);
        for (int32_t c = 0; c < width; c++)
            at->deformation[first + c] = dyn->gap[first + c] + moved[c];
        if (law->kind->viscous) gather(n, width, B, at->v, at->rate + first);
        abut_law_evaluate_one(law, &all, link, &totals, err);
        for (int32_t c = 0; c < width; c++)
            abut_axpy(n, tangent[c * (width + 1)] * moved[c] - at->force[first + c],
                      B + (int64_t)c * n, at->net);
    }
    at->totals[set] = totals;
    at->totals[set].lost += from->totals[set].lost;
}

static void quick_forces(abut_awake *self, const abut_moment *from, abut_moment *at,
                         abut_error *err) {
    abut_read_signals(self->dyn, at);
    abut_linear_forces(self->dyn, self->K, at);
    abut_axpy(self->dyn->n, 1, self->remainder, at->net);
    for (int32_t s = 0; s < self->dyn->model->set_count; s++) visit_links(self, s, from, at, err);
}

/* A contact that closes anew is in an impact, whose peak force is wanted. */
static void choose_sleepers(abut_awake *self, int32_t set, const abut_moment *now) {
    const abut_dynamics *dyn = self->dyn;
    const abut_law *law = dyn->model->sets[set].law;
    const abut_links links = abut_links_of(dyn, set, now, now, true);
    const int32_t width = law->kind->components, entries = width * width;
    watch *w = &self->watches[set];
    w->count = 0;
    w->asleep = (abut_link_totals){0};
    abut_copy(dyn->n, w->total_sensitivity, w->sensitivity);
    for (int32_t i = 0, link = dyn->places[set].link; i < links.count; i++, link++) {
        const bool open = law->kind->contact && links.deformation[i * width] >= 0;
        const double clearance = abut_law_clearance(law, &links, i),
                     reach = self->gains[link] * self->horizon;
        bool sleeps = clearance > reach && (open || !self->has_opened[link]);
        for (int32_t k = i * entries; sleeps && k < (i + 1) * entries; k++)
            sleeps = links.stiffness[k] == self->reference[dyn->places[set].tangent + k];
        self->has_opened[link] = self->has_opened[link] || open;
        w->asleep.closed += sleeps && !open;
        if (sleeps) continue;
        w->links[w->count++] = i;
        add_sensitivity(self, set, i, -1, w->sensitivity);
    }
}

static void copy_links(const abut_dynamics *dyn, const abut_moment *from, abut_moment *to) {
    abut_copy(dyn->end.component, from->deformation, to->deformation);
    abut_copy(dyn->end.component, from->force, to->force);
    abut_copy(dyn->end.memory, from->memory, to->memory);
}

/* Wakes every link at `now`, which is still within the old horizon, and sets a new one. */
static void plan(abut_awake *self, abut_moment *now, abut_moment *next, abut_error *err) {
    abut_dynamics *dyn = self->dyn;
    abut_moment *scratch = self->scratch;
    scratch->time = now->time;
    scratch->within = now->within;
    abut_copy(2 * (int64_t)dyn->n, now->u, scratch->u);
    if (!self->exact) {
        abut_forces(dyn, now, scratch, true, err);
        copy_links(dyn, scratch, now);
        abut_copy(dyn->n, scratch->net, now->net);
    }
    copy_links(dyn, now, next);
    abut_copy(dyn->n, now->u, self->centre);
    self->horizon = self->steps * distance(self, now->u, next->u);
    for (int32_t s = 0; s < dyn->model->set_count; s++) choose_sleepers(self, s, now);
    abut_fill(dyn->n, 0, self->remainder);
    quick_forces(self, now, scratch, err);
    for (int32_t i = 0; i < dyn->n; i++) self->remainder[i] = now->net[i] - scratch->net[i];
}

void abut_awake_forces(abut_awake *awake, abut_run *run, abut_error *err) {
    if (awake->exact || distance(awake, awake->centre, run->next->u) > awake->horizon)
        plan(awake, run->now, run->next, err);
    awake->exact = run->next->time >= abut_next_sample(run->recorder);
    if (awake->exact)
        abut_forces(awake->dyn, run->now, run->next, true, err);
    else
        quick_forces(awake, run->now, run->next, err);
}

void abut_awake_observe(const abut_awake *awake, abut_moment *at) {
    const abut_dynamics *dyn = awake->dyn;
    for (int32_t s = 0; s < dyn->model->set_count && !awake->exact; s++)
        for (int32_t i = 0; i < dyn->n; i++)
            at->channels[dyn->summaries + s] +=
                awake->watches[s].sensitivity[i] * (at->u[i] - awake->centre[i]);
}
