/* Private: one link of an array, as an array of its own. */
#ifndef ABUT_LAW_KIT_ONE_H
#define ABUT_LAW_KIT_ONE_H

#include "law/law.h"

typedef struct {
    abut_law law;
    abut_links links;
} abut_one_link;

/* Its entries are those of the array, so evaluating it writes there. */
static inline abut_one_link abut_link_of(const abut_law *law, const abut_links *all, int64_t i) {
    const int64_t width = law->kind->components, memory = law->kind->memory;
    abut_one_link one = {*law, *all};
    one.law.constants += (size_t)i * law->stride;
    abut_links *links = &one.links;
    links->count = 1;
    links->deformation += i * width;
    links->rate += i * width;
    links->before += i * width;
    links->force += i * width;
    links->remembered += i * memory;
    links->memory += i * memory;
    if (all->area) links->area += i;
    if (all->stiffness) {
        links->stiffness += i * width * width;
        links->damping += i * width * width;
    }
    if (all->state) {
        links->state += i * law->kind->states;
        links->slope += i * law->kind->states;
    }
    return one;
}

static inline void abut_add_totals(abut_link_totals *sum, abut_link_totals more) {
    sum->stored += more.stored;
    sum->lost += more.lost;
    sum->power += more.power;
    sum->closed += more.closed;
    sum->slipping += more.slipping;
    sum->closed_area += more.closed_area;
}

#endif
