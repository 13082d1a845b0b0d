#include "base/numbers.h"
#include "eigen/methods.h"

#include <lapacke.h>
#include <stdlib.h>

static const double MOST_RESIDUAL = 1e-5;

typedef struct {
    const abut_matrix *K, *M;
    double typical;  /* an omega^2 of the size of one DOF's own, by which shifts are measured */
    int32_t massive; /* DOFs that have mass: at least the number of modes */
    abut_factor *shifted;  /* kept while the search widens */
    abut_matrix *definite; /* K, shifted to be so, once M has failed as an inner product */
} pencil;

typedef struct {
    double key, value, residual;
    int32_t column;
} candidate;

static void survey(pencil *p, abut_error *err) {
    ABUT_LOCAL double *ratios = abut_array(p->M->rows, sizeof *ratios, err);
    int32_t count = 0;
    double stiffness = 0, mass = 0;
    for (int32_t i = 0; abut_ok(err) && i < p->M->rows; i++) {
        const double k = abut_get(p->K, i, i), m = abut_get(p->M, i, i);
        p->massive += m > 0;
        stiffness += fabs(k);
        mass += m;
        if (m > 0 && k > 0) ratios[count++] = k / m;
    }
    if (!abut_require(p->massive > 0, err, "no DOF has mass")) return;
    LAPACKE_dlasrt_work('I', count, ratios);
    /* Most DOFs may have only a token mass. */
    p->typical = count > 0 ? abut_min(ratios[count / 2], stiffness / mass) : 1;
}

/* A free structure needs a negative shift; the smaller it is, the faster Lanczos converges. */
static void factorise(pencil *p, double near, abut_error *err) {
    for (int32_t attempt = 0; !p->shifted && abut_ok(err); attempt++) {
        const double nudge = 1e-9 * pow(100, attempt);
        const double shift = near > 0 ? near * near * (1 - 1e3 * nudge) : -nudge * p->typical;
        ABUT_LOCAL abut_matrix *shifted = abut_add(1, p->K, -shift, p->M, err);
        p->shifted = near > 0 ? abut_lu(shifted, err) : abut_cholesky(shifted, err);
        if (attempt < 2) abut_recover(err, ABUT_SINGULAR);
    }
}

/* Each Lanczos step reads a dense factor whole, so LAPACK overtakes it at fewer modes. */
static bool suits_arpack(const pencil *p, int32_t count) {
    const int64_t dofs_a_mode = abut_is_sparse(p->K) ? 8 : 30;
    return count > 0 && p->massive >= 3 * count + 30 && p->M->rows > 150 &&
           p->M->rows > dofs_a_mode * count;
}

/* LAPACK's shift is larger, to share the rounding between the lowest modes and the highest. */
static abut_matrix *all_shapes(const pencil *p, int32_t count, abut_error *err) {
    ABUT_LOCAL abut_matrix *shifted = abut_add(1, p->K, 1e-4 * p->typical, p->M, err);
    return abut_lapack_modes(shifted, p->M, count, err);
}

/* Each shape's Rayleigh quotient, which is accurate to the square of its error, and its residual.
 * That is set against the shape's own inertia, or one with next to no mass would pass.
 */
static candidate *appraise(const pencil *p, const abut_matrix *X, double near, abut_error *err) {
    ABUT_LOCAL abut_matrix *KX = abut_inner(p->K, X, err);
    ABUT_LOCAL abut_matrix *MX = abut_inner(p->M, X, err);
    candidate *list = abut_ok(err) ? abut_array(X->cols, sizeof *list, err) : NULL;
    const double k_norm = abut_norm1(p->K);
    for (int32_t j = 0; list && j < X->cols; j++) {
        const int32_t n = X->rows;
        const double *x = abut_column(X, j), *Mx = abut_column(MX, j);
        double *r = abut_column(KX, j);
        const double value = abut_dot(n, x, r) / abut_dot(n, x, Mx);
        abut_axpy(n, -value, Mx, r);
        const double miss = sqrt(abut_dot(n, r, r));
        const double size =
            k_norm * sqrt(abut_dot(n, x, x)) + fabs(value) * sqrt(abut_dot(n, Mx, Mx));
        list[j] = (candidate){near > 0 ? fabs(value - near * near) : value, value,
                              miss > 0 ? miss / size : miss, j};
    }
    return list;
}

static int by_key(const void *first, const void *second) {
    const candidate *a = first, *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->column - b->column;
}

/* Moves the wanted candidates to the front, ascending, and counts them. */
static int32_t choose(candidate *list, int32_t found, abut_mode_request request) {
    qsort(list, (size_t)found, sizeof *list, by_key);
    int32_t kept = request.count > 0 ? abut_fewer(found, request.count) : found;
    for (int32_t j = 0; j < kept; j++) list[j].key = list[j].value;
    qsort(list, (size_t)kept, sizeof *list, by_key);
    while (request.below > 0 && kept > 0 && list[kept - 1].value > request.below * request.below)
        kept--;
    return kept;
}

/* Of entries that tie but for rounding, as a symmetric structure's do, the first decides. */
static double leading_sign(int32_t n, const double *x) {
    double largest = 0;
    for (int32_t i = 0; i < n; i++)
        if (fabs(x[i]) > fabs(largest) * (1 + 1e-6)) largest = x[i];
    return largest < 0 ? -1 : 1;
}

static abut_modes *collect(const pencil *p, const abut_matrix *X, const candidate *list,
                           int32_t count, abut_error *err) {
    ABUT_LOCAL abut_modes *modes = abut_new(sizeof *modes, NULL, err);
    if (!modes) return NULL;
    modes->omega = abut_adopt(modes, abut_dense(count, 1, err), err);
    modes->residuals = abut_adopt(modes, abut_dense(count, 1, err), err);
    modes->shapes = abut_adopt(modes, abut_dense(X->rows, count, err), err);
    for (int32_t j = 0; j < count && abut_ok(err); j++) {
        const double *x = abut_column(X, list[j].column);
        abut_axpy(X->rows, leading_sign(X->rows, x), x, abut_column(modes->shapes, j));
        modes->omega->values[j] = sqrt(abut_max(list[j].value, 0));
        modes->residuals->values[j] = list[j].residual;
        if (!(list[j].residual < MOST_RESIDUAL))
            abut_fail(err, ABUT_NO_CONVERGENCE,
                      "mode %d has a residual of %.1e; ask for fewer, or scale the matrices alike",
                      j + 1, list[j].residual);
        if (list[j].value < -1e-7 * p->typical)
            abut_fail(err, ABUT_INVALID, "the structure is unstable: mode %d has omega^2 = %g",
                      j + 1, list[j].value);
    }
    return abut_deliver(modes, err);
}

static abut_matrix *with_unit_mass(const abut_matrix *M, const abut_matrix *X, abut_error *err) {
    ABUT_LOCAL abut_matrix *MX = abut_inner(M, X, err);
    abut_matrix *scaled = MX ? abut_dense(X->rows, X->cols, err) : NULL;
    for (int32_t j = 0; scaled && j < X->cols; j++) {
        const double mass = abut_dot(X->rows, abut_column(X, j), abut_column(MX, j));
        abut_axpy(X->rows, 1 / sqrt(mass), abut_column(X, j), abut_column(scaled, j));
    }
    return scaled;
}

static abut_matrix *some_shapes(pencil *p, double near, int32_t count, abut_error *err) {
    factorise(p, near, err);
    ABUT_LOCAL abut_matrix *X = abut_arpack_modes(p->shifted, p->M, p->definite, count, err);
    return p->definite ? with_unit_mass(p->M, X, err) : abut_retain(X);
}

/* Under a cut-off the number of modes is unknown: double it until one lies beyond. */
static abut_modes *search(pencil *p, abut_mode_request request, abut_error *err) {
    const int32_t n = p->M->rows;
    const bool counted = request.count > 0;
    for (int32_t count = counted ? request.count : request.below > 0 ? 16 : n;; count *= 2) {
        const bool partial = suits_arpack(p, count);
        ABUT_LOCAL abut_matrix *X =
            partial ? some_shapes(p, request.near, count, err)
                    : all_shapes(p, counted && request.near == 0 ? count : n, err);
        ABUT_LOCAL candidate *list = appraise(p, X, request.near, err);
        if (!abut_require(X->cols >= request.count || request.below > 0, err,
                          "%d modes were asked for, but there are only %d", request.count, X->cols))
            return NULL;
        const int32_t kept = choose(list, X->cols, request);
        if (counted || !partial || kept < count) return collect(p, X, list, kept, err);
    }
}

static abut_modes *solve(const abut_matrix *K, const abut_matrix *M, abut_mode_request request,
                         abut_error *err) {
    pencil p = {.K = K, .M = M};
    survey(&p, err);
    abut_modes *modes = abut_ok(err) ? search(&p, request, err) : NULL;
    /* Lanczos vectors drift where a mass of low rank cannot see them, but the stiffness can. */
    if (p.shifted && abut_recover(err, ABUT_NO_CONVERGENCE)) {
        p.definite = abut_add(1, K, 1e-6 * p.typical, M, err);
        modes = search(&p, request, err);
    }
    abut_release(p.definite);
    abut_release(p.shifted);
    return modes;
}

/* The DOFs whose row has anything in K or in M. */
static abut_indices *used_dofs(const abut_matrix *K, const abut_matrix *M, abut_error *err) {
    ABUT_LOCAL bool *marks = abut_array(K->rows, sizeof *marks, err);
    if (!marks) return NULL;
    abut_mark_rows(K, marks);
    abut_mark_rows(M, marks);
    return abut_indices_where(K->rows, marks, true, err);
}

/* The DOFs that are left out are zero in every shape. */
static abut_modes *solve_among(const abut_matrix *K, const abut_matrix *M, const abut_indices *used,
                               abut_mode_request request, abut_error *err) {
    ABUT_LOCAL abut_matrix *K_used = abut_submatrix(K, used, used, err);
    ABUT_LOCAL abut_matrix *M_used = abut_submatrix(M, used, used, err);
    ABUT_LOCAL abut_matrix *spread = abut_selection(K->rows, used, err);
    ABUT_LOCAL abut_modes *modes = abut_ok(err) ? solve(K_used, M_used, request, err) : NULL;
    if (err->status == ABUT_SINGULAR) err->index = used->at[err->index];
    if (modes) modes->shapes = abut_adopt(modes, abut_multiply(spread, modes->shapes, err), err);
    return abut_deliver(modes, err);
}

abut_modes *abut_eigs(const abut_matrix *K, const abut_matrix *M, abut_mode_request request,
                      abut_error *err) {
    if (!abut_ok(err) || !abut_check_symmetric(K, K->rows, "K", err) ||
        !abut_check_symmetric(M, K->rows, "M", err) ||
        !abut_require(request.near == 0 || request.count > 0, err, "`near` needs a `count`"))
        return NULL;
    for (int32_t i = 0; i < M->rows; i++)
        if (!abut_require(abut_get(M, i, i) >= 0, err, "DOF %d has a negative mass, %g", i + 1,
                          abut_get(M, i, i)))
            return NULL;
    ABUT_LOCAL abut_indices *used = used_dofs(K, M, err);
    if (!used) return NULL;
    abut_modes *modes =
        used->count < K->rows ? solve_among(K, M, used, request, err) : solve(K, M, request, err);
    if (abut_recover(err, ABUT_SINGULAR))
        abut_fail(err, ABUT_SINGULAR,
                  "DOF %d can move with neither stiffness nor mass, or its "
                  "stiffness is negative",
                  err->index + 1);
    return modes;
}
