/* Private: what a stretch of a run asks of any method, from which each estimates its cost. Costs
 * are counted in operations and never timed, so that a choice repeats on any machine. */
#ifndef ABUT_SOLVE_RUN_DEMAND_H
#define ABUT_SOLVE_RUN_DEMAND_H

#include "solve/run/run.h"

/* The share of the links' cost that is left when most are idle. */
#define ABUT_ACTIVE_SHARE 0.3

struct abut_demand {
    double span;   /* of time */
    double stops;  /* steps that the samples, the records and `dt` force */
    double steps;  /* that a second-order method needs, at its usual tolerance */
    double events; /* closings, openings and slips */
    /* Roughly the fastest rates: as the links are, and with all of them closed and stuck. */
    double rate, stiffest;
    double linear, links;                    /* the cost of one evaluation of each */
    double mass_solve, solve, factorisation; /* the last two are the Jacobian's */
};

/* A guess for the whole run, from the model as it is at `now`. */
abut_demand abut_demand_of(abut_run *run, abut_error *err);

/* Finds the two rates anew, for the time `ahead` from now. Leaves the tangents in the dynamics. */
void abut_find_rates(abut_demand *demand, abut_run *run, double ahead, abut_error *err);

#endif
