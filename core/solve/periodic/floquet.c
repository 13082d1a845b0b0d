/* Floquet's multipliers are the eigenvalues of the map from a disturbance to itself a period later.
 * The laws' memories are part of it. A link with no excess is left out, since all that it adds is
 * the multiplier 1 of a stuck slider. */
#include "matrix/product.h"
#include "solve/periodic/disturbance.h"
#include "solve/periodic/figures.h"

#include <cblas.h>
#include <lapacke.h>

enum { FEW_MEMORIES = 8, MOST_ROUNDS = 4, MOST_MODES = 40 };

/* The backward difference feeds a motion that is slower than the solution, by about half of this.
 */
double abut_multiplier_error(const abut_equations *eq) {
    const int32_t samples = eq->fine_loops->samples;
    return 2e-5 + samples * pow(2 * ABUT_PI / samples, 4) / 8;
}

/* Appends to the first `count` columns of Q, which are orthonormal by the metric, what is new in
 * the others. With no metric it is the identity. Returns the new count. */
static int32_t extend(abut_matrix *Q, int32_t count, const abut_matrix *metric, double *scratch) {
    const int32_t n = Q->rows;
    for (int32_t j = count; j < Q->cols && count < n; j++) {
        double *x = abut_column(Q, j), lengths[3];
        for (int32_t pass = 0; pass < 3; pass++) {
            if (metric)
                abut_apply(metric, x, scratch);
            else
                abut_copy(n, x, scratch);
            lengths[pass] = sqrt(fabs(abut_long_dot(n, x, scratch)));
            for (int32_t k = 0; pass < 2 && k < count; k++)
                abut_column_axpy(Q, k, -abut_column_dot(Q, k, scratch), x);
        }
        if (!(lengths[2] > 1e-7 * (metric ? lengths[0] : 1))) continue;
        for (int32_t i = 0; i < n; i++) abut_column(Q, count)[i] = x[i] / lengths[2];
        count++;
    }
    return count;
}

/* The columns of Q, and what is new in those of `more`. */
static abut_matrix *extended(const abut_matrix *Q, const abut_matrix *more,
                             const abut_matrix *metric, abut_error *err) {
    ABUT_LOCAL abut_matrix *both = abut_hcat(2, (const abut_matrix *[]){Q, more}, err);
    ABUT_LOCAL abut_matrix *all = abut_dense_copy(both, err);
    ABUT_LOCAL double *scratch = all ? abut_array(all->rows, sizeof *scratch, err) : NULL;
    return scratch ? abut_columns(all, 0, extend(all, Q->cols, metric, scratch), err) : NULL;
}

/* A large model is disturbed in its lowest modes, in the shapes of the solution and of its change
 * along the curve, and, if the active links are few, in the shapes that their forces give. */
static abut_matrix *choose_basis(abut_equations *eq, const double *point, const double *tangent,
                                 const abut_matrix *links, abut_error *err) {
    const abut_modes *modes = abut_nearby_modes(eq, err);
    if (!abut_ok(err)) return NULL;
    ABUT_LOCAL abut_matrix *low =
        abut_columns(modes->shapes, 0, abut_fewer(modes->shapes->cols, MOST_MODES), err);
    ABUT_LOCAL abut_matrix *few =
        abut_columns(links, 0, links->cols <= ABUT_FEW_DOFS ? links->cols : 0, err);
    ABUT_LOCAL abut_matrix *pushed = abut_solve(eq->flexibility, few, err);
    ABUT_LOCAL abut_matrix *own = abut_dense(eq->n, 2 * eq->terms, err);
    ABUT_LOCAL abut_matrix *none = abut_dense(eq->n, 0, err);
    if (!abut_ok(err)) return NULL;
    abut_copy(eq->series, point, own->values);
    abut_copy(eq->series, tangent, own->values + eq->series);
    ABUT_LOCAL abut_matrix *all = abut_hcat(3, (const abut_matrix *[]){low, pushed, own}, err);
    return extended(none, all, eq->S, err);
}

/* T' A T, or T' A if `both_sides` is false; dense. With no T it is A. */
static const abut_matrix *project(void *owner, const abut_matrix *T, const abut_matrix *A,
                                  bool both_sides, abut_error *err) {
    if (!T) return abut_adopt(owner, abut_to_dense(A, err), err);
    ABUT_LOCAL abut_matrix *right = both_sides ? abut_multiply(A, T, err) : abut_retain(A);
    return abut_adopt(owner, abut_inner(T, right, err), err);
}

static abut_disturbed *linearised(abut_equations *eq, const double *point, const double *tangent,
                                  abut_error *err) {
    ABUT_LOCAL abut_indices *active = abut_active_components(eq->fine_loops, err);
    ABUT_LOCAL abut_matrix *links = abut_submatrix(eq->map, NULL, active, err);
    ABUT_LOCAL abut_matrix *T =
        eq->n > ABUT_FEW_DOFS ? choose_basis(eq, point, tangent, links, err) : NULL;
    ABUT_LOCAL abut_disturbed *system = abut_new(sizeof *system, NULL, err);
    if (!system) return NULL;
    *system = (abut_disturbed){eq->fine_loops, point[eq->series + ABUT_OMEGA]};
    system->M = project(system, T, eq->M, true, err);
    system->C = project(system, T, eq->C, true, err);
    system->K = project(system, T, eq->K, true, err);
    system->map = project(system, T, links, false, err);
    for (int32_t i = 0; i < eq->fine_loops->count; i++)
        if (eq->fine_loops->each[i].active)
            system->memory += eq->fine_loops->each[i].law.kind->memory;
    return abut_deliver(system, err);
}

static void scale_rows(abut_matrix *X, const double *scales, bool divide) {
    for (int32_t i = 0; X && i < X->rows; i++)
        cblas_dscal(X->cols, divide ? 1 / scales[i] : scales[i], X->values + i, X->rows);
}

/* The units of a memory are unknown, so each is measured by how far the motions change it. */
static void find_scales(const abut_matrix *images, int32_t motions, double *scales) {
    for (int32_t i = 0; i < images->rows; i++) {
        const double size =
            i < motions ? 1 : cblas_dnrm2(images->cols, images->values + i, images->rows);
        scales[i] = size > 1e-100 ? size : 1;
    }
}

/* The map on the motions, and on those changes of the memories that they lead to. */
static abut_matrix *monodromy(const abut_disturbed *system, abut_error *err) {
    const int32_t motions = ABUT_MOTION_PARTS * system->M->rows, size = motions + system->memory;
    ABUT_LOCAL abut_matrix *Q =
        abut_dense(size, system->memory <= FEW_MEMORIES ? size : motions, err);
    for (int32_t j = 0; Q && j < Q->cols; j++) abut_column(Q, j)[j] = 1;
    ABUT_LOCAL abut_matrix *images = abut_disturb(system, Q, err);
    if (!Q || !images || Q->cols == size) return abut_deliver(images, err);
    ABUT_LOCAL double *scales = abut_array(size, sizeof *scales, err);
    if (!scales) return NULL;
    find_scales(images, motions, scales);
    scale_rows(images, scales, true);
    for (int32_t round = 1; round < MOST_ROUNDS && abut_ok(err); round++) {
        const int32_t known = Q->cols;
        abut_replace(&Q, extended(Q, images, NULL, err));
        if (!Q || Q->cols == known) break;
        ABUT_LOCAL abut_matrix *added = abut_columns(Q, known, Q->cols - known, err);
        scale_rows(added, scales, false);
        ABUT_LOCAL abut_matrix *more = abut_disturb(system, added, err);
        scale_rows(more, scales, true);
        abut_replace(&images, abut_hcat(2, (const abut_matrix *[]){images, more}, err));
    }
    return abut_inner(Q, images, err);
}

double abut_largest_multiplier(abut_equations *eq, const double *point, const double *tangent,
                               abut_error *err) {
    abut_loops *fine = eq->fine_loops;
    if (fine != eq->loops) {
        abut_copy((int64_t)fine->components * fine->terms, eq->loops->deformation,
                  fine->deformation);
        abut_drive_loops(fine, point[eq->series + ABUT_OMEGA], err);
    }
    ABUT_LOCAL abut_disturbed *system = linearised(eq, point, tangent, err);
    ABUT_LOCAL abut_matrix *map = system ? monodromy(system, err) : NULL;
    ABUT_LOCAL abut_matrix *values = map ? abut_dense(map->rows, 2, err) : NULL;
    if (!values) return 0;
    if (abut_first_not_finite(abut_stored(map), map->values) >= 0) return INFINITY;
    const int32_t n = map->rows;
    double *real = abut_column(values, 0), *imaginary = abut_column(values, 1), largest = 0;
    if (LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, map->values, n, real, imaginary, NULL, 1, NULL,
                      1) != 0)
        abut_fail(err, ABUT_NO_CONVERGENCE,
                  "Floquet's multipliers cannot be found. Try `stability = false`");
    for (int32_t i = 0; i < n; i++) largest = abut_max(largest, hypot(real[i], imaginary[i]));
    return largest;
}
