#include "solve/adaptive/resting_step.h"

#include "solve/run/demand.h"
#include "solve/system/enforced.h"

/* Dormand and Prince's step damps a vibration if it turns it by under a radian. It leaves at most a
 * third of a decay, up to so many of its time constants. */
static const double TURN = 0.98, DECAY = 2.65;

static double weighted_size(abut_entries row, const double *weights) {
    double sum = 0;
    for (int32_t e = 0; e < row.count; e++)
        sum += fabs(row.values[e]) * weights[abut_row_of(row, e)];
    return sum;
}

/* Adds the weighted sizes of the rows of B' D B, from the diagonals of the links' tangents D. */
static void add_links(const abut_dynamics *dyn, const double *tangents, const double *weights,
                      double *sums) {
    for (int32_t s = 0, c = 0; s < dyn->model->set_count; s++) {
        const int32_t width = dyn->model->sets[s].law->kind->components;
        for (int32_t k = 0; k < dyn->model->sets[s].count * width; k++, c++, tangents += width) {
            const abut_entries row = abut_entries_of(dyn->map, c);
            const double force = fabs(tangents[k % width]) * weighted_size(row, weights);
            for (int32_t e = 0; e < row.count; e++)
                sums[abut_row_of(row, e)] += force * fabs(row.values[e]);
        }
    }
}

/* Gershgorin's bound on A + B' D B, over the diagonal of the mass. */
static double radius_of(const abut_dynamics *dyn, const abut_matrix *A, const double *tangents,
                        abut_error *err) {
    ABUT_LOCAL abut_matrix *masses = abut_diagonal_of(dyn->M, err);
    ABUT_LOCAL double *sums = abut_array(dyn->n, sizeof *sums, err);
    if (!abut_ok(err)) return 0;
    double *weights = masses->values;
    for (int32_t i = 0; i < dyn->n; i++) weights[i] = weights[i] > 0 ? 1 / sqrt(weights[i]) : 0;
    if (dyn->enforced) abut_clear_enforced(dyn->enforced, weights);
    add_links(dyn, tangents, weights, sums);
    for (int32_t i = 0; i < dyn->n; i++)
        sums[i] = weights[i] * (sums[i] + weighted_size(abut_entries_of(A, i), weights));
    return abut_largest(dyn->n, sums);
}

/* The bounds are close for a light body against a heavy one, but loose for dense matrices. There
 * the rough rate serves better. */
double abut_resting_step(abut_run *run, double ahead, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    abut_demand rough = {0};
    abut_find_rates(&rough, run, ahead, err);
    const double frequency = sqrt(radius_of(dyn, dyn->K, dyn->stiffness, err));
    const double decay = radius_of(dyn, dyn->C, dyn->damping, err);
    return abut_max(TURN / rough.rate, abut_min(TURN / frequency, DECAY / decay));
}
