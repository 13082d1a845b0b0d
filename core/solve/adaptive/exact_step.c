#include "solve/adaptive/exact_step.h"

#include "solve/adaptive/regular.h"
#include "solve/adaptive/stretch.h"

enum { MOST_DOFS = 64, KEPT_PROPAGATORS = 128 };

/* A closed contact that needs more parts may be better served by an implicit method. */
enum { MOST_PARTS_IF_CLOSED = 64 };

struct abut_exact_steps {
    const abut_piecewise *pieces;
    abut_stretch *stretch; /* NULL if exact steps are ruled out */
    double interval;       /* on whose multiples all samples and kinks fall */
    abut_propagator *kept[KEPT_PROPAGATORS], *current;
    int64_t made;
    int32_t waited; /* general steps with a contact closed, for want of a propagator */
    bool lacks;     /* the present pieces are such */
    bool used;
};

static void destroy(void *object) {
    const abut_exact_steps *self = object;
    for (int32_t i = 0; i < KEPT_PROPAGATORS; i++) abut_release(self->kept[i]);
}

/* What rules exact steps out for the whole run; or NULL. */
static const char *obstacle(const abut_run *run) {
    const abut_dynamics *dyn = run->dyn;
    if (dyn->n > MOST_DOFS) return "the model has over 64 DOFs";
    if (run->options.keep_states || run->keeps_motion) return "states are kept";
    if (run->options.envelopes) return "envelopes are kept";
    if (!isnan(run->options.dt)) return "dt is given";
    const char *irregularity = abut_irregularity(run);
    if (irregularity) return irregularity;
    if (dyn->end.margin > 0 || dyn->limits->guards->resultant_count > 0)
        return "a law's events are not linear in the motion";
    return dyn->probe->resultant_count > 0 ? "an output is a resultant" : NULL;
}

abut_exact_steps *abut_exact_steps_new(const abut_run *run, const abut_piecewise *pieces,
                                       abut_error *err) {
    ABUT_LOCAL abut_exact_steps *self = abut_new(sizeof *self, destroy, err);
    if (!self) return NULL;
    self->pieces = pieces;
    const char *ruled_out = obstacle(run);
    abut_note_fast_path(run->result, "exact_steps",
                        ruled_out ? ruled_out : "the model was never linear for a whole step", err);
    self->interval = run->grid;
    if (!ruled_out) self->stretch = abut_adopt(self, abut_stretch_new(run, pieces, err), err);
    return abut_deliver(self, err);
}

static abut_propagator *kept_propagator(const abut_exact_steps *self) {
    const size_t bytes = (size_t)self->pieces->dyn->end.component * sizeof(double);
    for (int32_t i = 0; i < KEPT_PROPAGATORS && self->kept[i]; i++)
        if (memcmp(self->kept[i]->stiffness, self->pieces->stiffness, bytes) == 0)
            return self->kept[i];
    return NULL;
}

/* Contacts can close in so many ways that a propagator is made for one of them only once as much
 * has been spent on general steps: that is about one for every two DOFs. */
static abut_propagator *find_propagator(abut_exact_steps *self, abut_moment *scratch,
                                        abut_error *err) {
    const bool closed = self->pieces->any_closed;
    abut_propagator *found = kept_propagator(self);
    self->lacks = !found && closed && self->waited < self->pieces->dyn->n / 2;
    if (!found && !self->lacks) {
        abut_propagator **slot = &self->kept[self->made++ % KEPT_PROPAGATORS];
        abut_replace(slot, abut_propagator_new(self->pieces, self->interval, scratch, err));
        self->waited = closed ? 0 : self->waited;
        found = *slot;
    }
    return found && closed && found->parts > MOST_PARTS_IF_CLOSED ? NULL : found;
}

void abut_exact_steps_prepare(abut_exact_steps *exact, abut_moment *scratch, abut_error *err) {
    const bool possible = exact->stretch && exact->pieces->all_linear;
    exact->lacks = false;
    exact->current = possible ? find_propagator(exact, scratch, err) : NULL;
}

double abut_exact_steps_next_start(const abut_exact_steps *exact, double t) {
    if (!exact->current) return INFINITY;
    const double h = exact->current->step;
    return (floor(t / h + ABUT_SAME_TIME) + 1) * h;
}

bool abut_exact_steps_advance(abut_exact_steps *exact, abut_run *run, abut_error *err) {
    if (exact->lacks && ++exact->waited >= run->dyn->n / 2)
        abut_exact_steps_prepare(exact, run->trial, err);
    if (!exact->current) return false;
    const abut_headway made = abut_take_stretch(exact->stretch, run, exact->current, err);
    if (made != ABUT_NOWHERE && !exact->used)
        abut_note_fast_path(run->result, "exact_steps", NULL, err);
    exact->used |= made != ABUT_NOWHERE;
    return made == ABUT_TO_EVENT;
}
