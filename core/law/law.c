#include "law/kit/bounds.h"
#include "law/kit/each.h"
#include "law/kit/rate.h"

int32_t abut_parameter_count(const abut_law_kind *kind) {
    int32_t count = 0;
    while (kind->parameters[count].name) count++;
    return count;
}

static const char *unmet_demand(abut_range range, double x) {
    switch (range) {
    case ABUT_POSITIVE: return x > 0 && isfinite(x) ? NULL : "positive";
    case ABUT_NOT_NEGATIVE: return x >= 0 && isfinite(x) ? NULL : "zero or more";
    case ABUT_FRACTION: return x >= 0 && x <= 1 ? NULL : "from 0 to 1";
    case ABUT_FLAG: return x == 0 || x == 1 ? NULL : "true or false";
    default: return isfinite(x) ? NULL : "finite";
    }
}

static bool check_ranges(const abut_law_kind *kind, const double *given, abut_error *err) {
    for (int32_t i = 0; kind->parameters[i].name; i++) {
        const char *demand = unmet_demand(kind->parameters[i].range, given[i]);
        if (demand)
            return abut_fail(err, ABUT_INVALID, "%s must be %s, not %g", kind->parameters[i].name,
                             demand, given[i]);
    }
    return true;
}

static bool check_kind(const abut_law_kind *kind, abut_error *err) {
    return abut_require(kind->components > 0, err, "%s has %d components", kind->name,
                        kind->components) &&
           abut_require(kind->components <= ABUT_MAX_COMPONENTS || !kind->stiffest, err,
                        "%s has %d components, but `stiffest` has room for %d: give `bounds`",
                        kind->name, kind->components, ABUT_MAX_COMPONENTS) &&
           abut_require(kind->states >= 0 &&
                            kind->states <= abut_fewer(kind->memory, ABUT_MAX_STATES),
                        err, "%s has %d rate states, but its memory holds %d, and the limit is %d",
                        kind->name, kind->states, kind->memory, ABUT_MAX_STATES);
}

/* Links that are all alike share their constants, so that a law can take several at once. */
static bool columns_differ(const abut_matrix *given) {
    const size_t bytes = (size_t)given->rows * (size_t)(given->cols - 1) * sizeof(double);
    return bytes > 0 && memcmp(given->values, abut_column(given, 1), bytes) != 0;
}

abut_law *abut_law_new(const abut_law_kind *kind, const abut_matrix *given, abut_error *err) {
    if (!check_kind(kind, err) || !abut_require(given->rows == abut_parameter_count(kind) &&
                                                    given->cols > 0 && !abut_is_sparse(given),
                                                err, "%s has %d parameters, not %d", kind->name,
                                                abut_parameter_count(kind), given->rows))
        return NULL;
    ABUT_LOCAL abut_law *law = abut_new(sizeof *law, NULL, err);
    char *constants = abut_array_in(law, given->cols, kind->constants_size, err);
    if (!constants) return NULL;
    *law = (abut_law){kind, abut_adopt(law, abut_retain(given), err), constants,
                      columns_differ(given) ? kind->constants_size : 0};
    for (int32_t j = 0; j < (law->stride > 0 ? given->cols : 1) && abut_ok(err); j++)
        if (check_ranges(kind, abut_column(given, j), err))
            kind->prepare(abut_column(given, j), constants + (size_t)j * law->stride, err);
    return abut_deliver(law, err);
}

static double closed_area(const abut_law_kind *kind, const abut_links *links) {
    const bool all = links->totals.closed == links->count;
    double area = 0;
    for (int64_t i = 0; i < links->count; i++)
        if (all || links->deformation[i * kind->components] < 0)
            area += links->area ? links->area[i] : 1;
    return area;
}

void abut_law_evaluate(const abut_law *law, abut_links *links, abut_error *err) {
    if (!abut_ok(err)) return;
    if (law->kind->states == 0)
        law->kind->evaluate(law, links, err);
    else if (links->state)
        abut_evaluate_at_states(law, links, err);
    else
        abut_advance_states(law, links, err);
    if (links->totals.closed > 0 && links->totals.closed_area == 0)
        links->totals.closed_area = closed_area(law->kind, links);
}

void abut_law_stiffest(const abut_law *law, abut_links *links, abut_error *err) {
    const abut_law_kind *kind = law->kind;
    if (kind->bounds)
        kind->bounds(law, links);
    else if (!kind->stiffest)
        abut_law_evaluate(law, links, err);
    for (int32_t i = 0; kind->stiffest && !kind->bounds && i < links->count; i++) {
        abut_link link = abut_link_at(links, i, kind->components, kind->memory);
        kind->stiffest(law->constants + (size_t)i * law->stride, &link);
        abut_store_tangents(&link, links->area ? links->area[i] : 1, kind->components, links, i);
    }
}

abut_piece abut_law_piece(const abut_law *law, const abut_links *links, int32_t i) {
    const abut_law_kind *kind = law->kind;
    const abut_link link = abut_link_at(links, i, kind->components, kind->memory);
    if (kind->contact && link.deformation[0] >= 0)
        return (abut_piece){.lower = 0, .upper = INFINITY, .linear = true};

    abut_piece piece = {.lower = -INFINITY, .upper = INFINITY};
    if (kind->piece) piece = kind->piece(law->constants + (size_t)i * law->stride, &link);
    /* A memory that is updated once a step would miss a reversal inside the step. */
    else if (kind->memory > kind->states && kind->components == 1)
        piece.heading = link.rate[0] < 0 ? -1 : 1;
    if (kind->contact) piece.upper = abut_min(piece.upper, 0);
    const double area = links->area ? links->area[i] : 1;
    piece.stiffness *= area;
    piece.friction *= area;
    return piece;
}

void abut_law_margins(const abut_law *law, const abut_links *links, double *margins) {
    const abut_law_kind *kind = law->kind;
    abut_link link = {0};
    for (int64_t i = 0; i < links->count; i++) {
        abut_point_link(links, i, kind->components, kind->memory, &link);
        if (links->state) link.state = links->state + i * kind->states;
        margins[i] = kind->margin(law->constants + (size_t)i * law->stride, &link);
    }
}

double abut_law_clearance(const abut_law *law, const abut_links *links, int32_t i) {
    const abut_link link = abut_link_at(links, i, law->kind->components, law->kind->memory);
    const double d = link.deformation[0];
    if (law->kind->contact && d >= 0) return d;
    if (law->kind->clearance)
        return law->kind->clearance(law->constants + (size_t)i * law->stride, &link);
    const abut_piece piece = abut_law_piece(law, links, i);
    return piece.linear && piece.heading == 0 && law->kind->components == 1
               ? abut_min(d - piece.lower, piece.upper - d)
               : 0;
}
