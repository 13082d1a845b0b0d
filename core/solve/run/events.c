#include "solve/run/events.h"

#include "base/root.h"
#include "solve/run/record/energy.h"

typedef struct {
    double place, value;
} point;

/* The top of the parabola through three points in order; its place is NaN if it has none between.
 */
static point summit(const point p[3]) {
    const double left = (p[1].value - p[0].value) / (p[1].place - p[0].place);
    const double right = (p[2].value - p[1].value) / (p[2].place - p[1].place);
    const double bend = (right - left) / (p[2].place - p[0].place);
    const double place = (p[0].place + p[1].place - left / bend) / 2;
    if (!(bend < 0 && place > p[0].place && place < p[2].place)) return (point){NAN, -INFINITY};
    return (point){place, p[0].value + (place - p[0].place) * (left + bend * (place - p[1].place))};
}

/* A graze can begin and end between the three points, so a summit that comes near is looked at. */
double abut_first_crossing(double (*excess)(double share, void *context), void *context,
                           abut_course course) {
    const double start = abut_min(course.start, 0), middle = course.middle;
    abut_bracket bracket = {0, start, 1, course.end};
    if (!isnan(middle)) {
        const point top =
            summit((const point[]){{0, course.start}, {0.5, middle}, {1, course.end}});
        bracket = (abut_bracket){0, start, 0.5, middle};
        if (middle <= 0 && top.value + abut_reach(course) / 4 > 0)
            bracket = (abut_bracket){0, start, top.place, excess(top.place, context)};
        if (bracket.at_high <= 0) bracket = (abut_bracket){0.5, middle, 1, course.end};
    }
    return bracket.at_high > 0 ? abut_root(excess, context, bracket, 1e-9) : INFINITY;
}

/* The step as it would be if it ended at a share of its length. */
static void shorten(const abut_run *run, double share, abut_moment *middle, abut_moment *end,
                    abut_error *err) {
    if (run->has_middle) abut_interpolate(run, share / 2, middle, err);
    abut_interpolate(run, share, end, err);
    abut_tally(run, middle, end);
}

typedef struct {
    const abut_run *run;
    int32_t channel;
    double bound, side;
    abut_error *err;
} watch;

static double excess_at(double share, void *context) {
    const watch *w = context;
    const abut_run *run = w->run;
    shorten(run, share, run->trial_middle, run->trial, w->err);
    if (w->channel >= run->dyn->channels) abut_read_guards(run->dyn->limits, run->trial);
    return w->side * run->trial->channels[w->channel] - w->bound;
}

static double channel_crossing(const abut_run *run, int32_t c, double bound, abut_error *err) {
    const bool has_middle = run->has_middle && c >= run->dyn->summaries;
    const abut_course y = {run->now->channels[c], has_middle ? run->middle->channels[c] : NAN,
                           run->next->channels[c]};
    if (!abut_could_pass(y, bound)) return INFINITY;
    if (run->next->time == run->now->time) return fabs(y.end) > bound ? 1 : INFINITY;
    double first = INFINITY;
    for (int32_t side = -1; side <= 1; side += 2) {
        const abut_course excess = {side * y.start - bound, side * y.middle - bound,
                                    side * y.end - bound};
        first = abut_min(
            first, abut_first_crossing(excess_at, &(watch){run, c, bound, side, err}, excess));
    }
    return first;
}

static double limit_crossing(const abut_run *run, const abut_limit *limit, abut_error *err) {
    double first = INFINITY;
    for (int32_t k = 0; k < limit->channels.count && abut_ok(err); k++)
        first =
            abut_min(first, channel_crossing(run, limit->channels.first + k, limit->bound, err));
    return first;
}

/* Reads the guards at the step's points, unless they are all clear. A step with no middle has no
 * bulge, so its end alone shows that. */
static bool read_guards(const abut_run *run) {
    if (!run->has_middle) {
        abut_limits *limits = run->dyn->limits;
        if (abut_guards_are_clear(limits, run->next)) return false;
        abut_read_guards(limits, run->next);
        if (limits->radius > 0) return false;
        abut_read_guards(limits, run->now);
        return true;
    }
    abut_moment *const points[] = {run->now, run->middle, run->next};
    bool clear = true;
    for (int32_t k = 0; k < 3; k++)
        clear = clear && abut_guards_are_clear(run->dyn->limits, points[k]);
    for (int32_t k = 0; k < 3 && !clear; k++) abut_read_guards(run->dyn->limits, points[k]);
    return !clear;
}

const abut_limit *abut_stop_at_limit(abut_run *run, abut_error *err) {
    abut_limits *limits = run->dyn->limits;
    if (limits->count == 0) return NULL;
    const bool guards_are_read = read_guards(run);
    const abut_limit *passed = NULL;
    double first = INFINITY;
    for (abut_limit *limit = limits->items; limit < limits->items + limits->count; limit++) {
        if (limit->channels.first >= run->dyn->channels && !guards_are_read) continue;
        const double share = limit_crossing(run, limit, err);
        if (share >= first) continue;
        if (limit->action != ABUT_WARN) {
            first = share;
            passed = limit;
            continue;
        }
        abut_note_once(&run->result->warnings, "range", err, "at t = %.4g, a link of '%s' %s",
                       run->now->time + share * (run->next->time - run->now->time), limit->name,
                       limit->reason);
        abut_limits_lift(limits, limit);
    }
    if (first < 1 || (passed && run->active)) { /* idle links must be brought up to date */
        shorten(run, first, run->middle, run->next, err);
        run->extent *= first;
    }
    return passed;
}

/* Keeps the highest of four points and its neighbours. */
static void narrow(point p[3], point found) {
    const bool early = found.place < p[1].place;
    const point all[4] = {p[0], early ? found : p[1], early ? p[1] : found, p[2]};
    const bool left = abut_max(all[0].value, all[1].value) >= abut_max(all[2].value, all[3].value);
    memcpy(p, all + (left ? 0 : 1), 3 * sizeof *p);
}

/* For a value that is far from a parabola: the three points about the largest of many. */
static void scan(const abut_run *run, ptrdiff_t at, abut_course y, point p[3], abut_error *err) {
    enum { PARTS = 8 };
    double values[PARTS + 1] = {[0] = y.start, [PARTS / 2] = y.middle, [PARTS] = y.end};
    int32_t top = 0;
    for (int32_t k = 1; k <= PARTS; k++) {
        if (k % (PARTS / 2) != 0) {
            abut_interpolate(run, (double)k / PARTS, run->trial, err);
            values[k] = run->trial->z[at];
        }
        if (fabs(values[k]) > fabs(values[top])) top = k;
    }
    const int32_t first = abut_more(0, abut_fewer(top - 1, PARTS - 2));
    for (int32_t k = 0; k < 3; k++) p[k] = (point){(double)(first + k) / PARTS, values[first + k]};
}

/* Parabolas lead to the peak. One would overshoot a corner, so none is believed. */
double abut_peak_within(const abut_run *run, const double *entry, double known, abut_error *err) {
    enum { MOST_TRIES = 6 };
    const ptrdiff_t at = entry - run->next->z;
    double best = abut_max(known, fabs(*entry));
    if (!run->has_middle) return best;
    const abut_course y = {run->now->z[at], run->middle->z[at], *entry};
    best = abut_max(best, fabs(y.middle));
    if (!abut_could_pass(y, best)) return best;
    point p[3] = {{0, y.start}, {0.5, y.middle}, {1, y.end}};
    if (abut_reach(y) > best / 10) scan(run, at, y, p, err);
    best = abut_max(best, fabs(p[1].value));
    const double side = p[1].value > (p[0].value + p[2].value) / 2 ? 1 : -1;
    for (int32_t k = 0; k < 3; k++) p[k].value *= side;
    double doubt = abut_reach(y) / 50;
    for (int32_t tries = 0; tries < MOST_TRIES && abut_ok(err); tries++) {
        const point top = summit(p);
        if (top.value + doubt <= best * (1 + 1e-8) || top.place == p[1].place) break;
        abut_interpolate(run, top.place, run->trial, err);
        narrow(p, (point){top.place, side * run->trial->z[at]});
        best = abut_max(best, fabs(run->trial->z[at]));
        doubt = 0;
    }
    return best;
}
