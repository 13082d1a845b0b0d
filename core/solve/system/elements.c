#include "solve/system/elements.h"

#include "matrix/product.h"
#include "solve/system/element_form.h"
#include "solve/system/limits.h"
#include "solve/system/link_blocks.h"

enum { MOST_DOFS = 256, RECENT_FORMS = 16, LONGEST_WAIT = 31 };

typedef struct {
    const abut_link_group *group;
    const abut_element_form *form;
    bool watched; /* something reads its points' forces, so it never idles */
    /* As it was when it went idle. `force` is on its DOFs, and ends with the form's total. */
    double *u, *force, *memory;
    abut_link_totals totals;
    double allowance;       /* of du' K du; 0 while it is awake */
    int32_t wait, patience; /* evaluations before it next tries to idle, and after a failure */
} element;

struct abut_elements {
    int32_t count;
    element *items;
    bool *holds;                         /* each set */
    double *u, *force, *points, *memory; /* scratch for one element, padded */
};

bool abut_is_in_elements(const abut_dynamics *dyn, int32_t set) {
    return dyn->elements && dyn->elements->holds[set];
}

bool abut_is_total_of_points(const abut_dynamics *dyn, int32_t channel) {
    const int32_t set = channel - dyn->summaries;
    return set >= 0 && set < dyn->model->set_count && abut_is_in_elements(dyn, set);
}

/* Such a law's tangent is its bound wherever it has a clearance. */
static bool is_material(const abut_law_kind *kind) {
    return kind->components > ABUT_MAX_COMPONENTS && kind->bounds && kind->clearance &&
           !kind->contact && !kind->viscous && kind->states == 0;
}

static int64_t memory_of(const abut_dynamics *dyn, const abut_link_group *group) {
    return (int64_t)group->links * dyn->model->sets[group->set].law->kind->memory;
}

static const abut_element_form *find_form(abut_elements *self, const abut_link_groups *groups,
                                          const abut_link_group *group, const double *D,
                                          const abut_element_form **recent, abut_error *err) {
    int32_t k = 0;
    while (k < RECENT_FORMS - 1 && recent[k] && !abut_has_form(groups, group, D, recent[k])) k++;
    const abut_element_form *form =
        k < RECENT_FORMS - 1 && recent[k]
            ? recent[k]
            : abut_adopt(self, abut_element_form_of(groups, group, D, err), err);
    for (; k > 0; k--) recent[k] = recent[k - 1];
    return recent[0] = form;
}

/* Marks the components whose forces a probe reads, from its value `first` on. */
static void mark_read(const abut_dynamics *dyn, const abut_probe *probe, int32_t first,
                      bool *marks) {
    const int32_t forces = 3 * dyn->n + dyn->drives;
    for (int32_t j = first; j < probe->count; j++) {
        const abut_entries weights = abut_entries_of(probe->rows, j);
        for (int32_t k = 0; k < weights.count; k++)
            if (abut_row_of(weights, k) >= forces && weights.values[k] != 0)
                marks[abut_row_of(weights, k) - forces] = true;
    }
}

static void list_elements(abut_elements *self, const abut_dynamics *dyn,
                          const abut_link_groups *groups, bool may_idle, abut_error *err) {
    const abut_element_form *recent[RECENT_FORMS] = {NULL};
    ABUT_LOCAL bool *read = abut_array(dyn->end.component, sizeof *read, err);
    if (!read) return;
    mark_read(dyn, dyn->probe, dyn->model->set_count, read);
    mark_read(dyn, dyn->limits->guards, 0, read);
    for (int32_t g = 0; g < groups->count && abut_ok(err); g++) {
        const abut_link_group *group = &groups->items[g];
        if (!self->holds[group->set]) continue;
        element *e = &self->items[self->count++];
        e->group = group;
        e->form = find_form(self, groups, group, dyn->stiffness + group->tangent, recent, err);
        e->watched = !may_idle;
        for (int32_t c = 0; c < group->links * group->width; c++)
            e->watched |= read[group->component + c];
    }
}

static void make_room(abut_elements *self, const abut_dynamics *dyn, abut_error *err) {
    int64_t room = 0;
    int32_t longest = MOST_DOFS + 1;
    for (const element *e = self->items; e < self->items + self->count; e++) {
        room += 2LL * e->group->size + 1 + memory_of(dyn, e->group);
        longest = abut_more(longest, e->group->links * e->group->width);
        longest = abut_more(longest, (int32_t)memory_of(dyn, e->group));
    }
    double **const scratch[] = {&self->u, &self->force, &self->points, &self->memory};
    for (int32_t k = 0; k < ABUT_COUNT(scratch); k++)
        *scratch[k] = abut_lanes_in(self, longest, err);
    double *space = abut_array_in(self, room, sizeof *space, err);
    for (element *e = self->items; space && e < self->items + self->count; e++) {
        e->u = space;
        e->force = e->u + e->group->size;
        e->memory = e->force + e->group->size + 1;
        space = e->memory + memory_of(dyn, e->group);
    }
}

abut_elements *abut_elements_new(abut_dynamics *dyn, abut_moment *scratch, bool may_idle,
                                 abut_error *err) {
    if (!abut_ok(err) || !abut_links_form_blocks(dyn) || !abut_is_sparse(dyn->map)) return NULL;
    ABUT_LOCAL abut_elements *self = abut_new(sizeof *self, NULL, err);
    const abut_link_groups *groups = abut_adopt(self, abut_link_groups_of(dyn, dyn->map, err), err);
    if (!groups) return NULL;
    self->items = abut_array_in(self, groups->count, sizeof *self->items, err);
    self->holds = abut_array_in(self, dyn->model->set_count, sizeof *self->holds, err);
    for (int32_t s = 0; s < dyn->model->set_count && abut_ok(err); s++) {
        const abut_law *law = dyn->model->sets[s].law;
        abut_links links = abut_links_of(dyn, s, scratch, scratch, true);
        self->holds[s] = is_material(law->kind);
        if (self->holds[s]) abut_law_stiffest(law, &links, err);
    }
    for (int32_t g = 0; g < groups->count && abut_ok(err); g++)
        if (groups->items[g].size > MOST_DOFS) self->holds[groups->items[g].set] = false;
    list_elements(self, dyn, groups, may_idle, err);
    if (abut_ok(err)) make_room(self, dyn, err);
    return abut_deliver(self, err);
}

/* An element's share of its set's links. */
static ABUT_INLINE abut_links links_within(abut_links all, const abut_link_group *group,
                                           int64_t memory) {
    const int64_t first = group->first, component = first * group->width;
    all.count = group->links;
    all.area = all.area ? all.area + first : NULL;
    all.deformation += component;
    all.rate += component;
    all.before += component;
    all.force += component;
    all.remembered += first * memory;
    all.memory += first * memory;
    return all;
}

static ABUT_INLINE abut_law law_within(const abut_dynamics *dyn, const abut_link_group *group) {
    abut_law law = *dyn->model->sets[group->set].law;
    law.constants += (size_t)group->first * law.stride;
    return law;
}

static ABUT_INLINE double total_of(const abut_links *links, int64_t width) {
    double total = 0;
    for (int64_t i = 0; i < links->count; i++) total += links->force[i * width];
    return total;
}

/* Leaves the DOFs' motion and the points' deformations in the scratch. */
static ABUT_INLINE void deform(const abut_dynamics *dyn, const element *e, const abut_moment *at) {
    const abut_elements *self = dyn->elements;
    for (int32_t j = 0; j < e->group->size; j++) self->u[j] = at->u[e->group->dofs[j]];
    abut_panel_product(&e->form->B, self->u, self->points);
    abut_axpy(e->form->components, 1, dyn->gap + e->group->component, self->points);
}

/* y = B' x, for an x that is padded with zeros. */
static ABUT_INLINE void transposed_product(const abut_panel *B, double *x, double *y) {
    for (int32_t j = 0; j < B->cols; j++) {
        double *column = abut_panel_column(B, j);
        abut_quad even = {0}, odd = {0};
        for (int32_t c = 0; c < B->rows; c += ABUT_LANES) {
            even += ABUT_QUAD(column, c) * ABUT_QUAD(x, c);
            odd += ABUT_QUAD(column, c + 4) * ABUT_QUAD(x, c + 4);
        }
        even += odd;
        y[j] = (even[0] + even[1]) + (even[2] + even[3]);
    }
}

/* No point's deformation changes by more than the root of du' K du over its least eigenvalue. */
static double allowance_of(const element *e, const abut_law *law, abut_links links) {
    double least = INFINITY;
    links.remembered = links.memory;
    for (int32_t i = 0; i < links.count && least > 0; i++) {
        const double clearance = abut_law_clearance(law, &links, i);
        least = abut_min(least, e->form->softest[i] * clearance * clearance);
    }
    return least;
}

/* The try itself has a cost, so each one that saves nothing doubles the wait for the next. */
static void try_to_idle(const abut_elements *self, element *e, const abut_law *law,
                        const abut_links *links) {
    if (e->watched || links->totals.slipping > 0 || e->wait-- > 0) return;
    e->wait = e->patience;
    e->patience = abut_fewer(2 * e->patience + 1, LONGEST_WAIT);
    e->allowance = allowance_of(e, law, *links);
    if (!(e->allowance > 0)) return;
    abut_copy(e->group->size, self->u, e->u);
    abut_copy(e->group->size, self->force, e->force);
    abut_copy((int64_t)links->count * law->kind->memory, links->memory, e->memory);
    e->force[e->group->size] = total_of(links, e->group->width);
    e->totals = links->totals;
}

/* Both of these leave the force on the DOFs in the scratch, and fill the links' totals. */
static ABUT_INLINE void respond(const abut_dynamics *dyn, element *e, abut_links *links,
                                abut_moment *at, abut_error *err) {
    const abut_elements *self = dyn->elements;
    const abut_law law = law_within(dyn, e->group);
    deform(dyn, e, at);
    abut_copy(e->form->components, self->points, at->deformation + e->group->component);
    abut_law_evaluate(&law, links, err);
    abut_copy(e->form->components, links->force, self->points);
    transposed_product(&e->form->B, self->points, self->force);
    e->allowance = 0;
    try_to_idle(self, e, &law, links);
}

/* A step may start from another moment than the one that it went idle in, so the memories are
 * compared. The first force makes up the total, which is recorded. */
static ABUT_INLINE bool stays_idle(const abut_dynamics *dyn, element *e, abut_links *links,
                                   const abut_moment *from, abut_moment *at) {
    const abut_link_group *group = e->group;
    const size_t bytes = (size_t)memory_of(dyn, group) * sizeof *e->memory;
    double *move = dyn->elements->u, *force = dyn->elements->force;
    if (!(e->allowance > 0) || memcmp(e->memory, links->remembered, bytes) != 0) return false;
    for (int32_t j = 0; j < group->size; j++) move[j] = at->u[group->dofs[j]] - e->u[j];
    abut_panel_product(&e->form->K, move, force);
    double energy = 0, work = 0;
    for (int32_t j = 0; j < group->size; j++) {
        energy += move[j] * force[j];
        work += move[j] * e->force[j];
    }
    if (!(energy < e->allowance)) return false;
    abut_axpy(group->size + 1, 1, e->force, force);
    memcpy(links->memory, e->memory, bytes);
    abut_copy(e->form->components, links->before, at->deformation + group->component);
    abut_copy(e->form->components, from->force + group->component, links->force);
    links->force[0] += force[group->size] - total_of(links, group->width);
    links->totals = e->totals;
    links->totals.stored += work + energy / 2;
    e->wait = e->patience = 0;
    return true;
}

static ABUT_INLINE void add_totals(abut_link_totals *sum, const abut_link_totals *part) {
    sum->stored += part->stored;
    sum->lost += part->lost;
    sum->closed += part->closed;
    sum->slipping += part->slipping;
    sum->closed_area += part->closed_area;
}

/* Takes in the set whose first element is `e`, and returns the element after its last. */
ABUT_VECTORISED static element *add_elements(const abut_dynamics *dyn, element *e,
                                             const abut_moment *from, abut_moment *at,
                                             abut_error *err) {
    const abut_elements *self = dyn->elements;
    const int32_t set = e->group->set, memory = dyn->model->sets[set].law->kind->memory;
    const abut_links all = abut_links_of(dyn, set, from, at, false);
    abut_link_totals totals = {0};
    for (; e < self->items + self->count && e->group->set == set; e++) {
        abut_links links = links_within(all, e->group, memory);
        if (!stays_idle(dyn, e, &links, from, at)) respond(dyn, e, &links, at, err);
        add_totals(&totals, &links.totals);
        for (int32_t j = 0; j < e->group->size; j++) at->net[e->group->dofs[j]] -= self->force[j];
    }
    totals.lost += from->totals[set].lost;
    at->totals[set] = totals;
    return e;
}

static void add_links(const abut_dynamics *dyn, int32_t set, const abut_moment *from,
                      abut_moment *at, abut_error *err) {
    const int32_t first = dyn->offsets[set].component;
    const int32_t end = first + dyn->model->sets[set].port.columns->cols;
    for (int32_t c = first; c < end; c++) {
        at->deformation[c] = abut_column_dot(dyn->map, c, at->u) + dyn->gap[c];
        if (dyn->viscous) at->rate[c] = abut_column_dot(dyn->map, c, at->v);
    }
    abut_respond(dyn, set, from, at, false, err);
    for (int32_t c = first; c < end; c++)
        if (at->force[c] != 0) abut_column_axpy(dyn->map, c, -at->force[c], at->net);
}

void abut_element_forces(abut_dynamics *dyn, const abut_moment *from, abut_moment *at,
                         abut_error *err) {
    element *next = dyn->elements->items;
    abut_linear_forces(dyn, dyn->K, at);
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        if (dyn->elements->holds[s] && dyn->model->sets[s].count > 0)
            next = add_elements(dyn, next, from, at, err);
        else
            add_links(dyn, s, from, at, err);
}

/* Since they went idle the points have been elastic, so their totals stand. */
void abut_catch_up(const abut_dynamics *dyn, abut_moment *at, abut_error *err) {
    const abut_elements *self = dyn->elements;
    for (int32_t k = 0; self && k < self->count; k++) {
        const element *e = &self->items[k];
        const abut_law law = law_within(dyn, e->group);
        const size_t bytes = (size_t)e->form->components * sizeof *self->points;
        abut_links links = links_within(abut_links_of(dyn, e->group->set, at, at, false), e->group,
                                        law.kind->memory);
        deform(dyn, e, at);
        if (memcmp(self->points, links.deformation, bytes) == 0) continue;
        abut_copy(memory_of(dyn, e->group), links.memory, self->memory);
        links.remembered = self->memory;
        links.deformation = self->points;
        abut_law_evaluate(&law, &links, err);
        memcpy(at->deformation + e->group->component, self->points, bytes);
    }
}
