#include "solve/system/enforced.h"

#include "matrix/product.h"
#include "solve/system/trajectory.h"

typedef struct {
    int32_t drive;
    const abut_indices *dofs;
    const abut_trajectory *trajectory;
    const abut_matrix *inertia; /* M times a unit motion of these DOFs */
} motion;

struct abut_enforced {
    int32_t count;
    motion *motions;
    const abut_matrix *free; /* diagonal: 0 where enforced, 1 elsewhere */
};

static void add_motion(abut_enforced *self, const abut_dynamics *dyn, abut_drive drive,
                       int32_t index, double *free, abut_error *err) {
    ABUT_LOCAL abut_matrix *unit = abut_dense(dyn->n, 1, err);
    if (!abut_indices_check(drive.dofs, dyn->n, "DOF", err)) return;
    for (int32_t k = 0; k < drive.dofs->count; k++) {
        const int32_t dof = drive.dofs->at[k];
        (void)abut_require(free[dof] == 1, err, "the motion of DOF %d is enforced twice", dof + 1);
        free[dof] = 0;
        unit->values[dof] = 1;
    }
    ABUT_LOCAL abut_matrix *inertia = abut_multiply(dyn->M, unit, err);
    motion *m = &self->motions[self->count++];
    m->drive = index;
    m->dofs = abut_adopt(self, abut_retain(drive.dofs), err);
    m->trajectory = abut_adopt(self, abut_trajectory_new(drive.signal, drive.quantity, err), err);
    m->inertia = abut_adopt(self, abut_to_sparse(inertia, err), err);
}

abut_enforced *abut_enforced_new(const abut_dynamics *dyn, const abut_drive *drives,
                                 abut_error *err) {
    if (dyn->reactions == 0) return NULL;
    ABUT_LOCAL abut_enforced *self = abut_new(sizeof *self, NULL, err);
    ABUT_LOCAL double *free = abut_array(dyn->n, sizeof *free, err);
    motion *motions = abut_array_in(self, dyn->reactions, sizeof *motions, err);
    if (!motions) return NULL;
    self->motions = motions;
    abut_fill(dyn->n, 1, free);
    for (int32_t i = 0; i < dyn->drives; i++)
        if (drives[i].dofs) add_motion(self, dyn, drives[i], i, free, err);
    self->free = abut_adopt(self, abut_diagonal(dyn->n, free, err), err);
    return abut_deliver(self, err);
}

abut_matrix *abut_free_rows(const abut_enforced *enforced, const abut_matrix *A, abut_error *err) {
    return enforced ? abut_multiply(enforced->free, A, err) : abut_deliver(A, err);
}

abut_matrix *abut_free_part(const abut_enforced *enforced, const abut_matrix *A, double pivot,
                            abut_error *err) {
    if (!enforced) return abut_deliver(A, err);
    ABUT_LOCAL abut_matrix *rows = abut_multiply(enforced->free, A, err);
    ABUT_LOCAL abut_matrix *both = abut_multiply(rows, enforced->free, err);
    ABUT_LOCAL abut_matrix *identity = abut_diagonal(enforced->free->rows, NULL, err);
    ABUT_LOCAL abut_matrix *pivots = abut_add(pivot, identity, -pivot, enforced->free, err);
    return abut_add(1, both, 1, pivots, err);
}

static void set_entries(const abut_indices *dofs, double value, double *x) {
    for (int32_t k = 0; k < dofs->count; k++) x[dofs->at[k]] = value;
}

void abut_clear_enforced(const abut_enforced *enforced, double *x) {
    for (int32_t i = 0; i < enforced->count; i++) set_entries(enforced->motions[i].dofs, 0, x);
}

void abut_enforce_motion(const abut_enforced *enforced, abut_moment *at) {
    for (int32_t i = 0; i < enforced->count; i++) {
        const motion *m = &enforced->motions[i];
        const abut_kinematics now = abut_trajectory_at(m->trajectory, at->time, at->within);
        set_entries(m->dofs, now.u, at->u);
        set_entries(m->dofs, now.v, at->v);
        set_entries(m->dofs, now.a, at->a);
        at->signals[m->drive] = now.a;
    }
}

void abut_enforce_acceleration(const abut_enforced *enforced, abut_moment *at) {
    const motion *end = enforced->motions + enforced->count;
    for (const motion *m = enforced->motions; m < end; m++)
        abut_scatter(m->inertia, -1, at->signals + m->drive, at->a);
    for (const motion *m = enforced->motions; m < end; m++)
        set_entries(m->dofs, at->signals[m->drive], at->a);
}

void abut_observe_reactions(const abut_dynamics *dyn, abut_moment *at) {
    double *reaction = at->channels + dyn->channels - dyn->reactions;
    for (int32_t i = 0; i < dyn->reactions; i++, reaction++) {
        const motion *m = &dyn->enforced->motions[i];
        abut_gather(m->inertia, at->a, reaction);
        for (int32_t k = 0; k < m->dofs->count; k++) *reaction -= at->net[m->dofs->at[k]];
        if (m->dofs->count > 0) at->input_power += *reaction * at->v[m->dofs->at[0]];
    }
}
