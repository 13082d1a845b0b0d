#include "solve/statics.h"

#include "solve/system/dynamics.h"

abut_matrix *abut_link_tangent(const abut_model *model, const double *u, abut_quantity by,
                               abut_error *err) {
    ABUT_LOCAL abut_model *links = abut_model_copy(model, err);
    if (!links) return NULL;
    const abut_matrix **linear[] = {&links->M, &links->C,
                                    &links->K}; /* costly to lay out, if dense */
    for (int32_t k = 0; k < ABUT_COUNT(linear); k++)
        abut_replace(linear[k], abut_sparse(model->size, model->size, 0, err));
    ABUT_LOCAL abut_dynamics *dyn = abut_dynamics_new(links, 0, NULL, err);
    ABUT_LOCAL abut_moment *rest = abut_moment_new(dyn, err);
    ABUT_LOCAL abut_moment *at = abut_moment_new(dyn, err);
    if (!abut_ok(err)) return NULL;
    if (u) abut_copy(dyn->n, u, at->u);
    abut_deform(dyn, at);
    for (int32_t s = 0; s < dyn->model->set_count; s++) abut_respond(dyn, s, rest, at, true, err);
    return abut_link_matrix(dyn, by == ABUT_VELOCITY ? dyn->damping : dyn->stiffness, err);
}

abut_matrix *abut_tangent(const abut_model *model, const double *u, abut_error *err) {
    if (!abut_ok(err) || model->set_count == 0)
        return abut_deliver(abut_ok(err) ? model->K : NULL, err);
    ABUT_LOCAL abut_matrix *links = abut_link_tangent(model, u, ABUT_DISPLACEMENT, err);
    return abut_add(1, model->K, 1, links, err);
}
