#include "solve/adaptive/link_events.h"

#include "solve/run/events.h"

typedef struct {
    const abut_dormand_prince *step;
    const abut_run *run;
    int32_t watched;
    double bound, side; /* side is 1 for an upper bound, -1 for a lower */
} crossing;

/* No force is needed. */
static double excess_at(double share, void *context) {
    const crossing *c = context;
    const abut_run *run = c->run;
    abut_dormand_prince_interpolate(c->step, run->now, share, run->trial);
    if (run->dyn->enforced) abut_read_signals(run->dyn, run->trial);
    abut_deform(run->dyn, run->trial);
    abut_read_margins(run->dyn, run->now, run->trial);
    return c->side * (abut_watched(c->step->pieces, run->trial)[c->watched] - c->bound);
}

static double first_crossing(crossing c, abut_course y) {
    const abut_course excess = {c.side * (y.start - c.bound), c.side * (y.middle - c.bound),
                                c.side * (y.end - c.bound)};
    return abut_first_crossing(excess_at, &c, excess);
}

static double first_event(const abut_dormand_prince *step, const abut_run *run) {
    const abut_piecewise *pieces = step->pieces;
    const double *start = abut_watched(pieces, run->now);
    const double *middle = abut_watched(pieces, run->middle);
    const double *end = abut_watched(pieces, run->next);
    double first = INFINITY;
    for (int32_t j = pieces->outputs; j < pieces->watched; j++) {
        const abut_course y = {start[j], middle[j], end[j]};
        if (abut_max(y.start, y.end) + abut_reach(y) > pieces->upper[j])
            first =
                abut_min(first, first_crossing((crossing){step, run, j, pieces->upper[j], 1}, y));
        if (abut_min(y.start, y.end) - abut_reach(y) < pieces->lower[j])
            first =
                abut_min(first, first_crossing((crossing){step, run, j, pieces->lower[j], -1}, y));
    }
    return first;
}

bool abut_stop_at_link_event(abut_dormand_prince *step, abut_run *run, double earliest,
                             abut_error *err) {
    run->trial->within = run->middle->within = run->next->within;
    abut_dormand_prince_fit(step, run->now, run->next);
    abut_piecewise_observe(step->pieces, run->now, run->next);
    abut_dormand_prince_evaluate(step, run->now, 0.5, run->middle, false, err);
    const double first = abut_max(first_event(step, run), earliest);
    run->extent = abut_min(first, 1);
    if (first < 1) {
        abut_dormand_prince_evaluate(step, run->now, first, run->next, true, err);
        abut_dormand_prince_evaluate(step, run->now, first / 2, run->middle, false, err);
    }
    return first <= 1;
}
