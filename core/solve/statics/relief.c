#include "solve/statics/relief.h"

#include "eigen/eigen.h"
#include "matrix/decompose.h"
#include "matrix/product.h"
#include "model/references.h"

#include <lapacke.h>

/* The share of a motion's energy, were each DOF to move alone, that rounding can leave. More is
 * INHERITED by a reduced model from a larger and stiffer one, or by matrices that were written with
 * few digits. That counts as none only if the next mode lies far above. */
static const double ROUNDING = 1e-14, INHERITED = 1e-8;

static bool is_reduced(const abut_model *model) {
    for (const abut_origin *step = model->origin; step; step = step->parent)
        if (step->basis && (step->basis->interior || !abut_is_sparse(step->basis->direct)))
            return true;
    return false;
}

/* K, with a spring of about its own stiffness on each component of each link. */
static abut_matrix *with_links_locked(const abut_model *model, abut_error *err) {
    const double norm = abut_norm(model->K), typical = norm > 0 ? norm / sqrt(model->size) : 1;
    abut_matrix *sum = abut_retain(model->K);
    for (int32_t s = 0; s < model->set_count; s++) {
        ABUT_LOCAL abut_matrix *B = abut_transpose(model->sets[s].port.columns, err);
        ABUT_LOCAL abut_matrix *springs = abut_multiply(model->sets[s].port.columns, B, err);
        const double size = springs ? abut_norm1(springs) : 0;
        if (size > 0) abut_replace(&sum, abut_add(1, sum, typical / size, springs, err));
    }
    return sum;
}

/* Each DOF's own stiffness, against which rounding is judged. A reduced model's coordinate may
 * itself be rigid, with nothing but rounding there, so none counts as slower than a generalised
 * one. */
static double *own_stiffnesses(const abut_model *model, const abut_matrix *K, abut_error *err) {
    double *own = abut_array(model->size, sizeof *own, err), highest = 0;
    for (int32_t i = 0; own && i < model->size; i++) {
        const double mass = abut_get(model->M, i, i);
        own[i] = fabs(abut_get(K, i, i));
        if (model->original->at[i] == ABUT_GENERALISED && mass > 0)
            highest = abut_max(highest, own[i] / mass);
    }
    for (int32_t i = 0; own && i < model->size; i++)
        own[i] = abut_max(own[i], highest * abut_get(model->M, i, i));
    return own;
}

static double strained_share(const abut_model *model, const abut_matrix *K, const double *x,
                             abut_error *err) {
    ABUT_LOCAL double *own = own_stiffnesses(model, K, err);
    ABUT_LOCAL double *forces = abut_array(K->rows, sizeof *forces, err);
    double gross = 0;
    if (!abut_ok(err)) return 1;
    for (int32_t i = 0; i < K->rows; i++) gross += own[i] * x[i] * x[i];
    return gross > 0 ? abut_quadratic(K, x, forces) / gross : 0;
}

/* Spares most models the eigenproblem: a rigid motion would swamp the response to any load. */
static bool is_supported(const abut_model *model, const abut_matrix *locked, abut_error *err) {
    ABUT_LOCAL abut_factor *factor = abut_cholesky(locked, err);
    ABUT_LOCAL double *x = own_stiffnesses(model, locked, err);
    if (abut_recover(err, ABUT_SINGULAR) || !x) return false;
    for (int32_t i = 0; i < model->size; i++) x[i] *= 1 + sin(i);
    abut_solve_in_place(factor, x, 1, err);
    return strained_share(model, locked, x, err) > (is_reduced(model) ? INHERITED : ROUNDING);
}

/* A negative energy gives few digits away. */
static int32_t count_rigid(const abut_model *model, const abut_matrix *locked,
                           const abut_modes *modes, abut_error *err) {
    const double *omega = modes->omega->values;
    const bool few_digits = strained_share(model, locked, modes->shapes->values, err) < -ROUNDING;
    const double far = few_digits ? 30 : is_reduced(model) ? 1e4 : INFINITY;
    int32_t count = 0;
    double worst = 0;
    for (int32_t j = 0; j < modes->shapes->cols && worst <= INHERITED; j++) {
        const double *x = abut_column(modes->shapes, j);
        worst = abut_max(worst, fabs(strained_share(model, locked, x, err)));
        worst = abut_max(worst, fabs(strained_share(model, model->K, x, err)));
        const bool apart = j + 1 < modes->shapes->cols && omega[j] < omega[j + 1] / far;
        if (worst <= (apart ? INHERITED : ROUNDING)) count = j + 1;
    }
    return count;
}

/* A model that has no modes, for want of mass or of stability, is left for its solver to fault. */
static abut_matrix *rigid_motions(const abut_model *model, const abut_matrix *locked,
                                  abut_error *err) {
    enum { MOST_MODES = 600 }; /* of a hundred loose bodies */
    int32_t massive = 0;
    for (int32_t i = 0; i < model->size; i++) massive += abut_get(model->M, i, i) > 0;
    for (int32_t wanted = 12; abut_ok(err) && massive > 0; wanted *= 2) {
        const abut_mode_request lowest = {wanted < massive ? wanted : 0};
        ABUT_LOCAL abut_modes *modes = abut_eigs(locked, model->M, lowest, err);
        if (!modes || modes->shapes->cols == 0) break;
        const double *last = abut_column(modes->shapes, modes->shapes->cols - 1);
        if (lowest.count == 0 || strained_share(model, locked, last, err) > INHERITED ||
            wanted > MOST_MODES)
            return abut_columns(modes->shapes, 0, count_rigid(model, locked, modes, err), err);
    }
    abut_recover(err, ABUT_SINGULAR);
    abut_recover(err, ABUT_INVALID);
    abut_recover(err, ABUT_NO_CONVERGENCE);
    return abut_dense(model->size, 0, err);
}

/* Pivoting picks the DOFs at which springs of these stiffnesses hold the motions best. */
static abut_indices *choose_pins(const abut_matrix *R, const double *stiffness, abut_error *err) {
    ABUT_LOCAL abut_matrix *A = abut_dense(R->cols, R->rows, err);
    ABUT_LOCAL lapack_int *order = abut_array(R->rows, sizeof *order, err);
    ABUT_LOCAL double *reflectors = abut_array(R->cols, sizeof *reflectors, err);
    ABUT_LOCAL abut_indices *pins = abut_indices_new(R->cols, err);
    if (!abut_ok(err)) return NULL;
    for (int32_t i = 0; i < R->rows; i++)
        for (int32_t j = 0; j < R->cols; j++)
            abut_column(A, i)[j] = sqrt(stiffness[i]) * abut_column(R, j)[i];
    abut_check_lapack(
        LAPACKE_dgeqp3(LAPACK_COL_MAJOR, A->rows, A->cols, A->values, A->rows, order, reflectors),
        "holding a free structure", err);
    for (int32_t j = 0; j < R->cols; j++) pins->at[j] = order[j] - 1;
    return abut_deliver(pins, err);
}

/* R times the inverse of its rows at the pins. */
static abut_matrix *motions_by_pin(const abut_relief *self, abut_error *err) {
    ABUT_LOCAL abut_matrix *at_pins = abut_submatrix(self->motions, self->pins, NULL, err);
    ABUT_LOCAL abut_matrix *units = abut_diagonal(self->motions->cols, NULL, err);
    ABUT_LOCAL abut_factor *factor = abut_lu(at_pins, err);
    ABUT_LOCAL abut_matrix *inverse = abut_solve(factor, units, err);
    return abut_multiply(self->motions, inverse, err);
}

static void hold(abut_relief *self, abut_model *model, const abut_matrix *locked, abut_error *err) {
    const int32_t n = model->size;
    ABUT_LOCAL double *stiffness = own_stiffnesses(model, locked, err);
    ABUT_LOCAL abut_triplets *entries = abut_triplets_new(n, n, err);
    if (!abut_ok(err)) return;
    const double greatest = abut_largest(n, stiffness);
    for (int32_t i = 0; i < n; i++)
        if (stiffness[i] == 0) stiffness[i] = greatest > 0 ? greatest : 1;
    self->pins = abut_adopt(self, choose_pins(self->motions, stiffness, err), err);
    for (int32_t j = 0; abut_ok(err) && j < self->pins->count; j++) {
        const int32_t pin = self->pins->at[j];
        abut_triplets_add(entries, pin, pin, stiffness[pin], err);
    }
    ABUT_LOCAL abut_matrix *springs = abut_triplets_matrix(entries, err);
    abut_replace(&model->K, abut_add(1, model->K, 1, springs, err));
    self->momenta = abut_adopt(self, abut_multiply(model->M, self->motions, err), err);
    self->by_pin = abut_adopt(self, motions_by_pin(self, err), err);
}

abut_relief *abut_relief_new(const abut_model *model, abut_error *err) {
    if (!abut_require(model->size > 0, err, "the model has no DOFs")) return NULL;
    ABUT_LOCAL abut_relief *self = abut_new(sizeof *self, NULL, err);
    ABUT_LOCAL abut_matrix *locked = with_links_locked(model, err);
    abut_model *held = abut_adopt(self, abut_model_copy(model, err), err);
    if (!abut_ok(err)) return NULL;
    self->held = held;
    self->motions = abut_adopt(self,
                               is_supported(model, locked, err) ? abut_dense(model->size, 0, err)
                                                                : rigid_motions(model, locked, err),
                               err);
    if (abut_ok(err) && self->motions->cols > 0) hold(self, held, locked, err);
    return abut_deliver(self, err);
}

double abut_relieve(const abut_relief *relief, double *load) {
    const abut_matrix *R = relief->motions;
    double net = 0, gross = 0;
    for (int32_t j = 0; j < R->cols; j++) {
        net += fabs(abut_column_dot(R, j, load));
        for (int32_t i = 0; i < R->rows; i++) gross += fabs(abut_column(R, j)[i] * load[i]);
    }
    for (int32_t j = 0; j < R->cols; j++)
        abut_column_axpy(relief->momenta, j, -abut_column_dot(R, j, load), load);
    /* A load may lie wholly across the rigid motions, and then both sums are rounding. */
    const double across = abut_largest(abut_stored(R), R->values) * abut_largest(R->rows, load);
    return net > 0 ? net / abut_max(gross, across) : 0;
}

void abut_recentre(const abut_relief *relief, double *u) {
    for (int32_t j = 0; j < relief->motions->cols; j++)
        abut_column_axpy(relief->motions, j, -abut_column_dot(relief->momenta, j, u), u);
}

void abut_pin(const abut_relief *relief, double *u) {
    for (int32_t j = 0; j < relief->motions->cols; j++)
        abut_column_axpy(relief->by_pin, j, -u[relief->pins->at[j]], u);
}
