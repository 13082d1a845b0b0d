/* Private: where a run ended, in a form that outlives its model and can be saved. */
#ifndef ABUT_SOLVE_SYSTEM_STATE_H
#define ABUT_SOLVE_SYSTEM_STATE_H

#include "solve/system/dynamics.h"

typedef struct {
    char name[ABUT_NAME_SIZE], law[ABUT_NAME_SIZE];
    const abut_matrix *deformation, *memory;
    const abut_matrix *impacts; /* those still going on, as in a result */
    double lost, viscous;
} abut_set_state;

/* It owns what it points to. */
typedef struct abut_state {
    double time;
    double supplied; /* the most work that the loads had done */
    const abut_matrix *u, *v;
    int32_t set_count;
    abut_set_state *sets;
} abut_state;

abut_state *abut_state_blank(abut_error *err);

/* Without the impacts and `supplied`, which a moment does not know. */
abut_state *abut_state_of(const abut_dynamics *dyn, const abut_moment *at, abut_error *err);

/* The same motion and memories, with each set deformed as another model would have it. That has the
 * same coordinates and links, but may have other operators and gaps. */
abut_state *abut_state_carried(const abut_state *state, const abut_model *model, abut_error *err);

/* The state of the model's set of that index; or NULL if there is none by its name. */
const abut_set_state *abut_state_of_set(const abut_state *state, const abut_model *model,
                                        int32_t set);

/* Turns two moments at rest into the ends of a slow step to the state. The sets that it holds do
 * not move in that step; any other comes from rest. Fails if the state does not fit the model. */
void abut_state_restore(const abut_state *state, const abut_dynamics *dyn, abut_moment *from,
                        abut_moment *at, abut_error *err);

#endif
