#include "fe/gauss_points.h"

enum { MOST_DOFS = ABUT_MOST_ELEMENT_DOFS, LINEAR_TERMS = 4 };

/* One element's points. */
typedef struct {
    const abut_shape *shape;
    abut_inelasticity material;
    int32_t count, dofs[MOST_DOFS];
    abut_tensor_rows *rows;
    double *volumes, *terms; /* the second has room for LINEAR_TERMS values a point */
} sampled;

int32_t abut_inner_dofs(const abut_element_kind *kind, abut_inelasticity material) {
    return (material == ABUT_CRACKS ? 2 : 3) * abut_bubbles_of(kind->shape);
}

static void fill_rows(abut_gradients gradient, int32_t functions, abut_tensor_rows rows) {
    memset(rows, 0, sizeof(abut_tensor_rows));
    for (int32_t a = 0; a < functions; a++)
        for (int32_t i = 0; i < 3; i++) {
            const int32_t j = (i + 1) % 3;
            rows[i][3 * a + i] = rows[3 + i][3 * a + j] = gradient[a][i];
            rows[3 + i][3 * a + i] = gradient[a][j];
        }
}

/* Keeps two directions of each mode: those along the planes on which it is constant. */
static void keep_shears(const abut_sample *centre, int32_t first, abut_tensor_rows rows) {
    enum { KEPT = 6 };
    double kept[ABUT_TENSOR][KEPT];
    for (int32_t k = 0; k < KEPT; k++) {
        const int32_t mode = k / 2, other = (mode + 1 + k % 2) % 3;
        double along[3];
        abut_cross_product(centre->dual[mode], centre->dual[other], along);
        abut_make_unit(along);
        for (int32_t c = 0; c < ABUT_TENSOR; c++)
            kept[c][k] = abut_dot(3, along, &rows[c][first + 3 * mode]);
    }
    for (int32_t c = 0; c < ABUT_TENSOR; c++) abut_copy(KEPT, kept[c], rows[c] + first);
}

static void sample(sampled *self, const abut_element *element) {
    const abut_shape *shape = self->shape;
    const int32_t bubbles = abut_bubbles_of(shape);
    const abut_sample centre = abut_sample_at(shape, element->x, (const double[3]){0});
    for (int32_t q = 0; q < shape->points; q++) {
        const abut_sample here = abut_sample_at(shape, element->x, shape->rule[q]);
        abut_gradients gradient;
        abut_all_gradients(&centre, &here, shape->rule[q], shape->nodes, bubbles, gradient);
        fill_rows(gradient, shape->nodes + bubbles, self->rows[q]);
        if (bubbles > 0 && self->material == ABUT_CRACKS)
            keep_shears(&centre, 3 * shape->nodes, self->rows[q]);
        self->volumes[q] = shape->rule[q][3] * here.jacobian;
    }
}

static double integral(const sampled *self, const double *f, const double *g) {
    double sum = 0;
    for (int32_t q = 0; q < self->shape->points; q++) sum += self->volumes[q] * f[q] * g[q];
    return sum;
}

/* Term k of 1 and the natural coordinates, made orthonormal to those before it. */
static const double *next_term(const sampled *self, int64_t k) {
    const int64_t points = self->shape->points;
    double *term = self->terms + k * points;
    for (int32_t q = 0; q < points; q++) term[q] = k == 0 ? 1 : self->shape->rule[q][k - 1];
    for (const double *earlier = self->terms; earlier < term; earlier += points)
        abut_axpy(points, -integral(self, earlier, term), earlier, term);
    const double length = sqrt(integral(self, term, term));
    for (int32_t q = 0; q < points; q++) term[q] /= length;
    return term;
}

static double dilatation(abut_tensor_rows rows, int32_t i) {
    return rows[0][i] + rows[1][i] + rows[2][i];
}

/* Projects the dilatation on the polynomials of a degree below the element's (Hughes 1980). */
static void smooth_dilatation(const sampled *self) {
    const int32_t points = self->shape->points;
    const int32_t terms = self->shape->nodes > self->shape->corners ? LINEAR_TERMS : 1;
    double shares[MOST_DOFS][LINEAR_TERMS] = {0};
    for (int32_t k = 0; k < terms; k++) {
        const double *term = next_term(self, k);
        for (int32_t q = 0; q < points; q++)
            for (int32_t i = 0; i < self->count; i++)
                shares[i][k] += self->volumes[q] * term[q] * dilatation(self->rows[q], i);
    }
    for (int32_t q = 0; q < points; q++)
        for (int32_t i = 0; i < self->count; i++) {
            double change = -dilatation(self->rows[q], i);
            for (int32_t k = 0; k < terms; k++)
                change += shares[i][k] * self->terms[k * points + q];
            for (int32_t c = 0; c < 3; c++) self->rows[q][c][i] += change / 3;
        }
}

/* Entries that are only rounding would cost as much as the others in every product. */
static void scatter(const sampled *self, int32_t first_point, abut_triplets *entries,
                    abut_error *err) {
    for (int32_t q = 0; q < self->shape->points; q++)
        for (int32_t c = 0; c < ABUT_TENSOR; c++) {
            const double *row = self->rows[q][c];
            const double negligible = 1e-13 * abut_largest(self->count, row);
            for (int32_t i = 0; i < self->count; i++)
                if (fabs(row[i]) > negligible)
                    abut_triplets_add(entries, self->dofs[i], ABUT_TENSOR * (first_point + q) + c,
                                      row[i], err);
        }
}

/* The mean square of 1 - x^2 is 8/15. With that mass, an inner DOF is about as fast as a node. */
static void add_inner_dofs(sampled *self, int32_t first, int32_t count, double rho,
                           double *masses) {
    double volume = 0;
    for (int32_t q = 0; q < self->shape->points; q++) volume += self->volumes[q];
    for (int32_t dof = first; dof < first + count; dof++) {
        self->dofs[self->count++] = dof;
        masses[dof] = 8.0 / 15 * rho * volume;
    }
}

static bool check_room(const abut_block *block, const abut_assembly *how, int32_t inner,
                       abut_inelasticity material, abut_error *err) {
    if (!abut_check_block(block, how, err)) return false;
    const int64_t elements = block->nodes->rows;
    return abut_require(block->kind->shape->dimension == 3, err, "%s is no solid",
                        block->kind->name) &&
           abut_require(inner >= 0 &&
                            inner + elements * abut_inner_dofs(block->kind, material) <= how->size,
                        err, "there is no room for the inner DOFs") &&
           abut_require(elements * block->kind->shape->points <
                            INT32_MAX / (ABUT_TENSOR * ABUT_TENSOR),
                        err, "%d elements have too many integration points", block->nodes->rows);
}

abut_gauss_points *abut_gauss_points_of(const abut_block *block, const abut_assembly *how,
                                        int32_t inner, abut_inelasticity material,
                                        abut_error *err) {
    if (!check_room(block, how, inner, material, err)) return NULL;
    const abut_shape *shape = block->kind->shape;
    const int32_t points = block->nodes->rows * shape->points,
                  own = abut_inner_dofs(block->kind, material);
    ABUT_LOCAL abut_gauss_points *self = abut_new(sizeof *self, NULL, err);
    ABUT_LOCAL abut_triplets *entries = abut_triplets_new(how->size, ABUT_TENSOR * points, err);
    ABUT_LOCAL abut_tensor_rows *rows = abut_array(shape->points, sizeof *rows, err);
    ABUT_LOCAL double *terms = abut_array(shape->points, LINEAR_TERMS * sizeof *terms, err);
    if (!abut_ok(err)) return NULL;
    self->volumes = abut_adopt(self, abut_dense(points, 1, err), err);
    self->inner_mass = abut_adopt(self, abut_dense(how->size, 1, err), err);
    for (int32_t e = 0; e < block->nodes->rows && abut_ok(err); e++) {
        abut_element element;
        const int32_t first = e * shape->points;
        sampled one = {shape, material, .rows = rows, .volumes = self->volumes->values + first,
                       .terms = terms};
        one.count = abut_form_element(block, how, e, &element, one.dofs, err);
        if (!abut_ok(err)) break;
        sample(&one, &element);
        add_inner_dofs(&one, inner + e * own, own, how->properties.rho, self->inner_mass->values);
        if (material == ABUT_FLOWS && own == 0) smooth_dilatation(&one);
        scatter(&one, first, entries, err);
    }
    self->strains = abut_adopt(self, abut_triplets_matrix(entries, err), err);
    return abut_deliver(self, err);
}
