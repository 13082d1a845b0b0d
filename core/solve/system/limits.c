#include "solve/system/limits.h"

#include "matrix/product.h"

static double largest_value(const abut_port *port, const double *u) {
    double largest = 0;
    for (int32_t j = 0; j < port->columns->cols; j++)
        largest =
            abut_max(largest, fabs(port->offset->values[j] + abut_column_dot(port->columns, j, u)));
    return largest;
}

bool abut_check_guards(const abut_model *model, const double *u, abut_error *err) {
    for (int32_t i = 0; abut_ok(err) && i < model->output_count; i++) {
        const abut_output *guard = &model->outputs[i];
        const double value = abut_is_guard(guard) ? largest_value(&guard->port, u) : 0;
        (void)abut_require(value <= guard->limit, err, "'%s' is %.3g, over its limit of %g: %s",
                           guard->port.name, value, guard->limit, guard->reason);
    }
    return abut_ok(err);
}
