#include "solve/run/record/energy.h"

#include "matrix/product.h"

double abut_stored_in_links(const abut_dynamics *dyn, const abut_moment *at) {
    double stored = 0;
    for (int32_t s = 0; s < dyn->model->set_count; s++) stored += at->totals[s].stored;
    return stored;
}

/* The integral of a power over the step: by Simpson's rule if there is a middle. */
static double over_step(const abut_run *run, double h, double start, double middle, double end) {
    return h * (run->has_middle ? (start + 4 * middle + end) / 6 : (start + end) / 2);
}

static double greatest_gauge(const abut_link_set *set, const double *memory) {
    const abut_law_kind *kind = set->law->kind;
    double greatest = -INFINITY;
    for (int64_t i = 0; i < set->count; i++)
        greatest = abut_max(greatest, memory[i * kind->memory + kind->gauged]);
    return greatest;
}

void abut_tally(const abut_run *run, const abut_moment *middle, abut_moment *at) {
    const abut_dynamics *dyn = run->dyn;
    const abut_moment *now = run->now;
    const double h = at->time - now->time;
    at->work =
        now->work + over_step(run, h, now->input_power, middle->input_power, at->input_power);
    at->damped = now->damped +
                 over_step(run, h, now->damping_power, middle->damping_power, at->damping_power);
    for (int32_t s = 0; s < dyn->model->set_count; s++) {
        const abut_link_totals totals = at->totals[s];
        double *summary = at->channels + (int64_t)ABUT_SUMMARIES * s;
        at->viscous[s] = now->viscous[s] + over_step(run, h, now->totals[s].power,
                                                     middle->totals[s].power, totals.power);
        at->channels[dyn->offsets[s].fraction] = abut_min(totals.closed_area / dyn->areas[s], 1);
        summary[ABUT_CONTACT_AREA] = (double)totals.closed / dyn->model->sets[s].count;
        summary[ABUT_SLIP_AREA] = (double)totals.slipping / abut_more(totals.closed, 1);
        summary[ABUT_DISSIPATION] = totals.lost + at->viscous[s];
        if (dyn->model->sets[s].law->kind->gauge)
            at->channels[dyn->offsets[s].gauge] =
                greatest_gauge(&dyn->model->sets[s], at->memory + dyn->offsets[s].memory);
    }
}

static double imbalance(const abut_energy *e) {
    return e->initial + e->input - e->kinetic - e->strain - e->damping - e->links;
}

static void take_stock(const abut_run *run, const abut_moment *at, abut_energy *e) {
    const abut_dynamics *dyn = run->dyn;
    e->input = at->work;
    e->kinetic = abut_quadratic(dyn->M, at->v, dyn->scratch) / 2;
    e->strain = abut_quadratic(dyn->K, at->u, dyn->scratch) / 2 + abut_stored_in_links(dyn, at) -
                abut_dot(dyn->n, dyn->model->standing->values, at->u) - run->at_rest;
    e->damping = at->damped;
    e->links = 0;
    for (int32_t s = 0; s < dyn->model->set_count; s++)
        e->links += at->totals[s].lost + at->viscous[s];
}

void abut_damp_the_balance(const abut_run *run) {
    run->next->damped = run->now->damped;
    if (abut_largest(abut_stored(run->dyn->C), run->dyn->C->values) == 0) return;
    abut_energy before = {0}, after = {0};
    take_stock(run, run->now, &before);
    take_stock(run, run->next, &after);
    run->next->damped += imbalance(&after) - imbalance(&before);
}

void abut_balance_energy(const abut_run *run) {
    abut_energy *e = &run->result->energy;
    take_stock(run, run->now, e);
    const double held = e->kinetic + fabs(e->damping + e->links);
    const double scale =
        abut_max(abut_max(fabs(e->initial) + run->supplied, held), 1e-9 * run->at_rest);
    e->error = scale > 0 ? fabs(imbalance(e)) / scale : 0;
}

void abut_open_account(const abut_run *run) {
    abut_energy *e = &run->result->energy;
    abut_balance_energy(run);
    e->initial += (run->options.from ? imbalance(&run->options.from->energy) : 0) - imbalance(e);
}

/* A scheme without damping of its own can gain energy each time that a stiff contact closes within
 * a step. Idle links and enforced jumps leave the balance incomplete, so they are not judged. */
void abut_check_energy(const abut_run *run, abut_error *err) {
    if (!abut_ok(err) || run->controlled || run->active || run->dyn->enforced) return;
    abut_balance_energy(run);
    const abut_energy *e = &run->result->energy;
    const double made = -imbalance(e), given = fabs(e->initial) + run->supplied;
    if (made > 10 * (given + fabs(run->at_rest)) && made > e->kinetic / 2)
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "the method has created energy, %.3g where %.3g was put in: shorten `dt`, or use "
                  "method = \"generalized_alpha\", which damps the highest modes",
                  made, given);
}
