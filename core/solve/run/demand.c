#include "solve/run/demand.h"

#include "solve/run/smoothness.h"
#include "solve/system/enforced.h"

/* What a call, and a law's component, cost beside the arithmetic of products. */
static const double OVERHEAD = 200, COMPONENT = 40;

/* Adds the diagonal of B' D B, from the diagonals of the links' tangents D. */
static void add_links(const abut_dynamics *dyn, const double *tangents, double *diagonal) {
    for (int32_t s = 0, c = 0; s < dyn->model->set_count; s++) {
        const int32_t width = dyn->model->sets[s].law->kind->components;
        for (int32_t k = 0; k < dyn->model->sets[s].count * width; k++, c++, tangents += width) {
            const double own = fabs(tangents[k % width]);
            const abut_entries row = abut_entries_of(dyn->map, c);
            for (int32_t e = 0; own > 0 && e < row.count; e++)
                diagonal[abut_row_of(row, e)] += own * row.values[e] * row.values[e];
        }
    }
}

/* From the diagonals alone, with the tangents that `dyn` holds. */
static double rough_rate(const abut_dynamics *dyn, abut_error *err) {
    ABUT_LOCAL abut_matrix *k = abut_diagonal_of(dyn->K, err);
    ABUT_LOCAL abut_matrix *c = abut_diagonal_of(dyn->C, err);
    if (!abut_ok(err)) return 0;
    add_links(dyn, dyn->stiffness, k->values);
    add_links(dyn, dyn->damping, c->values);
    for (int32_t i = 0; i < dyn->n; i++) {
        const double mass = abut_get(dyn->M, i, i);
        k->values[i] =
            mass > 0 ? sqrt(2 * fabs(k->values[i]) / mass) + c->values[i] / (2 * mass) : 0;
    }
    if (dyn->enforced) abut_clear_enforced(dyn->enforced, k->values);
    return abut_largest(dyn->n, k->values);
}

void abut_find_rates(abut_demand *demand, abut_run *run, double ahead, abut_error *err) {
    abut_dynamics *dyn = run->dyn;
    abut_stay(dyn, run->now, run->trial);
    abut_axpy(dyn->n, ahead, run->now->v, run->trial->u);
    abut_deform(dyn, run->trial);
    abut_stiffest(dyn, run->now, run->trial, err);
    const double stiffest = rough_rate(dyn, err);
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        abut_respond(dyn, s, run->now, run->trial, true, err);
    demand->rate = rough_rate(dyn, err);
    demand->stiffest = abut_max(demand->rate, stiffest);
}

/* The entries of a factor. A sparse one is taken to fill in as a mesh's does. */
static double factor_size(double n, double stored) {
    const double fill = stored > 5 * n ? abut_max(1, cbrt(n) / 8) : 1;
    return abut_min(n * n / 2, stored * fill) + n;
}

abut_demand abut_demand_of(abut_run *run, abut_error *err) {
    const abut_dynamics *dyn = run->dyn;
    const double n = dyn->n, map = (double)abut_stored(dyn->map);
    const bool dense_map = !abut_is_sparse(dyn->map);
    const double masses = (double)abut_stored(dyn->M);
    /* The stiffness of a solid has about as many entries as the B of its points. */
    const double stiffnesses = (double)abut_stored(dyn->K) + (dyn->elements ? map : 0);
    const double jacobian = dense_map ? n * n / 2 : factor_size(n, abut_max(stiffnesses, masses));
    abut_demand demand = {
        .span = run->options.duration,
        .stops = run->options.duration / abut_min(run->grid, abut_or(run->options.dt, INFINITY)),
        .events = 20.0 * dyn->end.link,
        .linear = OVERHEAD + 2 * (double)(abut_stored(dyn->K) + abut_stored(dyn->C)) + 10 * n,
        .links = 4 * map + COMPONENT * dyn->end.component,
        .mass_solve = 4 * factor_size(n, masses),
        .solve = OVERHEAD + 4 * jacobian,
        .factorisation = 100 * OVERHEAD + 2 * jacobian * jacobian / n + (dense_map ? n * map : 0)};
    demand.steps = abut_max(demand.stops, 20 / sqrt(abut_usual_smoothness(run)));
    abut_find_rates(&demand, run, 0, err);
    return demand;
}
