#include "matrix/product.h"
#include "model/sampled.h"
#include "solve/periodic/figures.h"
#include "solve/system/probe.h"

typedef abut_periodic_reading reading;

/* One term of a component's whole force, less that at rest. */
static double force_term(const abut_loops *loops, const abut_loop *link, int64_t c, int32_t term,
                         double omega) {
    const int32_t harmonic = (term + 1) / 2, partner = term == 0  ? 0
                                                       : term % 2 ? term + 1
                                                                  : term - 1;
    const double turn = (term % 2 ? 1 : -1) * harmonic * omega;
    const int64_t stride = loops->components, width = link->width;
    const double *d = loops->deformation + link->first;
    return loops->excess[term * stride + link->first + c] +
           abut_dot(width, link->stiffness + c * width, d + term * stride) +
           turn * abut_dot(width, link->damping + c * width, d + partner * stride);
}

double abut_cycle_loss(const abut_equations *eq, double omega) {
    const abut_loops *loops = eq->loops;
    double loss = 0;
    for (int32_t i = 0; i < loops->count; i++) {
        const abut_loop *link = &loops->each[i];
        const bool lossless =
            !link->active && abut_largest((int64_t)link->width * link->width, link->damping) == 0;
        for (int32_t c = 0; !lossless && c < link->width; c++)
            for (int32_t h = 1; h <= eq->options.harmonics; h++) {
                const double *sine =
                    loops->deformation + 2 * (int64_t)h * loops->components + link->first + c;
                loss += ABUT_PI * h *
                        (force_term(loops, link, c, 2 * h - 1, omega) * sine[0] -
                         force_term(loops, link, c, 2 * h, omega) * sine[-loops->components]);
            }
    }
    return loss;
}

static reading read_component(const abut_loops *loops, const abut_loop *link, int32_t c,
                              double omega) {
    double terms[3];
    for (int32_t j = 0; j < 3; j++) terms[j] = force_term(loops, link, c, j, omega);
    return (reading){link->rest_force[c] + terms[0], abut_complex(terms[1], -terms[2])};
}

static bool sums_forces(const abut_output *output) {
    return output->quantity == ABUT_FORCE && output->port.columns->cols > 0;
}

static reading read_force(const abut_equations *eq, const abut_output *output, int32_t i,
                          double omega) {
    const abut_loop *link = eq->loops->each + i;
    for (int32_t s = 0; s < output->set; s++) link += eq->model->sets[s].count;
    const reading force = read_component(eq->loops, link, 0, omega);
    return (reading){output->scale * force.mean, output->scale * force.first};
}

static reading read_force_sum(const abut_equations *eq, const abut_output *output, int32_t column,
                              double omega) {
    const abut_entries weights = abut_entries_of(abut_force_weights(eq->model, output), column);
    const abut_loop *link = eq->loops->each;
    reading sum = {0};
    for (int32_t k = 0; k < weights.count; k++) {
        const int32_t component = abut_row_of(weights, k);
        while (component >= link->first + link->width) link++;
        const reading force = read_component(eq->loops, link, component - link->first, omega);
        sum.mean += weights.values[k] * force.mean;
        sum.first += weights.values[k] * force.first;
    }
    return sum;
}

static double complex load_factor(const abut_equations *eq, const double *point) {
    return abut_complex(point[eq->series + ABUT_FC], -point[eq->series + ABUT_FS]);
}

static reading read_column(const abut_equations *eq, const abut_output *output, int32_t column,
                           const double *point) {
    const double omega = point[eq->series + ABUT_OMEGA];
    if (sums_forces(output)) return read_force_sum(eq, output, column, omega);
    if (output->quantity == ABUT_FORCE) return read_force(eq, output, column, omega);
    double terms[3];
    for (int64_t j = 0; j < 3; j++)
        terms[j] = abut_column_dot(output->port.columns, column, point + j * eq->n);
    const double complex first = abut_complex(terms[1], -terms[2]);
    if (output->quantity == ABUT_DISPLACEMENT)
        return (reading){output->port.offset->values[column] + terms[0], first};
    if (output->quantity == ABUT_VELOCITY) return (reading){0, abut_complex(0, omega) * first};
    return (reading){0, abut_carried(eq, output, column) * load_factor(eq, point) -
                            omega * omega * first};
}

/* Several columns trace an ellipse: its major radius, with the phase at which that is reached. */
static reading read_resultant(const abut_equations *eq, const abut_output *output, int32_t first,
                              const double *point) {
    double means = 0, magnitudes = 0;
    double complex squares = 0;
    for (int32_t j = first; j < first + output->resultant; j++) {
        const reading part = read_column(eq, output, j, point);
        means += part.mean * part.mean;
        magnitudes += creal(part.first * conj(part.first));
        squares += part.first * part.first;
    }
    return (reading){sqrt(means), sqrt((magnitudes + cabs(squares)) / 2) *
                                      cexp(abut_complex(0, carg(squares) / 2))};
}

/* Of several values, that with the largest first harmonic. */
static reading read_output(const abut_equations *eq, const abut_output *output, const double *point,
                           abut_error *err) {
    if (!abut_require(!sums_forces(output) || abut_force_weights(eq->model, output), err,
                      "output '%s' sums the forces of links that have changed since",
                      output->port.name))
        return (reading){0};
    if (output->quantity == ABUT_FORCE && !sums_forces(output) &&
        abut_is_sampled(eq->model, output->set)) {
        const reading force = abut_largest_of_all_links(eq, output->set, point, err);
        return (reading){output->scale * force.mean, output->scale * force.first};
    }
    const bool combined = output->port.columns->cols > 0 && output->resultant > 1;
    const int32_t width = abut_output_width(eq->model, output);
    reading largest = {0};
    for (int32_t j = 0; j < width; j += combined ? output->resultant : 1) {
        const reading value =
            combined ? read_resultant(eq, output, j, point) : read_column(eq, output, j, point);
        if (j == 0 || cabs(value.first) > cabs(largest.first)) largest = value;
        if (output->limit > 0 && fabs(value.mean) + cabs(value.first) > output->limit)
            abut_fail(err, ABUT_NO_CONVERGENCE, "%s passes its limit of %g: %s", output->port.name,
                      output->limit, output->reason);
    }
    return largest;
}

void abut_measure_outputs(const abut_equations *eq, const double *point, double *figures,
                          abut_error *err) {
    const double complex reference = eq->options.shape ? 1 : conj(load_factor(eq, point));
    for (int32_t i = 0; i < eq->model->output_count; i++, figures += ABUT_OUTPUT_FIGURES) {
        const reading value = read_output(eq, &eq->model->outputs[i], point, err);
        figures[ABUT_FIRST_HARMONIC] = cabs(value.first);
        figures[ABUT_PHASE] = value.first == 0 ? 0 : carg(value.first * reference);
        figures[ABUT_MEAN] = value.mean;
    }
}
