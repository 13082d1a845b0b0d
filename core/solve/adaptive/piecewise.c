#include "solve/adaptive/piecewise.h"

abut_piecewise *abut_piecewise_new(abut_dynamics *dyn, abut_error *err) {
    const int32_t components = dyn->end.component;
    const int32_t outputs = dyn->channels - dyn->summaries + dyn->guard_rows;
    ABUT_LOCAL abut_piecewise *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    *self = (abut_piecewise){dyn, outputs, outputs + 2 * components + dyn->end.margin};
    self->lower = abut_lanes_in(self, self->watched, err);
    self->upper = abut_lanes_in(self, self->watched, err);
    self->linear = abut_array_in(self, components, sizeof(bool), err);
    self->intercept = abut_array_in(self, components, sizeof(double), err);
    self->stiffness = abut_array_in(self, components, sizeof(double), err);
    self->friction = abut_array_in(self, components, sizeof(double), err);
    self->curved = abut_array_in(self, dyn->model->set_count, sizeof(bool), err);
    self->sliding = abut_array_in(self, dyn->model->set_count, sizeof(int32_t), err);
    if (!abut_ok(err)) return NULL;
    abut_fill(abut_padded(self->watched), -INFINITY, self->lower);
    abut_fill(abut_padded(self->watched), INFINITY, self->upper);
    self->small = abut_adopt(self, abut_small_model_new(dyn, err), err);
    return abut_deliver(self, err);
}

/* What rounding can do to a link's deformation or rate; a bound is given this much slack, or a link
 * that rests on it would raise events without end. */
static double slack(const abut_matrix *map, int32_t component, const double *x) {
    const abut_entries column = abut_entries_of(map, component);
    double size = 0;
    for (int32_t k = 0; k < column.count; k++)
        size += fabs(column.values[k] * x[abut_row_of(column, k)]);
    return 1e-12 * size;
}

static void hold(abut_piecewise *self, abut_piece piece, const abut_moment *at, int32_t c,
                 int32_t width) {
    const abut_dynamics *dyn = self->dyn;
    const int32_t place = self->outputs + c, rate = place + dyn->end.component;
    const double d = at->deformation[c], give = slack(dyn->map, c, at->u),
                 drift = slack(dyn->map, c, at->v);
    self->lower[place] = abut_min(piece.lower, d) - give;
    self->upper[place] = abut_max(piece.upper, d) + give;
    self->lower[rate] = piece.heading > 0 ? -drift : -INFINITY;
    self->upper[rate] = piece.heading < 0 ? drift : INFINITY;
    self->friction[c] = piece.friction;
    for (int32_t k = c; k < c + width; k++) {
        self->linear[k] = piece.linear;
        self->stiffness[k] = k == c ? piece.stiffness : 0;
        self->intercept[k] = at->force[k] - self->stiffness[k] * at->deformation[k];
    }
}

static void hold_margin(const abut_piecewise *self, int32_t margin, const abut_moment *at,
                        int32_t c) {
    const int32_t place = self->outputs + 2 * self->dyn->end.component + margin;
    const double give = slack(self->dyn->map, c, at->u);
    const bool above = at->margins[margin] >= 0;
    self->lower[place] = above ? -give : -INFINITY;
    self->upper[place] = above ? INFINITY : give;
}

static void hold_set(abut_piecewise *self, int32_t s, const abut_moment *from,
                     const abut_moment *at) {
    const abut_dynamics *dyn = self->dyn;
    const abut_law *law = dyn->model->sets[s].law;
    const abut_links links = abut_links_of(dyn, s, from, at, false);
    const int32_t width = law->kind->components;
    self->curved[s] = law->kind->states > 0;
    self->sliding[s] = 0;
    for (int32_t i = 0, c = dyn->offsets[s].component; i < links.count; i++, c += width) {
        const abut_piece piece = abut_law_piece(law, &links, i);
        hold(self, piece, at, c, width);
        if (law->kind->margin) hold_margin(self, dyn->offsets[s].margin + i, at, c);
        self->curved[s] |= !piece.linear;
        self->any_linear |= piece.linear;
        self->sliding[s] += piece.linear && piece.heading != 0;
    }
}

/* On its own pieces, a law of one component depends only on where a step ends. */
static bool depends_on_path(const abut_law_kind *kind) {
    return kind->memory > kind->states && (kind->components > 1 || !kind->piece);
}

void abut_piecewise_find(abut_piecewise *pieces, const abut_moment *from, abut_moment *at,
                         abut_error *err) {
    const abut_dynamics *dyn = pieces->dyn;
    abut_stay(dyn, from, at);
    abut_deform(dyn, at);
    abut_read_margins(dyn, from, at);
    pieces->all_linear = true;
    pieces->any_linear = pieces->any_closed = pieces->follows_path = false;
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        const abut_law_kind *kind = dyn->model->sets[s].law->kind;
        abut_respond(dyn, s, from, at, false, err);
        hold_set(pieces, s, from, at);
        pieces->all_linear &= !pieces->curved[s];
        pieces->any_closed |= kind->contact && at->totals[s].closed > 0;
        pieces->follows_path |= pieces->curved[s] && depends_on_path(kind);
    }
    if (pieces->small && pieces->all_linear)
        abut_small_model_hold(pieces->small, dyn, pieces->intercept, pieces->stiffness);
}

ABUT_VECTORISED ABUT_FUSED static void evaluate_small(const abut_piecewise *pieces,
                                                      const abut_moment *from, abut_moment *at,
                                                      bool remember, abut_error *err) {
    abut_small_model_deform(pieces->small, pieces->dyn, at);
    abut_piecewise_forces(pieces, from, at, remember, err);
    abut_small_model_accelerate(pieces->small, pieces->dyn, at);
}

void abut_piecewise_evaluate(const abut_piecewise *pieces, const abut_moment *from, abut_moment *at,
                             bool remember, abut_error *err) {
    if (pieces->small) {
        evaluate_small(pieces, from, at, remember, err);
        return;
    }
    abut_deform(pieces->dyn, at);
    abut_piecewise_forces(pieces, from, at, remember, err);
    abut_balance(pieces->dyn, at);
    abut_accelerate(pieces->dyn, at, err);
}

ABUT_VECTORISED ABUT_FUSED static void accelerate_held(const abut_piecewise *pieces,
                                                       abut_moment *at) {
    abut_small_model_held(pieces->small, pieces->dyn, at);
}

void abut_piecewise_accelerate(const abut_piecewise *pieces, const abut_moment *from,
                               abut_moment *at, abut_error *err) {
    if (pieces->small && pieces->all_linear)
        accelerate_held(pieces, at);
    else
        abut_piecewise_evaluate(pieces, from, at, false, err);
}
