#include "model/unlink.h"

#include "model/references.h"

abut_model *abut_model_unlinked(const abut_model *model, const abut_matrix *K, abut_error *err) {
    if (!abut_check_symmetric(K, model->size, "K", err)) return NULL;
    ABUT_LOCAL abut_model *m = abut_model_copy(model, err);
    if (!m) return NULL;
    while (m->set_count > 0) abut_visit_links(&m->sets[--m->set_count], abut_release);
    int32_t kept = 0;
    for (int32_t i = 0; i < m->output_count; i++) {
        if (m->outputs[i].quantity == ABUT_FORCE)
            abut_visit_output(&m->outputs[i], abut_release);
        else
            m->outputs[kept++] = m->outputs[i];
    }
    m->output_count = kept;
    abut_replace(&m->K, abut_retain(K));
    abut_replace(&m->standing, abut_dense(m->size, 1, err));
    return abut_deliver(m, err);
}
