/* Private: for the files of laws. A law is written for one link; these make the loop over an array,
 * into which the compiler inlines it, dropping the tangents where they are not wanted.
 * ABUT_REGISTER(abut_laws, kind) gives it a constructor in Lua, and lets a saved model hold it. */
#ifndef ABUT_LAW_KIT_EACH_H
#define ABUT_LAW_KIT_EACH_H

#include "base/numbers.h"
#include "base/registry.h"
#include "law/law.h"

typedef void abut_response(const void *constants, abut_link *link);

/* Sets what link i is given, and leaves its response as it was. */
static ABUT_INLINE void abut_point_link(const abut_links *links, int64_t i, int32_t components,
                                        int32_t memory, abut_link *link) {
    link->deformation = links->deformation + i * components;
    link->rate = links->rate + i * components;
    link->before = links->before + i * components;
    link->remembered = links->remembered + i * memory;
    link->memory = links->memory + i * memory;
    link->curved = links->smooth ? links->dt : 0;
}

static ABUT_INLINE abut_link abut_link_at(const abut_links *links, int64_t i, int32_t components,
                                          int32_t memory) {
    abut_link link = {0};
    abut_point_link(links, i, components, memory, &link);
    return link;
}

static ABUT_INLINE void abut_store_tangents(const abut_link *link, double area, int32_t components,
                                            abut_links *links, int64_t i) {
    for (int32_t row = 0; row < components; row++)
        for (int32_t col = 0; col < components; col++) {
            const int64_t at = (i * components + row) * components + col;
            links->stiffness[at] = area * link->stiffness[row][col];
            links->damping[at] = area * link->damping[row][col];
        }
}

static ABUT_INLINE void abut_store_link(const abut_link *link, int32_t components, bool tangents,
                                        abut_links *links, int64_t i, abut_link_totals *totals) {
    const double area = links->area ? links->area[i] : 1;
    for (int32_t c = 0; c < components; c++)
        links->force[i * components + c] = area * link->force[c];
    if (tangents) abut_store_tangents(link, area, components, links, i);
    totals->stored += area * link->stored;
    totals->lost += area * link->lost;
    totals->power += area * link->power;
    totals->closed += !link->open;
    totals->closed_area += link->open ? 0 : area;
    totals->slipping += link->slipping;
}

static ABUT_INLINE void abut_link_loop(const abut_law *law, abut_links *links, int32_t components,
                                       int32_t memory, abut_response *respond, bool tangents) {
    abut_link_totals totals = {0};
    for (int64_t i = 0; i < links->count; i++) {
        abut_link link = abut_link_at(links, i, components, memory);
        if (links->state) {
            link.state = links->state + i * law->kind->states;
            link.slope = links->slope + i * law->kind->states;
        }
        respond(law->constants + (size_t)i * law->stride, &link);
        abut_store_link(&link, components, tangents, links, i, &totals);
    }
    links->totals = totals;
}

/* Defines a kind's `evaluate` from the response of one link. */
#define ABUT_EVALUATE(name, respond, components, memory)                                           \
    static void name(const abut_law *law, abut_links *links, abut_error *err) {                    \
        (void)err;                                                                                 \
        if (links->stiffness)                                                                      \
            abut_link_loop(law, links, components, memory, respond, true);                         \
        else                                                                                       \
            abut_link_loop(law, links, components, memory, respond, false);                        \
    }

static ABUT_INLINE void abut_clear_tangents(abut_link *link) {
    for (int32_t i = 0; i < ABUT_MAX_COMPONENTS; i++)
        for (int32_t j = 0; j < ABUT_MAX_COMPONENTS; j++)
            link->stiffness[i][j] = link->damping[i][j] = 0;
}

/* For a contact law: marks the link as open if it is, and says so. */
static inline bool abut_opens(abut_link *link) {
    link->open = link->deformation[0] >= 0;
    return link->open;
}

/* A contact's push, as an elastic and a viscous part that are positive in compression. */
typedef struct {
    double elastic, viscous, stiffness, damping, stored;
} abut_push;

/* Unless it may pull, a contact that would is left with no force, and its energy drains away. */
static inline void abut_apply_push(abut_push push, bool may_pull, abut_link *link) {
    const bool acts = may_pull || push.elastic + push.viscous > 0;
    link->force[0] = acts ? -(push.elastic + push.viscous) : 0;
    link->stiffness[0][0] = acts ? push.stiffness : 0;
    link->damping[0][0] = acts ? push.damping : 0;
    link->stored = push.stored;
    link->power = (link->force[0] + push.elastic) * link->rate[0];
}

#endif
