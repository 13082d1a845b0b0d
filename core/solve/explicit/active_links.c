#include "solve/explicit/active_links.h"

#include "matrix/product.h"
#include "solve/explicit/link_batch.h"
#include "solve/explicit/motion_bound.h"
#include "solve/system/probe.h"

enum { FEWEST_STEPS = 8, FEWEST_LINKS = 32, PASSES_A_PLAN = 24 };

typedef struct {
    int32_t closed; /* how many of them */
    double closed_area;
    double *sensitivity; /* of their total force to u */
    double *total_sensitivity;
} idle_links;

struct abut_active_links {
    abut_dynamics *dyn;
    const abut_matrix *K; /* with the reference tangents */
    double *reference;    /* a stiffness for each component */
    abut_motion_bound *bound;
    abut_link_batch *batch;
    abut_indices **listed; /* for each set, the links that are active */
    idle_links *idle;
    double *clearance; /* of each link: negative if it must be active, infinite once it is */
    bool *has_opened;

    double *planned;   /* u at the last plan */
    double *remainder; /* the idle links' constant force */
    int64_t evaluated; /* since the last plan */
    abut_moment *scratch;
    bool exact; /* the last moment has every link up to date, and `dyn` has their tangents */
};

const char *abut_active_links_obstacle(const abut_run *run, double step) {
    const abut_dynamics *dyn = run->dyn;
    if (dyn->end.link < FEWEST_LINKS) return "there are too few links";
    if (abut_is_sparse(dyn->map)) return "the links' rows are sparse, and so cheap";
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        const abut_law_kind *kind = dyn->model->sets[s].law->kind;
        if (kind->hardens) return "a law hardens";
        if (kind->viscous || kind->states > 0) return "a law depends on the rate";
    }
    for (int32_t i = 0; i < dyn->model->output_count; i++)
        if (dyn->model->outputs[i].quantity == ABUT_FORCE &&
            !abut_is_guard(&dyn->model->outputs[i]))
            return "an output records each link's force";
    if (run->options.envelopes) return "envelopes are kept";
    if (dyn->enforced) return "a motion is enforced";
    return run->options.sample > FEWEST_STEPS * step ? NULL : "the samples are too close";
}

/* The largest force that the guards allow a link of the set. */
static double force_allowed(const abut_model *model, int32_t set) {
    double allowed = INFINITY;
    for (int32_t i = 0; i < model->output_count; i++) {
        const abut_output *guard = &model->outputs[i];
        if (guard->quantity == ABUT_FORCE && guard->set == set)
            allowed = abut_min(allowed, guard->limit / fabs(guard->scale));
    }
    return allowed;
}

/* Adds to `sensitivity` this multiple of how a link's first force changes with u. */
static void add_sensitivity(const abut_active_links *self, int32_t set, int32_t link, double sign,
                            double *sensitivity) {
    const abut_dynamics *dyn = self->dyn;
    const int32_t c =
        dyn->offsets[set].component + link * dyn->model->sets[set].law->kind->components;
    if (self->reference[c] != 0)
        abut_column_axpy(dyn->map, c, sign * self->reference[c], sensitivity);
}

/* Works out every link at the time and place of `now`, with tangents. */
static void evaluate_all(const abut_active_links *self, const abut_moment *now, abut_error *err) {
    self->scratch->time = now->time;
    self->scratch->within = now->within;
    abut_copy(2 * (int64_t)self->dyn->n, now->u, self->scratch->u);
    abut_forces(self->dyn, now, self->scratch, true, err);
}

/* Only the diagonal of a tangent is folded in: a link with more than that is never idle. */
static void take_reference(abut_active_links *self, const abut_moment *now, abut_error *err) {
    abut_dynamics *dyn = self->dyn;
    evaluate_all(self, now, err);
    double *tangent = dyn->stiffness, *reference = self->reference;
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        const int32_t width = dyn->model->sets[s].law->kind->components;
        for (int32_t link = 0; link < dyn->model->sets[s].count; link++) {
            for (int32_t k = 0; k < width * width; k++, tangent++)
                if (k % (width + 1) == 0)
                    *reference++ = *tangent;
                else
                    *tangent = 0;
            add_sensitivity(self, s, link, 1, self->idle[s].total_sensitivity);
        }
    }
    ABUT_LOCAL abut_matrix *links = abut_link_matrix(dyn, dyn->stiffness, err);
    self->K = abut_adopt(self, abut_add(1, dyn->K, 1, links, err), err);
}

abut_active_links *abut_active_links_new(const abut_run *run, double step, abut_error *err) {
    const char *obstacle = abut_active_links_obstacle(run, step);
    abut_note_fast_path(run->result, "idle_links", obstacle, err);
    ABUT_LOCAL abut_active_links *self = obstacle ? NULL : abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    abut_dynamics *dyn = run->dyn;
    *self = (abut_active_links){dyn, .evaluated = INT64_MAX};
    self->reference = abut_array_in(self, dyn->end.component, sizeof(double), err);
    self->bound = abut_adopt(self, abut_motion_bound_new(dyn, err), err);
    self->batch = abut_adopt(self, abut_link_batch_new(dyn, self->reference, err), err);
    self->listed = abut_array_in(self, dyn->model->set_count, sizeof(abut_indices *), err);
    self->idle = abut_array_in(self, dyn->model->set_count, sizeof(idle_links), err);
    self->clearance = abut_array_in(self, dyn->end.link, sizeof(double), err);
    self->has_opened = abut_array_in(self, dyn->end.link, sizeof(bool), err);

    self->planned = abut_array_in(self, dyn->n, sizeof(double), err);
    self->remainder = abut_array_in(self, dyn->n, sizeof(double), err);
    self->scratch = abut_adopt(self, abut_moment_new(dyn, err), err);
    for (int32_t s = 0; s < dyn->model->set_count && abut_ok(err); s++) {
        self->listed[s] = abut_adopt(self, abut_indices_new(dyn->model->sets[s].count, err), err);
        self->idle[s].sensitivity = abut_array_in(self, dyn->n, sizeof(double), err);
        self->idle[s].total_sensitivity = abut_array_in(self, dyn->n, sizeof(double), err);
    }
    if (abut_ok(err)) take_reference(self, run->now, err);
    return abut_deliver(self, err);
}

static bool has_reference_tangent(const double *tangent, const double *reference, int32_t width) {
    bool same = true;
    for (int32_t i = 0; i < width; i++)
        for (int32_t j = 0; j < width; j++) same &= *tangent++ == (i == j ? reference[i] : 0);
    return same;
}

/* A contact that closes anew is in an impact, whose peak force is wanted; so it may not be idle. */
static void make_idle(abut_active_links *self, int32_t set, const abut_moment *now) {
    const abut_dynamics *dyn = self->dyn;
    const abut_law *law = dyn->model->sets[set].law;
    const abut_links links = abut_links_of(dyn, set, now, now, true);
    const int64_t width = law->kind->components;
    const double *reference = self->reference + dyn->offsets[set].component;
    const double allowed = force_allowed(dyn->model, set);
    self->listed[set]->count = self->idle[set].closed = 0;
    self->idle[set].closed_area = 0;
    abut_copy(dyn->n, self->idle[set].total_sensitivity, self->idle[set].sensitivity);
    for (int32_t i = 0, link = dyn->offsets[set].link; i < links.count; i++, link++) {
        const bool open = law->kind->contact && links.deformation[i * width] >= 0;
        const bool may = (open || !self->has_opened[link]) &&
                         has_reference_tangent(links.stiffness + i * width * width,
                                               reference + i * width, (int32_t)width);
        const double guarded =
            (allowed - fabs(links.force[i * width])) / fabs(reference[i * width]);
        self->clearance[link] = may ? fmin(abut_law_clearance(law, &links, i), guarded) : -1;
        self->has_opened[link] |= open;
        self->idle[set].closed += !open;
        self->idle[set].closed_area += open ? 0 : links.area ? links.area[i] : 1;
    }
}

static void copy_links(const abut_dynamics *dyn, const abut_moment *from, abut_moment *to) {
    abut_copy(dyn->end.component, from->deformation, to->deformation);
    abut_copy(dyn->end.component, from->force, to->force);
    abut_copy(dyn->end.memory, from->memory, to->memory);
}

/* Brings every link up to date at `now`, and makes all idle within a bound of no size. */
static void plan(abut_active_links *self, abut_moment *now, abut_moment *next, abut_error *err) {
    abut_dynamics *dyn = self->dyn;
    if (!self->exact) {
        evaluate_all(self, now, err);
        copy_links(dyn, self->scratch, now);
        abut_copy(dyn->n, self->scratch->net, now->net);
    }
    copy_links(dyn, now, next);
    abut_copy(dyn->n, now->net, self->remainder);
    abut_linear_forces(dyn, self->K, now);
    for (int32_t i = 0; i < dyn->n; i++) self->remainder[i] = now->net[i] - self->remainder[i];
    abut_axpy(dyn->n, -1, self->remainder, now->net);
    abut_copy(dyn->n, now->u, self->planned);
    abut_motion_bound_centre(self->bound, now, next);
    for (int32_t s = 0; s < dyn->model->set_count; s++) make_idle(self, s, now);
    self->evaluated = 0;
}

/* Activates the links that could now leave their pieces. They have not yet, so they are brought up
 * to `now` exactly, and their excess force there is their share of the remainder. */
static void activate(abut_active_links *self, int32_t set, const double *reach, abut_moment *now,
                     abut_error *err) {
    const abut_dynamics *dyn = self->dyn;
    const int32_t first = dyn->offsets[set].link, count = dyn->model->sets[set].count;
    abut_indices *listed = self->listed[set];
    const int32_t before = listed->count;
    for (int32_t i = 0; i < count; i++) {
        if (reach[first + i] < self->clearance[first + i] || isinf(self->clearance[first + i]))
            continue;
        self->clearance[first + i] = INFINITY;
        listed->at[listed->count++] = i;
        add_sensitivity(self, set, i, -1, self->idle[set].sensitivity);
    }
    abut_copy(dyn->n, now->u, self->batch->u);
    abut_fill(dyn->n, 0, self->batch->excess);
    const abut_link_totals woken = abut_link_batch_evaluate(
        self->batch, set, listed->count - before, listed->at + before, now, now, err);
    self->idle[set].closed -= woken.closed;
    self->idle[set].closed_area -= woken.closed_area;
    abut_axpy(dyn->n, -1, self->batch->excess, self->remainder);
}

static void quick_forces(abut_active_links *self, const abut_moment *from, abut_moment *at,
                         abut_error *err) {
    abut_dynamics *dyn = self->dyn;
    abut_read_signals(dyn, at);
    abut_linear_forces(dyn, self->K, at);
    abut_copy(dyn->n, at->u, self->batch->u);
    abut_copy(dyn->n, self->remainder, self->batch->excess);
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        const abut_indices *listed = self->listed[s];
        at->totals[s] =
            abut_link_batch_evaluate(self->batch, s, listed->count, listed->at, from, at, err);
        at->totals[s].closed += self->idle[s].closed;
        at->totals[s].closed_area += self->idle[s].closed_area;
        at->totals[s].lost += from->totals[s].lost;
        self->evaluated += listed->count;
    }
    abut_axpy(dyn->n, -1, self->batch->excess, at->net);
}

void abut_active_links_forces(abut_active_links *active, abut_run *run, abut_error *err) {
    abut_dynamics *dyn = active->dyn;
    if (active->exact || active->evaluated > (int64_t)PASSES_A_PLAN * dyn->end.link)
        plan(active, run->now, run->next, err);
    const double *reach = abut_motion_bound_widen(active->bound, run->next->u);
    for (int32_t s = 0; reach && s < dyn->model->set_count; s++)
        activate(active, s, reach, run->now, err);
    active->exact = run->next->time >= abut_next_sample(run->recorder);
    run->active = active->listed;
    if (active->exact)
        abut_forces(dyn, run->now, run->next, true, err);
    else
        quick_forces(active, run->now, run->next, err);
}

void abut_active_links_reject(abut_active_links *active) {
    if (active->exact) active->evaluated = INT64_MAX;
    active->exact = false;
}

void abut_active_links_observe(const abut_active_links *active, abut_moment *at) {
    const abut_dynamics *dyn = active->dyn;
    for (int32_t s = 0; s < dyn->model->set_count && !active->exact; s++) {
        double lag = 0;
        for (int32_t i = 0; i < dyn->n; i++)
            lag += active->idle[s].sensitivity[i] * (at->u[i] - active->planned[i]);
        at->channels[dyn->summaries + s] += lag;
    }
}
