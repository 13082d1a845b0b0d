#include "base/numbers.h"
#include "model/references.h"

#include <stdio.h>

void abut_set_name(char to[ABUT_NAME_SIZE], const char *name, abut_error *err) {
    const size_t length = strlen(name);
    if (abut_require(length > 0 && length < ABUT_NAME_SIZE, err,
                     "a name has 1 to %d bytes, not %zu", ABUT_NAME_SIZE - 1, length))
        memcpy(to, name, length + 1);
}

int32_t abut_find_name(const void *items, int32_t count, size_t size, const char *name) {
    for (int32_t i = 0; i < count; i++)
        if (strcmp((const char *)items + (size_t)i * size, name) == 0) return i;
    return -1;
}

abut_port *abut_model_port(const abut_model *model, int32_t index) {
    const int32_t load = index - model->set_count, output = load - model->load_count;
    if (load < 0) return &model->sets[index].port;
    if (output < 0) return &model->loads[load];
    return output < model->output_count ? &model->outputs[output].port : NULL;
}

static bool check_unique(int32_t found, const char *what, const char *name, abut_error *err) {
    return abut_require(found < 0, err, "there is already %s named '%s'", what, name);
}

/* Checks a port's shape, and returns its offset as a dense vector. */
static abut_matrix *checked_offset(const abut_model *model, const abut_port *port,
                                   abut_error *err) {
    if (!abut_require(port->columns->rows == model->size, err,
                      "'%s' has %d rows, but the model has %d DOFs", port->name,
                      port->columns->rows, model->size))
        return NULL;
    const int32_t count = port->columns->cols;
    if (!port->offset) return abut_dense(count, 1, err);
    (void)abut_require(port->offset->rows == count && port->offset->cols == 1, err,
                       "'%s' needs %d gaps or offsets, not %d", port->name, count,
                       port->offset->rows);
    return abut_to_dense(port->offset, err);
}

static bool check_links(const abut_model *model, const abut_link_set *set, abut_error *err) {
    const int32_t count = set->count, laws = set->law->given->cols;
    const abut_law_kind *kind = set->law->kind;
    if (!abut_require(count > 0 && count * kind->components == set->port.columns->cols, err,
                      "a link of %s takes %d DOFs, but '%s' has %d in all", kind->name,
                      kind->components, set->port.name, set->port.columns->cols) ||
        !abut_require(laws == 1 || laws == count, err, "there are %d laws for %d links", laws,
                      count) ||
        !abut_require(!set->area || (!abut_is_sparse(set->area) && abut_stored(set->area) == count),
                      err, "there are %d areas for %d links", set->area->rows, count))
        return false;
    for (int32_t i = 0; set->area && i < count; i++)
        (void)abut_require(set->area->values[i] > 0, err, "area %d is %g, not positive", i + 1,
                           set->area->values[i]);
    return abut_indices_check(set->first, model->size, "DOF", err) &&
           abut_indices_check(set->second, model->size, "DOF", err);
}

/* What the links remember after being brought slowly from no deformation to their gaps. */
static abut_matrix *first_memory(const abut_link_set *set, abut_error *err) {
    const int32_t components = set->port.columns->cols,
                  memory = set->count * set->law->kind->memory;
    ABUT_LOCAL abut_matrix *kept = abut_dense(memory, 1, err);
    ABUT_LOCAL double *zeros = abut_array(abut_more(components, memory), sizeof(double), err);
    ABUT_LOCAL double *force = abut_array(components, sizeof(double), err);
    if (!abut_ok(err)) return NULL;
    abut_links links = {.count = set->count,
                        .deformation = set->port.offset->values,
                        .rate = zeros,
                        .before = zeros,
                        .remembered = zeros,
                        .force = force,
                        .memory = kept->values};
    abut_law_evaluate(set->law, &links, err);
    return abut_deliver(kept, err);
}

abut_matrix *abut_rest_forces(const abut_link_set *set, abut_error *err) {
    const double *gap = set->port.offset->values;
    ABUT_LOCAL abut_matrix *force = abut_dense(set->port.columns->cols, 1, err);
    ABUT_LOCAL double *still = abut_array(set->port.columns->cols, sizeof(double), err);
    ABUT_LOCAL double *memory = abut_array(set->memory->rows, sizeof(double), err);
    if (!abut_ok(err)) return NULL;
    abut_links links = {.count = set->count,
                        .area = set->area ? set->area->values : NULL,
                        .deformation = gap,
                        .rate = still,
                        .before = gap,
                        .remembered = set->memory->values,
                        .force = force->values,
                        .memory = memory};
    abut_law_evaluate(set->law, &links, err);
    return abut_deliver(force, err);
}

void abut_model_add_links(abut_model *model, abut_link_set description, abut_error *err) {
    abut_link_set set = description;
    check_unique(ABUT_FIND(model->sets, model->set_count, set.port.name), "a link set",
                 set.port.name, err);
    ABUT_LOCAL abut_matrix *gap = checked_offset(model, &set.port, err);
    if (!gap) return;
    set.port.offset = gap;
    set.count = set.port.columns->cols / set.law->kind->components;
    ABUT_LOCAL abut_matrix *memory = check_links(model, &set, err) ? first_memory(&set, err) : NULL;
    set.memory = memory;
    model->sets = abut_grow(model->sets, model->set_count + 1, sizeof set, err);
    if (!abut_ok(err)) return;
    abut_visit_links(&set, abut_hold);
    model->sets[model->set_count++] = set;
}

void abut_model_add_load(abut_model *model, abut_port description, abut_error *err) {
    abut_port load = description;
    check_unique(ABUT_FIND(model->loads, model->load_count, load.name), "a load", load.name, err);
    (void)abut_require(load.columns->cols == 1, err, "a load is one column, not %d",
                       load.columns->cols);
    ABUT_LOCAL abut_matrix *offset = checked_offset(model, &load, err);
    load.offset = offset;
    model->loads = abut_grow(model->loads, model->load_count + 1, sizeof load, err);
    if (!abut_ok(err)) return;
    abut_visit_port(&load, abut_hold);
    model->loads[model->load_count++] = load;
}

static void add_output(abut_model *model, abut_output output, abut_error *err) {
    const bool force = output.quantity == ABUT_FORCE;
    const int32_t found = ABUT_FIND(model->outputs, model->output_count, output.port.name);
    if (found >= 0 && !model->outputs[found].is_default)
        check_unique(found, "an output", output.port.name, err);
    (void)abut_require(force ? output.set >= 0 && output.set < model->set_count
                             : output.port.columns->cols > 0,
                       err, "output '%s' measures nothing", output.port.name);
    (void)abut_require(output.resultant < 2 || (output.port.columns->cols > 0 &&
                                                output.port.columns->cols % output.resultant == 0),
                       err, "output '%s' has no whole number of resultants of %d values",
                       output.port.name, output.resultant);
    ABUT_LOCAL abut_matrix *offset = checked_offset(model, &output.port, err);
    ABUT_LOCAL abut_matrix *carried = output.carried
                                          ? abut_retain(output.carried)
                                          : abut_inner(output.port.columns, model->influence, err);
    (void)abut_require(carried->rows == output.port.columns->cols &&
                           carried->cols == model->influence->cols,
                       err, "output '%s' does not fit the ground's %d directions", output.port.name,
                       model->influence->cols);
    output.port.offset = offset;
    output.carried = carried;
    model->outputs = abut_grow(model->outputs, model->output_count + 1, sizeof output, err);
    if (!abut_ok(err)) return;
    abut_visit_output(&output, abut_hold);
    if (found >= 0) abut_visit_output(&model->outputs[found], abut_release);
    model->outputs[found >= 0 ? found : model->output_count++] = output;
}

void abut_model_add_output(abut_model *model, abut_output description, abut_error *err) {
    ABUT_LOCAL abut_matrix *none = abut_sparse(model->size, 0, 0, err);
    if (description.quantity == ABUT_FORCE) description.port.columns = none;
    if (none) add_output(model, description, err);
}

enum { LONGEST_SUMS_NAME = ABUT_NAME_SIZE - sizeof "forces:" };

static abut_attachment weights_of(const abut_output *output, const abut_matrix *weights) {
    abut_attachment attachment = {.matrix = weights};
    snprintf(attachment.name, sizeof attachment.name, "forces:%.*s", LONGEST_SUMS_NAME,
             output->port.name);
    return attachment;
}

static int32_t components_through(const abut_model *model, int32_t last) {
    int32_t count = 0;
    for (int32_t s = 0; s <= last && s < model->set_count; s++)
        count += model->sets[s].port.columns->cols;
    return count;
}

void abut_model_add_force_sums(abut_model *model, abut_output description,
                               const abut_matrix *weights, abut_error *err) {
    const int32_t components = components_through(model, description.set);
    (void)abut_require(weights->rows == components && weights->cols > 0, err,
                       "output '%s' needs weights for %d forces", description.port.name,
                       components);
    (void)abut_require(strlen(description.port.name) <= LONGEST_SUMS_NAME, err,
                       "the name of a sum of forces has at most %d bytes", LONGEST_SUMS_NAME);
    ABUT_LOCAL abut_matrix *zeros = abut_sparse(model->size, weights->cols, 0, err);
    ABUT_LOCAL abut_model *changed = abut_model_copy(model, err);
    if (!abut_ok(err)) return;
    description.quantity = ABUT_FORCE;
    description.port.columns = zeros;
    add_output(changed, description, err);
    const abut_attachment own = weights_of(&description, weights);
    const int32_t old = ABUT_FIND(changed->attachments, changed->attachment_count, own.name);
    if (old >= 0)
        abut_replace(&changed->attachments[old].matrix, abut_retain(weights));
    else
        abut_model_attach(changed, own, err);
    abut_model_commit(model, changed, err);
}

const abut_matrix *abut_force_weights(const abut_model *model, const abut_output *output) {
    const abut_attachment wanted = weights_of(output, NULL);
    const int32_t found = ABUT_FIND(model->attachments, model->attachment_count, wanted.name);
    const abut_matrix *weights = found < 0 ? NULL : model->attachments[found].matrix;
    const bool fit = weights && weights->cols == output->port.columns->cols &&
                     weights->rows == components_through(model, output->set);
    return fit ? weights : NULL;
}

void abut_model_add_group(abut_model *model, abut_group description, abut_error *err) {
    check_unique(ABUT_FIND(model->groups, model->group_count, description.name), "a DOF",
                 description.name, err);
    abut_indices_check(description.dofs, model->size, "DOF", err);
    model->groups = abut_grow(model->groups, model->group_count + 1, sizeof description, err);
    if (!abut_ok(err)) return;
    abut_hold(description.dofs);
    model->groups[model->group_count++] = description;
}

void abut_model_attach(abut_model *model, abut_attachment description, abut_error *err) {
    const int32_t count = model->attachment_count;
    check_unique(ABUT_FIND(model->attachments, count, description.name), "an attachment",
                 description.name, err);
    model->attachments = abut_grow(model->attachments, count + 1, sizeof description, err);
    if (!abut_ok(err)) return;
    abut_hold(description.matrix);
    model->attachments[model->attachment_count++] = description;
}
