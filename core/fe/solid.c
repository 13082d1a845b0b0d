/* Isoparametric solids. The hexahedron has three incompatible modes, which let it bend. */
#include "fe/gauss_points.h"

enum { BUBBLES = 3 };

/* Between functions a and b with gradients g: lambda ga gb' + mu gb ga' + mu (ga . gb) I. */
static void add_stiffness(abut_element *e, int32_t count, const double (*g)[3], double volume) {
    const double nu = e->properties->nu, mu = volume * abut_shear_modulus(e->properties),
                 lambda = 2 * mu * nu / (1 - 2 * nu);
    for (int32_t a = 0; a < count; a++)
        for (int32_t b = 0; b < count; b++) {
            const double along = mu * abut_dot(3, g[a], g[b]);
            for (int32_t i = 0; i < 3; i++) {
                double *row = &e->K[3 * a + i][3 * b];
                for (int32_t j = 0; j < 3; j++)
                    row[j] += lambda * g[a][i] * g[b][j] + mu * g[a][j] * g[b][i];
                row[i] += along;
            }
        }
}

static void add_mass(abut_element *e, const double *value, double mass) {
    for (int32_t a = 0; a < e->shape->nodes; a++)
        for (int32_t b = 0; b < e->shape->nodes; b++)
            for (int32_t i = 0; i < 3; i++)
                e->M[3 * a + i][3 * b + i] += mass * value[a] * value[b];
}

int32_t abut_bubbles_of(const abut_shape *shape) { return shape == &abut_hex8 ? BUBBLES : 0; }

static abut_sample centre_of(const abut_element *e) {
    return abut_sample_at(e->shape, e->x, (const double[3]){0});
}

const char *abut_solid(abut_element *e) {
    static const char inverted[] = "is inverted or flat";
    const abut_shape *shape = e->shape;
    const int32_t nodes = shape->nodes, bubbles = abut_bubbles_of(e->shape);
    const abut_sample centre = centre_of(e);
    if (bubbles > 0 && !(centre.jacobian > 0)) return inverted;
    for (int32_t q = 0; q < shape->points; q++) {
        const double *point = shape->rule[q];
        const abut_sample here = abut_sample_at(shape, e->x, point);
        if (!(here.jacobian > 0)) return inverted;
        abut_gradients gradient;
        abut_all_gradients(&centre, &here, point, nodes, bubbles, gradient);
        add_stiffness(e, nodes + bubbles, gradient, point[3] * here.jacobian);
        add_mass(e, here.value, e->properties->rho * point[3] * here.jacobian);
    }
    return abut_condense_element(e->K, 3 * nodes, 3 * bubbles) ? NULL : inverted;
}

bool abut_solid_strain(const abut_element *e, const double *point, abut_tensor_rows rows) {
    static const double axes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    const int32_t nodes = e->shape->nodes, bubbles = abut_bubbles_of(e->shape);
    const abut_sample centre = centre_of(e), here = abut_sample_at(e->shape, e->x, point);
    if (!abut_is_sound(&centre, &here)) return false;
    abut_gradients gradient;
    abut_all_gradients(&centre, &here, point, nodes, bubbles, gradient);
    for (int32_t a = 0; a < nodes + bubbles; a++)
        for (int32_t i = 0; i < 3; i++)
            abut_add_dyad(rows, 1, axes[i], gradient[a], 3 * a, 3, axes[i]);
    abut_condense_tensor(e->K, 3 * nodes, 3 * bubbles, rows);
    return true;
}
