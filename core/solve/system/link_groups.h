/* Private: links in a row that share most of their DOFs, as the points of an element do. */
#ifndef ABUT_SOLVE_SYSTEM_LINK_GROUPS_H
#define ABUT_SOLVE_SYSTEM_LINK_GROUPS_H

#include "solve/system/dynamics.h"

typedef struct {
    int32_t set, first, links;         /* the first is counted within its set */
    int32_t component, tangent, width; /* where they begin in the shared arrays; a link's size */
    int32_t size, *dofs;               /* ascending */
} abut_link_group;

typedef struct {
    const abut_matrix *map; /* borrowed */
    int32_t count;
    abut_link_group *items; /* in the links' order */
    int32_t *places;        /* of each entry of the map, among its group's DOFs */
} abut_link_groups;

/* `map` is a sparse B' of all the links, with or without the enforced DOFs. */
abut_link_groups *abut_link_groups_of(const abut_dynamics *dyn, const abut_matrix *map,
                                      abut_error *err);

#endif
