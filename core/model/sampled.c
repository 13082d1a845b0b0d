#include "model/sampled.h"

#include "base/numbers.h"
#include "model/playback.h"
#include "model/references.h"

#include <stdio.h>

/* An attachment's name is one of these, and then its set's. */
enum { LINKS, COLUMNS, GAP, MEMORY, AREA, PARAMETERS, DEPTH, PARTS };
static const char *const prefixes[PARTS] = {
    "sampled:",    "whole columns:",    "whole gap:",  "whole memory:",
    "whole area:", "whole parameters:", "whole depth:"};
static const char envelope_columns[] = "trained:", envelope_figures[] = "trained figures:";

static int32_t place_of(const abut_model *model, const char *prefix, const char *name) {
    char key[2 * ABUT_NAME_SIZE];
    snprintf(key, sizeof key, "%s%s", prefix, name);
    return ABUT_FIND(model->attachments, model->attachment_count, key);
}

static const abut_matrix *fetch(const abut_model *model, const char *prefix, const char *name) {
    const int32_t place = place_of(model, prefix, name);
    return place < 0 ? NULL : model->attachments[place].matrix;
}

/* Replaces an attachment; by none, if `matrix` is NULL. */
static void store(abut_model *model, const char *prefix, const char *name,
                  const abut_matrix *matrix, abut_error *err) {
    if (!abut_ok(err)) return;
    char key[2 * ABUT_NAME_SIZE];
    snprintf(key, sizeof key, "%s%s", prefix, name);
    const int32_t place = place_of(model, prefix, name);
    if (place >= 0) {
        abut_release(model->attachments[place].matrix);
        model->attachments[place] = model->attachments[--model->attachment_count];
    }
    if (!matrix) return;
    abut_attachment attachment = {.matrix = matrix};
    abut_set_name(attachment.name, key, err);
    abut_model_attach(model, attachment, err);
}

static int32_t depth_of(const abut_origin *step) { return step ? 1 + depth_of(step->parent) : 0; }

/* Takes a port through the last so many steps by which a model was derived. */
static void carry_through(const abut_origin *step, double steps, abut_port *port, abut_error *err) {
    if (!step || steps < 1) return;
    carry_through(step->parent, steps - 1, port, err);
    if (!abut_ok(err)) return;
    abut_replace(&port->columns,
                 abut_resize(port->columns, step->offset->rows, port->columns->cols, err));
    ABUT_LOCAL abut_matrix *moved = abut_inner(port->columns, step->offset, err);
    abut_replace(&port->offset, abut_add(1, port->offset, 1, moved, err));
    if (step->basis)
        abut_replace(&port->columns, abut_basis_restrict(step->basis, port->columns, err));
}

/* Restates a port that was made when the model had been derived `depth` times. */
static void carry(const abut_model *model, double depth, abut_port *port, abut_error *err) {
    carry_through(model->origin, depth_of(model->origin) - depth, port, err);
    if (abut_ok(err) && port->columns->rows != model->size)
        abut_replace(&port->columns,
                     abut_resize(port->columns, model->size, port->columns->cols, err));
}

static bool is_vector(const abut_matrix *A, int64_t size) {
    return A && !abut_is_sparse(A) && A->rows == size && A->cols == 1;
}

bool abut_is_sampled(const abut_model *model, int32_t set) {
    const abut_link_set *own = &model->sets[set];
    return own->area && is_vector(fetch(model, prefixes[LINKS], own->port.name), own->count);
}

/* They may have come from a file, so they are checked. Borrowed. */
static bool fetch_whole(const abut_model *model, int32_t set, const abut_matrix *parts[PARTS],
                        abut_error *err) {
    if (!abut_ok(err)) return false;
    const abut_link_set *own = &model->sets[set];
    for (int32_t k = 0; k < PARTS; k++) parts[k] = fetch(model, prefixes[k], own->port.name);
    const abut_law_kind *kind = own->law->kind;
    const int64_t count = parts[COLUMNS] ? parts[COLUMNS]->cols / kind->components : 0;
    bool sound = count > 0 && parts[COLUMNS]->cols == count * kind->components &&
                 is_vector(parts[LINKS], own->count) && is_vector(parts[DEPTH], 1) &&
                 is_vector(parts[GAP], count * kind->components) &&
                 is_vector(parts[MEMORY], count * kind->memory) &&
                 (!parts[AREA] || is_vector(parts[AREA], count)) &&
                 (!parts[PARAMETERS] || parts[PARAMETERS]->cols == count);
    for (int32_t i = 0; sound && i < own->count; i++)
        sound = parts[LINKS]->values[i] >= 0 && parts[LINKS]->values[i] < (double)count;
    return abut_require(sound, err, "the record of all the links of '%s' is damaged",
                        own->port.name);
}

abut_indices *abut_sampled_links(const abut_model *model, int32_t set, abut_error *err) {
    const abut_matrix *parts[PARTS];
    if (!fetch_whole(model, set, parts, err)) return NULL;
    abut_indices *links = abut_indices_new(parts[LINKS]->rows, err);
    for (int32_t i = 0; links && i < links->count; i++)
        links->at[i] = (int32_t)parts[LINKS]->values[i];
    return links;
}

abut_matrix *abut_sampled_weights(const abut_model *model, int32_t set, abut_error *err) {
    const abut_matrix *parts[PARTS];
    if (!fetch_whole(model, set, parts, err)) return NULL;
    abut_matrix *weights = abut_vector(model->sets[set].count, model->sets[set].area->values, err);
    for (int32_t i = 0; weights && parts[AREA] && i < weights->rows; i++)
        weights->values[i] /= parts[AREA]->values[(int32_t)parts[LINKS]->values[i]];
    return weights;
}

static const abut_matrix *parameters_of_each(const abut_law *law) {
    return law->given->cols > 1 ? law->given : NULL;
}

static void store_whole(abut_model *m, const abut_link_set *set, abut_error *err) {
    ABUT_LOCAL abut_matrix *links = abut_dense(set->count, 1, err);
    ABUT_LOCAL abut_matrix *depth = abut_vector(1, (double[]){depth_of(m->origin)}, err);
    for (int32_t i = 0; links && i < set->count; i++) links->values[i] = i;
    const abut_matrix *const parts[PARTS] = {
        links,       set->port.columns, set->port.offset,
        set->memory, set->area,         parameters_of_each(set->law),
        depth};
    for (int32_t k = 0; k < PARTS; k++) store(m, prefixes[k], set->port.name, parts[k], err);
}

/* A law of the same kind. It holds the first, which may own that kind. */
static abut_law *law_like(const abut_law *law, const abut_matrix *given, abut_error *err) {
    abut_law *like = abut_ok(err) ? abut_law_new(law->kind, given, err) : NULL;
    if (like) abut_adopt(like, abut_retain(law), err);
    return like;
}

static abut_law *law_of_some(const abut_law *law, const abut_indices *links, abut_error *err) {
    if (!parameters_of_each(law)) return abut_retain(law);
    ABUT_LOCAL abut_matrix *given = abut_submatrix(law->given, NULL, links, err);
    return law_like(law, given, err);
}

/* Where the entries of some links lie, at `width` a link. */
static abut_indices *entries_of(const abut_indices *links, int32_t width, abut_error *err) {
    abut_indices *entries = abut_indices_new(links->count * width, err);
    for (int32_t k = 0; entries && k < entries->count; k++)
        entries->at[k] = links->at[k / width] * width + k % width;
    return entries;
}

static void keep_dofs(const abut_indices **dofs, const abut_indices *components, int32_t all,
                      abut_error *err) {
    abut_indices *kept =
        *dofs && (*dofs)->count == all ? abut_indices_new(components->count, err) : NULL;
    for (int32_t k = 0; kept && k < kept->count; k++) kept->at[k] = (*dofs)->at[components->at[k]];
    abut_replace(dofs, kept);
}

static void keep_links(abut_link_set *set, const abut_indices *links, const double *weights,
                       abut_error *err) {
    ABUT_LOCAL abut_indices *components = entries_of(links, set->law->kind->components, err);
    ABUT_LOCAL abut_indices *memories = entries_of(links, set->law->kind->memory, err);
    ABUT_LOCAL abut_matrix *area = abut_vector(links->count, weights, err);
    if (!abut_ok(err)) return;
    for (int32_t i = 0; set->area && i < links->count; i++)
        area->values[i] *= set->area->values[links->at[i]];
    keep_dofs(&set->first, components, set->port.columns->cols, err);
    keep_dofs(&set->second, components, set->port.columns->cols, err);
    abut_replace(&set->area, abut_retain(area));
    abut_replace(&set->port.columns, abut_submatrix(set->port.columns, NULL, components, err));
    abut_replace(&set->port.offset, abut_submatrix(set->port.offset, components, NULL, err));
    abut_replace(&set->memory, abut_submatrix(set->memory, memories, NULL, err));
    abut_replace(&set->law, law_of_some(set->law, links, err));
    set->count = links->count;
}

/* Adds this much of the force that holds a set at rest to the standing force. */
static void hold(abut_model *m, const abut_link_set *set, double share, abut_error *err) {
    if (!abut_ok(err)) return;
    ABUT_LOCAL abut_matrix *forces = abut_rest_forces(set, err);
    ABUT_LOCAL abut_matrix *held = abut_multiply(set->port.columns, forces, err);
    abut_replace(&m->standing, abut_add(1, m->standing, share, held, err));
}

static bool watches_links(const abut_output *output, int32_t set) {
    return output->quantity == ABUT_FORCE && output->set == set && output->limit > 0;
}

bool abut_needs_all_links(const abut_model *model, int32_t set) {
    for (const abut_output *output = model->outputs; output < model->outputs + model->output_count;
         output++) {
        const bool sums_forces = output->quantity == ABUT_FORCE && output->port.columns->cols > 0;
        if (sums_forces || watches_links(output, set)) return true;
    }
    return false;
}

static bool check_sample(const abut_model *model, int32_t set, const abut_indices *links,
                         const abut_matrix *weights, abut_error *err) {
    (void)abut_require(links->count > 0 && is_vector(weights, links->count), err,
                       "there are %d weights for %d links", weights->rows, links->count);
    for (int32_t i = 0; i < links->count && abut_ok(err); i++)
        (void)abut_require(weights->values[i] > 0, err, "weight %d is not positive", i + 1);
    for (int32_t i = 0; i < model->output_count; i++) {
        const abut_output *output = &model->outputs[i];
        (void)abut_require(!watches_links(output, set), err,
                           "the limit of '%s' watches every link of '%s', so none can go",
                           output->port.name, model->sets[set].port.name);
    }
    return abut_indices_check(links, model->sets[set].count, "link", err);
}

abut_model *abut_model_sampled(const abut_model *model, int32_t set, const abut_indices *links,
                               const abut_matrix *weights, abut_error *err) {
    if (!check_sample(model, set, links, weights, err)) return NULL;
    ABUT_LOCAL abut_model *m = abut_model_copy(model, err);
    if (!m) return NULL;
    abut_link_set *own = &m->sets[set];
    if (!abut_is_sampled(m, set)) store_whole(m, own, err);
    if (!abut_ok(err)) return NULL;
    ABUT_LOCAL abut_matrix *numbers =
        abut_submatrix(fetch(m, prefixes[LINKS], own->port.name), links, NULL, err);
    store(m, prefixes[LINKS], own->port.name, numbers, err);
    hold(m, own, -1, err);
    keep_links(own, links, weights->values, err);
    hold(m, own, 1, err);
    return abut_deliver(m, err);
}

/* A preload may have moved the rest state since the sampling. The links go there slowly. */
static void move_rest(abut_link_set *set, const abut_matrix *gap, abut_error *err) {
    if (!abut_ok(err) || gap == set->port.offset) return;
    ABUT_LOCAL abut_playback *playback = abut_playback_new(set, false, err);
    abut_playback_step(playback, gap->values, NULL, 0, err);
    if (!abut_ok(err)) return;
    abut_replace(&set->memory, abut_vector(set->memory->rows, playback->memory, err));
    abut_replace(&set->port.offset, abut_retain(gap));
}

static void restore(abut_model *m, int32_t set, abut_error *err) {
    const abut_matrix *parts[PARTS];
    if (!fetch_whole(m, set, parts, err)) return;
    abut_link_set *own = &m->sets[set];
    hold(m, own, -1, err);
    abut_port port = {.columns = abut_retain(parts[COLUMNS]), .offset = abut_retain(parts[GAP])};
    carry(m, parts[DEPTH]->values[0], &port, err);
    own->count = parts[COLUMNS]->cols / own->law->kind->components;
    abut_replace(&own->port.columns, abut_retain(port.columns));
    abut_replace(&own->port.offset, abut_retain(parts[GAP]));
    abut_replace(&own->memory, abut_retain(parts[MEMORY]));
    abut_replace(&own->area, abut_retain(parts[AREA]));
    abut_replace(&own->first, NULL);
    abut_replace(&own->second, NULL);
    if (parts[PARAMETERS]) abut_replace(&own->law, law_like(own->law, parts[PARAMETERS], err));
    (void)abut_require(own->law->given->cols == 1 || own->law->given->cols == own->count, err,
                       "the laws of all the links of '%s' are missing", own->port.name);
    move_rest(own, port.offset, err);
    abut_visit_port(&port, abut_release);
    hold(m, own, 1, err);
    for (int32_t k = 0; k < PARTS; k++) store(m, prefixes[k], own->port.name, NULL, err);
}

abut_model *abut_model_unsampled(const abut_model *model, abut_error *err) {
    ABUT_LOCAL abut_model *m = abut_model_copy(model, err);
    for (int32_t s = 0; abut_ok(err) && s < m->set_count; s++)
        if (abut_is_sampled(m, s)) restore(m, s, err);
    store(m, envelope_columns, "", NULL, err);
    store(m, envelope_figures, "", NULL, err);
    return abut_deliver(m, err);
}

abut_model *abut_model_with_law(const abut_model *model, int32_t set, const abut_law *law,
                                abut_error *err) {
    const abut_link_set *old = &model->sets[set];
    const abut_law_kind *kind = old->law->kind;
    const bool sampled = abut_is_sampled(model, set);
    ABUT_LOCAL abut_indices *links = sampled ? abut_sampled_links(model, set, err) : NULL;
    const int32_t count =
        links ? fetch(model, prefixes[GAP], old->port.name)->rows / kind->components : old->count;
    (void)abut_require(strcmp(law->kind->name, kind->name) == 0 &&
                           law->kind->components == kind->components &&
                           law->kind->memory == kind->memory,
                       err, "the links of '%s' remember a %s law, so this %s cannot replace it",
                       old->port.name, kind->name, law->kind->name);
    (void)abut_require(law->given->cols == 1 || law->given->cols == count, err,
                       "there are %d laws for %d links", law->given->cols, count);
    ABUT_LOCAL abut_model *m = abut_model_copy(model, err);
    if (!m) return NULL;
    abut_replace(&m->sets[set].law, links ? law_of_some(law, links, err) : abut_retain(law));
    if (links) store(m, prefixes[PARAMETERS], old->port.name, parameters_of_each(law), err);
    return abut_deliver(m, err);
}

void abut_model_set_envelope(abut_model *model, const abut_matrix *columns, double least,
                             abut_error *err) {
    (void)abut_require(columns->rows == model->size, err, "there are %d rows for %d DOFs",
                       columns->rows, model->size);
    ABUT_LOCAL abut_matrix *figures =
        abut_vector(2, (double[]){depth_of(model->origin), least}, err);
    store(model, envelope_columns, "", columns, err);
    store(model, envelope_figures, "", figures, err);
}

static abut_port carried(const abut_model *model, double depth, const abut_matrix *columns,
                         abut_error *err) {
    abut_port port = {.columns = abut_retain(columns), .offset = abut_dense(columns->cols, 1, err)};
    carry(model, depth, &port, err);
    return port;
}

abut_matrix *abut_model_envelope(const abut_model *model, double *least, abut_error *err) {
    const abut_matrix *columns = fetch(model, envelope_columns, "");
    const abut_matrix *figures = fetch(model, envelope_figures, "");
    if (!columns || !is_vector(figures, 2)) return NULL;
    const abut_port port = carried(model, figures->values[0], columns, err);
    abut_matrix *present = abut_deliver(port.columns, err);
    abut_visit_port(&port, abut_release);
    *least = figures->values[1];
    return present;
}

abut_matrix *abut_model_rest_in(const abut_model *derived, const abut_model *model,
                                abut_error *err) {
    ABUT_LOCAL abut_matrix *each = abut_diagonal(model->size, NULL, err);
    if (!each) return NULL;
    const abut_port port = carried(derived, depth_of(model->origin), each, err);
    abut_matrix *rest = abut_deliver(port.offset, err);
    abut_visit_port(&port, abut_release);
    return rest;
}
