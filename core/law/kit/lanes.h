/* Private: for the files of laws. The loop of each.h, vectorised. */
#ifndef ABUT_LAW_KIT_LANES_H
#define ABUT_LAW_KIT_LANES_H

#include "law/kit/each.h"

enum { ABUT_LANE_MEMORY = 4, ABUT_LANE_RUN = 64 };

/* gcc would move a law's flags and reads into its branches, where it cannot vectorise them. `make
 * lint` checks that it does. */
#ifdef __clang__
#define ABUT_UNBRANCHED
#else
#define ABUT_UNBRANCHED __attribute__((optimize("no-thread-jumps", "no-tree-pre", "no-tree-sink")))
#endif

typedef struct {
    double stored[ABUT_LANE_RUN], lost[ABUT_LANE_RUN], power[ABUT_LANE_RUN];
    double closed[ABUT_LANE_RUN], slipping[ABUT_LANE_RUN];
} abut_lane_totals;

/* Link i, in a form that the compiler can vectorise: it is read whole before its law branches, and
 * written whole after. */
static ABUT_INLINE void abut_lane(const void *constants, const abut_links *all, int64_t i,
                                  int32_t components, int32_t memory, abut_response *respond,
                                  double area, abut_lane_totals *each, int64_t lane) {
    double d[ABUT_MAX_COMPONENTS], rate[ABUT_MAX_COMPONENTS], before[ABUT_MAX_COMPONENTS];
    double remembered[ABUT_LANE_MEMORY], kept[ABUT_LANE_MEMORY];
    for (int32_t c = 0; c < components; c++) {
        d[c] = all->deformation[i * components + c];
        rate[c] = all->rate[i * components + c];
        before[c] = all->before[i * components + c];
    }
    for (int32_t k = 0; k < memory; k++) remembered[k] = all->remembered[i * memory + k];
    abut_link link = {d, rate, before, remembered, kept, .curved = all->smooth ? all->dt : 0};
    respond(constants, &link);
    for (int32_t c = 0; c < components; c++) all->force[i * components + c] = area * link.force[c];
    for (int32_t k = 0; k < memory; k++) all->memory[i * memory + k] = kept[k];
    each->stored[lane] = area * link.stored;
    each->lost[lane] = area * link.lost;
    each->power[lane] = area * link.power;
    each->closed[lane] = link.open ? 0 : 1;
    each->slipping[lane] = link.slipping ? 1 : 0;
}

/* The totals are summed apart, in order, so that the bits are those of abut_link_loop. */
static ABUT_INLINE void abut_lane_loop(const void *constants, abut_links *links, int32_t components,
                                       int32_t memory, abut_response *respond, bool has_area,
                                       bool smooth) {
    abut_links all = *links;
    all.smooth = smooth;
    abut_link_totals totals = {0};
    abut_lane_totals each;
    for (int64_t first = 0; first < all.count; first += ABUT_LANE_RUN) {
        const int32_t run = abut_fewer(ABUT_LANE_RUN, (int32_t)(all.count - first));
#pragma GCC ivdep
        for (int64_t k = 0; k < run; k++)
            abut_lane(constants, &all, first + k, components, memory, respond,
                      has_area ? all.area[first + k] : 1, &each, k);
        for (int32_t k = 0; k < run; k++) {
            totals.stored += each.stored[k];
            totals.lost += each.lost[k];
            totals.power += each.power[k];
            totals.closed += (int32_t)each.closed[k];
            totals.closed_area += each.closed[k] * (has_area ? all.area[first + k] : 1);
            totals.slipping += (int32_t)each.slipping[k];
        }
    }
    links->totals = totals;
}

/* A loop for each case, so that none asks which it is. */
static ABUT_INLINE void abut_lane_loops(const void *constants, abut_links *links,
                                        int32_t components, int32_t memory,
                                        abut_response *respond) {
    const bool smooth = links->smooth && links->dt > 0;
    if (links->area && smooth)
        abut_lane_loop(constants, links, components, memory, respond, true, true);
    else if (links->area)
        abut_lane_loop(constants, links, components, memory, respond, true, false);
    else if (smooth)
        abut_lane_loop(constants, links, components, memory, respond, false, true);
    else
        abut_lane_loop(constants, links, components, memory, respond, false, false);
}

/* ABUT_EVALUATE, vectorised where many links share their constants, which are of this type. It
 * suits a law with little memory and no rate states that calls no function. */
#define ABUT_EVALUATE_IN_LANES(name, respond, components, memory, type)                            \
    ABUT_EVALUATE(name##_plainly, respond, components, memory)                                     \
    ABUT_VECTORISED ABUT_UNBRANCHED static void name##_in_lanes(const type constants,              \
                                                                abut_links *links) {               \
        _Static_assert((int)(memory) <= ABUT_LANE_MEMORY, "too much memory");                      \
        abut_lane_loops(&constants, links, components, memory, respond);                           \
    }                                                                                              \
    static void name(const abut_law *law, abut_links *links, abut_error *err) {                    \
        if (links->stiffness || law->stride > 0 || links->count < 8)                               \
            name##_plainly(law, links, err);                                                       \
        else                                                                                       \
            name##_in_lanes(*(const type *)law->constants, links);                                 \
    }

#endif
