/* Private: the dense operators of a group of points, which congruent elements share. */
#ifndef ABUT_SOLVE_SYSTEM_ELEMENT_FORM_H
#define ABUT_SOLVE_SYSTEM_ELEMENT_FORM_H

#include "matrix/small/panel.h"
#include "solve/system/link_groups.h"

typedef struct {
    int32_t components, entries; /* the rows of B, and how many of its entries the map stores */
    abut_panel B;
    abut_panel K;    /* B' D B; and one more row, for the sum of the points' first forces */
    double *D;       /* the points' elastic tangents */
    double *softest; /* the least eigenvalue of each of those */
} abut_element_form;

/* Both take the group's elastic tangents. */
abut_element_form *abut_element_form_of(const abut_link_groups *groups,
                                        const abut_link_group *group, const double *D,
                                        abut_error *err);

/* Whether the group has this form, but for rounding. */
bool abut_has_form(const abut_link_groups *groups, const abut_link_group *group, const double *D,
                   const abut_element_form *form);

#endif
