#include "solve/awake.h"

#include "matrix/product.h"

enum { STEPS_A_PLAN = 80, FEWEST_STEPS = 8, WIDTH = ABUT_MAX_COMPONENTS, LANES = 8 };

typedef double lanes
    __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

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
    /* The horizon is a cylinder: `steps` times `heading` either way from `centre`, of this radius.
     */
    double *centre, *heading, steps, radius;
    double *travel;          /* B heading */
    const abut_matrix *rows; /* the map, with its columns padded to whole vectors */
    double *u, *excess;      /* padded alike */
    double *remainder;       /* the sleepers' constant force */
    abut_moment *scratch;
    bool exact; /* the last moment has every link up to date, and `dyn` has their tangents */
};

static bool would_gain(const abut_run *run, double step) {
    const abut_dynamics *dyn = run->dyn;
    for (int32_t i = 0; i < dyn->model->output_count; i++)
        if (dyn->model->outputs[i].quantity == ABUT_FORCE) return false;
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        if (dyn->model->sets[s].law->kind->hardens) return false;
    return !abut_is_sparse(dyn->map) && !dyn->needs_rates && !dyn->enforced &&
           run->options.stop_count == 0 && run->options.sample > FEWEST_STEPS * step &&
           dyn->end.link >= 32;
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
        abut_long_axpy(dyn->n, sign * k,
                       abut_column(dyn->map, dyn->places[set].component + link * width),
                       sensitivity);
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
    *self = (abut_awake){dyn, .radius = -1,
                         .steps = abut_min(STEPS_A_PLAN, run->options.sample / step)};
    const int32_t padded = (dyn->n + LANES - 1) / LANES * LANES;
    double **const vectors[] = {&self->scales,    &self->centre, &self->heading,
                                &self->remainder, &self->u,      &self->excess};
    for (int32_t i = 0; i < ABUT_COUNT(vectors); i++)
        *vectors[i] = abut_array_in(self, padded, sizeof(double), err);
    self->rows = abut_adopt(self, abut_resize(dyn->map, padded, dyn->map->cols, err), err);
    self->travel = abut_array_in(self, dyn->end.component, sizeof(double), err);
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

static double scaled_dot(const abut_awake *self, const double *x, const double *y) {
    double sum = 0;
    for (int32_t i = 0; i < self->dyn->n; i++) sum += self->scales[i] * x[i] * y[i];
    return sum;
}

static bool within_horizon(const abut_awake *self, const double *u) {
    double *moved = self->dyn->scratch;
    for (int32_t i = 0; i < self->dyn->n; i++) moved[i] = u[i] - self->centre[i];
    const double squared = scaled_dot(self, self->heading, self->heading);
    const double along = squared > 0 ? scaled_dot(self, moved, self->heading) / squared : 0;
    abut_axpy(self->dyn->n, -along, self->heading, moved);
    return fabs(along) <= self->steps && sqrt(scaled_dot(self, moved, moved)) <= self->radius;
}

/* y = B x for the rows of one link, each of `count` vectors. */
static ABUT_INLINE void gather(int32_t count, int32_t width, const lanes *B, const lanes *x,
                               double *y) {
    lanes sums[WIDTH] = {0};
    for (int32_t i = 0; i < count; i++)
        for (int32_t c = 0; c < width; c++) sums[c] += B[c * count + i] * x[i];
    for (int32_t c = 0; c < width; c++)
        y[c] = ((sums[c][0] + sums[c][4]) + (sums[c][1] + sums[c][5])) +
               ((sums[c][2] + sums[c][6]) + (sums[c][3] + sums[c][7]));
}

/* y += B' x */
static ABUT_INLINE void scatter(int32_t count, int32_t width, const lanes *B, const double *x,
                                lanes *y) {
    for (int32_t i = 0; i < count; i++) {
        lanes sum = y[i];
        for (int32_t c = 0; c < width; c++) sum += B[c * count + i] * x[c];
        y[i] = sum;
    }
}

/* A few links at a time, so that each stage's work overlaps and their rows are still in the cache.
 */
static ABUT_INLINE void visit(const abut_awake *self, int32_t set, int32_t width,
                              const abut_links *all, abut_link_totals *totals, abut_error *err) {
    enum { BATCH = 4 };
    const abut_dynamics *dyn = self->dyn;
    const abut_place place = dyn->places[set];
    const int32_t count = self->rows->rows / LANES, *links = self->watches[set].links;
    const lanes *B = (const lanes *)abut_column(self->rows, place.component);
    const double *gap = dyn->gap + place.component, *reference = self->reference + place.tangent;
    for (int32_t left = self->watches[set].count; left > 0; left -= BATCH, links += BATCH) {
        const int32_t batch = abut_fewer(BATCH, left);
        double moved[BATCH][WIDTH], excess[WIDTH];
        for (int32_t k = 0; k < batch; k++) {
            const int64_t first = (int64_t)links[k] * width;
            gather(count, width, B + first * count, (const lanes *)self->u, moved[k]);
            for (int32_t c = 0; c < width; c++)
                ((double *)all->deformation)[first + c] = gap[first + c] + moved[k][c];
        }
        for (int32_t k = 0; k < batch; k++)
            abut_law_evaluate_one(dyn->model->sets[set].law, all, links[k], totals, err);
        for (int32_t k = 0; k < batch; k++) {
            const int64_t first = (int64_t)links[k] * width;
            for (int32_t c = 0; c < width; c++)
                excess[c] =
                    all->force[first + c] - reference[(first + c) * width + c] * moved[k][c];
            scatter(count, width, B + first * count, excess, (lanes *)self->excess);
        }
    }
}

ABUT_VECTORISED static void visit_links(const abut_awake *self, int32_t set,
                                        const abut_moment *from, abut_moment *at, abut_error *err) {
    const abut_links all = abut_links_of(self->dyn, set, from, at, false);
    abut_link_totals totals = self->watches[set].asleep;
    switch (self->dyn->model->sets[set].law->kind->components) {
    case 1: visit(self, set, 1, &all, &totals, err); break;
    case 2: visit(self, set, 2, &all, &totals, err); break;
    default: visit(self, set, WIDTH, &all, &totals, err);
    }
    at->totals[set] = totals;
    at->totals[set].lost += from->totals[set].lost;
}

static void quick_forces(abut_awake *self, const abut_moment *from, abut_moment *at,
                         abut_error *err) {
    abut_read_signals(self->dyn, at);
    abut_linear_forces(self->dyn, self->K, at);
    abut_copy(self->dyn->n, at->u, self->u);
    abut_copy(self->dyn->n, self->remainder, self->excess);
    for (int32_t s = 0; s < self->dyn->model->set_count; s++) visit_links(self, s, from, at, err);
    abut_axpy(self->dyn->n, -1, self->excess, at->net);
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
        const double *travel = self->travel + dyn->places[set].component + i * width;
        const double reach = self->steps * sqrt(abut_dot(open ? 1 : width, travel, travel)) +
                             self->gains[link] * self->radius;
        bool sleeps =
            abut_law_clearance(law, &links, i) > reach && (open || !self->has_opened[link]);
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
    for (int32_t i = 0; i < dyn->n; i++) self->heading[i] = next->u[i] - now->u[i];
    self->radius = 0.1 * self->steps * sqrt(scaled_dot(self, self->heading, self->heading));
    abut_gather(dyn->map, self->heading, self->travel);
    for (int32_t s = 0; s < dyn->model->set_count; s++) choose_sleepers(self, s, now);
    abut_fill(dyn->n, 0, self->remainder);
    quick_forces(self, now, scratch, err);
    for (int32_t i = 0; i < dyn->n; i++) self->remainder[i] = scratch->net[i] - now->net[i];
}

void abut_awake_forces(abut_awake *awake, abut_run *run, abut_error *err) {
    if (awake->exact || !within_horizon(awake, run->next->u)) plan(awake, run->now, run->next, err);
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
