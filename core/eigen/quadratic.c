/* The quadratic problem is shifted, inverted and made linear. With lambda = shift + 1 / mu,
 *
 *     mu x = -Ks^-1 (Cs x + scale M y),    mu y = x / scale,
 *
 * where Ks = K + shift C + shift^2 M and Cs = C + 2 shift M. The lowest roots have the largest mu,
 * and a massless DOF gives mu = 0. */
#include "base/numbers.h"
#include "eigen/complex.h"

#include <float.h>

enum { ALWAYS_DENSE = 60, MOST_DENSE = 3000 }; /* DOFs */
#define LEAST_MU 1e-7 /* of the largest: rounding moves a double zero about so far */

typedef struct {
    const abut_quadratic_problem *problem;
    double shift, scale;
    double rounding; /* of the stiffness, as a share of its diagonal */
    abut_factor *Ks;
    abut_matrix *coupling; /* -[Cs, scale M] */
} inverted;

static inverted *invert(const abut_quadratic_problem *p, double shift, double scale,
                        abut_error *err) {
    ABUT_LOCAL inverted *self = abut_new(sizeof *self, NULL, err);
    ABUT_LOCAL abut_matrix *undamped = abut_add(1, p->K, shift * shift, p->M, err);
    ABUT_LOCAL abut_matrix *Ks = abut_add(1, undamped, shift, p->C, err);
    ABUT_LOCAL abut_matrix *left = abut_add(-1, p->C, -2 * shift, p->M, err);
    ABUT_LOCAL abut_matrix *right = abut_scale(-scale, p->M, err);
    if (!abut_ok(err)) return NULL;
    *self = (inverted){p, shift, scale};
    self->coupling = abut_adopt(self, abut_hcat(2, (const abut_matrix *[]){left, right}, err), err);
    self->Ks = abut_adopt(self, abut_factorise(Ks, err), err);
    return abut_deliver(self, err);
}

/* Rounding in a free structure's stiffness can swamp a small shift. */
static inverted *invert_regular(const abut_quadratic_problem *p, double shift, double scale,
                                abut_error *err) {
    enum { ATTEMPTS = 4 };
    for (int32_t attempt = 0; attempt < ATTEMPTS; attempt++) {
        const double raised = shift * pow(10, attempt);
        inverted *self = invert(p, raised, abut_max(scale, raised), err);
        if (!abut_recover(err, ABUT_SINGULAR)) return self;
    }
    abut_fail(err, ABUT_SINGULAR, "DOF %d can move with no stiffness, damping or mass",
              err->index + 1);
    return NULL;
}

static abut_matrix *apply(const void *context, const abut_matrix *Z, abut_error *err) {
    const inverted *self = context;
    const int32_t n = self->Ks->size;
    ABUT_LOCAL abut_matrix *forces = abut_multiply(self->coupling, Z, err);
    ABUT_LOCAL abut_matrix *X = abut_solve(self->Ks, forces, err);
    abut_matrix *result = abut_dense(2 * n, Z->cols, err);
    for (int32_t j = 0; result && j < Z->cols; j++) {
        abut_copy(n, abut_column(X, j), abut_column(result, j));
        abut_axpy(n, 1 / self->scale, abut_column(Z, j), abut_column(result, j) + n);
    }
    return result;
}

/* x* A x, for the symmetric part of A. */
static double energy(const abut_matrix *A, const abut_roots *roots, int32_t j) {
    double sum = 0;
    for (int32_t part = 0; part < 2; part++) {
        const double *x = abut_column(roots->vectors[part], j);
        for (int32_t c = 0; c < A->cols; c++) {
            const abut_entries column = abut_entries_of(A, c);
            for (int32_t k = 0; k < column.count; k++)
                sum += x[abut_row_of(column, k)] * column.values[k] * x[c];
        }
    }
    return fabs(sum);
}

/* Whether a root is zero but for rounding: in the shift, or in the stiffness that it balances. */
static bool is_rigid(const inverted *self, const abut_roots *roots, int32_t j, double magnitude) {
    const abut_quadratic_problem *p = self->problem;
    if (magnitude > self->scale) return false;
    const double *re = abut_column(roots->vectors[0], j), *im = abut_column(roots->vectors[1], j);
    double noise = 0;
    for (int32_t i = 0; i < p->K->rows; i++)
        noise += self->rounding * fabs(abut_get(p->K, i, i)) * (re[i] * re[i] + im[i] * im[i]);
    return magnitude < 1e-5 * self->shift ||
           magnitude * (magnitude * energy(p->M, roots, j) + energy(p->C, roots, j)) <= noise;
}

/* The wanted roots up to `radius` in the invariant subspace Q, which is orthonormal and dense. */
static abut_roots *roots_within(const inverted *self, const abut_matrix *Q, double radius,
                                abut_error *err) {
    const abut_quadratic_problem *p = self->problem;
    ABUT_LOCAL abut_matrix *SQ = abut_ok(err) ? apply(self, Q, err) : NULL;
    ABUT_LOCAL abut_matrix *H = abut_inner(Q, SQ, err);
    ABUT_LOCAL abut_roots *mu = abut_general_eigen(H, NULL, err);
    if (!mu) return NULL;
    const int32_t count = Q->cols;
    const double *re = mu->values[0]->values, *im = mu->values[1]->values;
    ABUT_LOCAL abut_matrix *upper = abut_resize(Q, p->K->rows, count, err);
    ABUT_LOCAL abut_roots *roots = abut_roots_new(0, count, err);
    ABUT_LOCAL bool *kept = abut_array(count, sizeof *kept, err);
    if (!roots || !kept) return NULL;
    for (int32_t part = 0; part < 2; part++)
        roots->vectors[part] = abut_adopt(roots, abut_multiply(upper, mu->vectors[part], err), err);
    for (int32_t j = 0; j < count && abut_ok(err); j++) {
        const double size = hypot(re[j], im[j]);
        if (im[j] > 0 || size <= LEAST_MU * hypot(re[count - 1], im[count - 1])) continue;
        const double real = roots->values[0]->values[j] = self->shift + re[j] / size / size;
        const double imaginary = roots->values[1]->values[j] = fabs(im[j]) / size / size;
        const double magnitude = hypot(real, imaginary);
        kept[j] = magnitude <= radius && !is_rigid(self, roots, j, magnitude);
    }
    return abut_order_roots(roots, kept, p->count > 0 ? p->count : count, err);
}

static double cut_off(const abut_quadratic_problem *p) {
    return p->below > 0 ? p->below : INFINITY;
}

/* One start vector can miss a copy of a repeated root. A rough look at what lies outside the
 * subspace gives the radius within which none is missing. NULL, with no error, leaves the problem
 * to LAPACK. */
static abut_roots *search(const inverted *self, abut_error *err) {
    const abut_quadratic_problem *p = self->problem;
    const abut_linear_map map = {apply, self};
    const int32_t n = p->K->rows, step = 2 * abut_fewer(p->count > 0 ? p->count : 16, n) + 2;
    const double rough = 1e-3;
    double first = 0, next = 0;
    ABUT_LOCAL abut_matrix *Q = abut_dense(2 * n, 0, err);
    while (abut_ok(err) && Q->cols + step < n / 2) {
        ABUT_LOCAL abut_matrix *more = abut_arnoldi(map, Q, step, 1e-14, &next, err);
        first = abut_max(first, next);
        if (more) abut_replace(&Q, abut_hcat(2, (const abut_matrix *[]){Q, more}, err));
        abut_release(abut_arnoldi(map, Q, 1, rough, &next, err));
        const double radius = next > LEAST_MU * first ? (1 - rough) / next - self->shift : INFINITY;
        ABUT_LOCAL abut_roots *roots = roots_within(self, Q, abut_min(radius, cut_off(p)), err);
        if (roots && (radius >= cut_off(p) || (p->count > 0 && roots->values[0]->rows == p->count)))
            return abut_retain(roots);
    }
    return NULL;
}

static abut_roots *solve(const abut_quadratic_problem *p, double shift, double scale,
                         double rounding, abut_error *err) {
    const int32_t n = p->K->rows;
    ABUT_LOCAL inverted *self = invert_regular(p, shift, scale, err);
    if (!self) return NULL;
    self->rounding = rounding;
    abut_roots *roots =
        n > ALWAYS_DENSE && (p->count > 0 || p->below > 0) ? search(self, err) : NULL;
    if (roots) return roots;
    if (n <= MOST_DENSE) abut_recover(err, ABUT_NO_CONVERGENCE);
    if (!abut_require(n <= MOST_DENSE, err,
                      "so many modes of %d DOFs are out of reach: ask for a smaller count, or "
                      "reduce the model to %d DOFs",
                      n, MOST_DENSE))
        return NULL;
    ABUT_LOCAL abut_matrix *identity = abut_diagonal(2 * n, NULL, err);
    ABUT_LOCAL abut_matrix *whole = abut_to_dense(identity, err);
    return roots_within(self, whole, cut_off(p), err);
}

/* A root of the high end, from the sizes of the matrices. */
static double typical_root(const abut_quadratic_problem *p) {
    const double k = abut_norm1(p->K), c = abut_norm1(p->C), m = abut_norm1(p->M);
    if (k > 0 && m > 0) return sqrt(k / m);
    return c > 0 && k + m > 0 ? (m > 0 ? c / m : k / c) : 1;
}

/* The lowest root that is well clear of rounding is found first, about a shift that only just keeps
 * a free structure regular. It then sets the shift and the scale at which all are accurate. */
abut_roots *abut_quadratic_eigen(const abut_quadratic_problem *problem, abut_error *err) {
    if (!abut_require(problem->K->rows > 0, err, "there are no DOFs")) return NULL;
    const abut_quadratic_problem one = {problem->K, problem->C, problem->M, .count = 1};
    const double typical = typical_root(problem);
    ABUT_LOCAL abut_roots *lowest = solve(&one, 1e-5 * typical, 1e-3 * typical, 1e-10, err);
    if (!lowest) return NULL;
    const double scale = lowest->values[0]->rows == 0
                             ? typical
                             : hypot(lowest->values[0]->values[0], lowest->values[1]->values[0]);
    ABUT_LOCAL abut_roots *roots =
        solve(problem, abut_max(scale / 8, 1e-5 * typical), scale, 20 * DBL_EPSILON, err);
    if (roots && problem->below == 0 && roots->values[0]->rows < problem->count)
        abut_fail(err, ABUT_INVALID, "%d modes were asked for, but there are only %d",
                  problem->count, roots->values[0]->rows);
    return abut_deliver(roots, err);
}
