#include "model/relink.h"

static void replace_port(abut_port *old, abut_port port, abut_error *err) {
    const abut_matrix *was = old->columns, *is = port.columns;
    if (!abut_require(
            is->rows == was->rows && is->cols == was->cols && port.offset->rows == was->cols, err,
            "'%s' must keep its %d rows of %d DOFs", old->name, was->cols, was->rows))
        return;
    abut_replace(&old->columns, abut_retain(port.columns));
    abut_replace(&old->offset, abut_retain(port.offset));
}

abut_model *abut_model_relinked(const abut_model *model, abut_port port, const abut_matrix *area,
                                abut_error *err) {
    const int32_t s = ABUT_FIND(model->sets, model->set_count, port.name);
    if (!abut_require(s >= 0 && area->rows == model->sets[s].count, err,
                      "there is no link set '%s' of %d links", port.name, area->rows))
        return NULL;
    ABUT_LOCAL abut_model *m = abut_model_copy(model, err);
    if (!m) return NULL;
    replace_port(&m->sets[s].port, port, err);
    abut_replace(&m->sets[s].area, abut_retain(area));
    return abut_deliver(m, err);
}

void abut_model_record_guard(abut_model *model, abut_port port, abut_error *err) {
    const int32_t found = ABUT_FIND(model->outputs, model->output_count, port.name);
    if (!abut_require(found >= 0, err, "there is no output named '%s'", port.name)) return;
    replace_port(&model->outputs[found].port, port, err);
    if (abut_ok(err)) model->outputs[found].limit = 0;
}

double abut_rest_energy(const abut_link_set *set, abut_error *err) {
    const int32_t components = set->port.columns->cols;
    ABUT_LOCAL double *force = abut_array(components, sizeof(double), err);
    ABUT_LOCAL double *still = abut_array(components, sizeof(double), err);
    ABUT_LOCAL double *memory = abut_array(set->memory->rows, sizeof(double), err);
    if (!abut_ok(err)) return 0;
    abut_links links = {.count = set->count,
                        .area = set->area ? set->area->values : NULL,
                        .deformation = set->port.offset->values,
                        .rate = still,
                        .before = set->port.offset->values,
                        .remembered = set->memory->values,
                        .force = force,
                        .memory = memory};
    abut_law_evaluate(set->law, &links, err);
    return links.totals.stored;
}
