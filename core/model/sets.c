#include "model/model.h"

static abut_indices *side(const abut_model *model, bool second, abut_error *err) {
    abut_indices *all = abut_indices_new(0, err);
    for (int32_t i = 0; i < model->set_count; i++)
        abut_replace(&all, abut_indices_join(
                               all, second ? model->sets[i].second : model->sets[i].first, err));
    return all;
}

abut_partition *abut_model_partition(const abut_model *model, abut_error *err) {
    const int32_t n = model->size;
    ABUT_LOCAL abut_partition *p = abut_new(sizeof *p, NULL, err);
    ABUT_LOCAL bool *marks = abut_array(3 * (int64_t)n, sizeof *marks, err);
    if (!abut_ok(err)) return NULL;
    p->first = abut_adopt(p, side(model, false, err), err);
    p->second = abut_adopt(p, side(model, true, err), err);
    if (!abut_ok(err)) return NULL;

    bool *linked = marks, *modal = linked + n, *active = modal + n;
    for (int32_t i = 0; i < model->set_count; i++)
        abut_mark_rows(model->sets[i].port.columns, linked);
    for (int32_t i = 0; i < p->first->count; i++) linked[p->first->at[i]] = true;
    for (int32_t i = 0; i < p->second->count; i++) linked[p->second->at[i]] = true;
    for (int32_t i = 0; i < n; i++) {
        modal[i] = !linked[i] && model->original->at[i] == ABUT_GENERALISED;
        active[i] = !linked[i] && !modal[i];
    }
    p->interface = abut_adopt(p, abut_indices_where(n, linked, true, err), err);
    p->modal = abut_adopt(p, abut_indices_where(n, modal, true, err), err);
    p->active = abut_adopt(p, abut_indices_where(n, active, true, err), err);
    return abut_deliver(p, err);
}
