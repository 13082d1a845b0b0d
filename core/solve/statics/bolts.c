#include "solve/statics/bolts.h"

#include "matrix/product.h"

/* The output's column is w = k b, where b' u is the bolt's stretch; K holds k b b' = w w' / k. */
void abut_cut_bolt(abut_model *model, abut_bolt bolt, double *load, abut_error *err) {
    if (!abut_require(bolt.output >= 0 && bolt.output < model->output_count &&
                          model->outputs[bolt.output].port.columns->cols == 1,
                      err, "output %d is not the force of a bolt", bolt.output + 1) ||
        bolt.stiffness == 0 || bolt.idle)
        return;
    const abut_port *force = &model->outputs[bolt.output].port;
    ABUT_LOCAL abut_matrix *column = abut_to_sparse(force->columns, err);
    ABUT_LOCAL abut_matrix *row = abut_transpose(column, err);
    ABUT_LOCAL abut_matrix *square = abut_multiply(column, row, err);
    if (!abut_require(abut_nonzeros(column) > 0, err,
                      "'%s' cannot be set, as the bolt's ends are held", force->name))
        return;
    abut_replace(&model->K, abut_add(1, model->K, -1 / bolt.stiffness, square, err));
    abut_column_axpy(column, 0, (force->offset->values[0] - bolt.tension) / bolt.stiffness, load);
}

void abut_lock_bolt(abut_model *model, abut_bolt bolt, abut_error *err) {
    if (!abut_ok(err) || bolt.idle) return;
    abut_port *force = &model->outputs[bolt.output].port;
    const double total = bolt.tension + (bolt.stiffness == 0 ? force->offset->values[0] : 0);
    abut_replace(&force->offset, abut_vector(1, &total, err));
}

bool abut_slacken_bolts(const abut_model *rest, int32_t count, abut_bolt *bolts) {
    bool any = false;
    for (abut_bolt *bolt = bolts; bolt < bolts + count; bolt++) {
        if (!bolt->idle || rest->outputs[bolt->output].port.offset->values[0] >= 0) continue;
        *bolt = (abut_bolt){bolt->output, bolt->stiffness};
        any = true;
    }
    return any;
}
