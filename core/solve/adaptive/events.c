#include "solve/adaptive/events.h"

#include "base/root.h"

typedef struct {
    const abut_dormand_prince *step;
    const abut_moment *now;
    abut_moment *probe;
    int32_t watched;
    double bound, side; /* side is 1 for an upper bound, -1 for a lower */
    abut_error *err;
} crossing;

static void evaluate_at(const crossing *c, double share, abut_moment *at, bool remember) {
    const abut_piecewise *pieces = c->step->pieces;
    abut_dormand_prince_interpolate(c->step, c->now, share, at);
    abut_read_signals(pieces->dyn, at);
    abut_piecewise_evaluate(pieces, c->now, at, remember, c->err);
    abut_observe(pieces->dyn, at);
}

static double excess_at(double share, void *context) {
    const crossing *c = context;
    const abut_piecewise *pieces = c->step->pieces;
    if (c->watched < pieces->dyn->probe->cols) {
        evaluate_at(c, share, c->probe, false);
    } else { /* a link's deformation or rate needs no forces */
        abut_dormand_prince_interpolate(c->step, c->now, share, c->probe);
        if (pieces->dyn->enforced) abut_read_signals(pieces->dyn, c->probe);
        abut_deform(pieces->dyn, c->probe);
    }
    return c->side * (abut_watched(pieces, c->probe)[c->watched] - c->bound);
}

/* The share of the step at which the value first passes the bound, or infinity. A graze can begin
 * and end between the three known points, so a vertex that comes near the bound is looked at too.
 */
static double first_crossing(crossing *c, const double values[3]) {
    const double start = c->side * (values[0] - c->bound),
                 middle = c->side * (values[1] - c->bound), end = c->side * (values[2] - c->bound);
    const abut_vertex vertex = abut_vertex_of(start, middle, end);
    const double bulge = middle - (start + end) / 2;
    abut_bracket bracket = {0, abut_min(start, 0), 0.5, middle};
    if (middle <= 0 && vertex.place > 0 && bulge > 0 && vertex.value + bulge / 2 > 0)
        bracket = (abut_bracket){0, abut_min(start, 0), vertex.place, excess_at(vertex.place, c)};
    if (bracket.at_high <= 0) bracket = (abut_bracket){0.5, middle, 1, end};
    return bracket.at_high > 0 ? abut_root(excess_at, c, bracket, 1e-9) : INFINITY;
}

bool abut_stop_at_event(abut_dormand_prince *step, abut_run *run, abut_moment *probe,
                        abut_error *err) {
    const abut_piecewise *pieces = step->pieces;
    crossing c = {.step = step, .now = run->now, .probe = probe, .err = err};
    probe->within = run->middle->within = run->next->within;
    abut_dormand_prince_fit(step, run->now, run->next);
    abut_observe(run->dyn, run->next);
    evaluate_at(&c, 0.5, run->middle, false);

    const double *start = abut_watched(pieces, run->now),
                 *middle = abut_watched(pieces, run->middle),
                 *end = abut_watched(pieces, run->next);
    double first = INFINITY;
    for (int32_t j = 0; j < pieces->watched; j++) {
        const double values[3] = {start[j], middle[j], end[j]};
        const double reach = 2 * fabs(middle[j] - (start[j] + end[j]) / 2);
        const double reached[2] = {abut_max(start[j], end[j]) + reach,
                                   abut_min(start[j], end[j]) - reach};
        const double bounds[2] = {pieces->upper[j], pieces->lower[j]};
        for (int32_t k = 0; k < 2; k++) {
            c.side = k == 0 ? 1 : -1;
            if (c.side * (reached[k] - bounds[k]) <= 0) continue;
            c.watched = j;
            c.bound = bounds[k];
            first = abut_min(first, first_crossing(&c, values));
        }
    }
    if (first < 1) {
        evaluate_at(&c, first, run->next, true);
        evaluate_at(&c, first / 2, run->middle, false);
    }
    return first <= 1;
}
