#include "fe/shape.h"

const double abut_cube[8][3] = {{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1},
                                {-1, -1, 1},  {1, -1, 1},  {1, 1, 1},  {-1, 1, 1}};

/* clang-format off */
#define G 0.57735026918962576
static const double cube_rule[8][4] = {
    {-G, -G, -G, 1}, {G, -G, -G, 1}, {G, G, -G, 1}, {-G, G, -G, 1},
    {-G, -G, G, 1},  {G, -G, G, 1},  {G, G, G, 1},  {-G, G, G, 1}};

/* Of degree 4. */
#define THREE(a, w) {a, a, 0, w}, {1 - 2 * (a), a, 0, w}, {a, 1 - 2 * (a), 0, w}
static const double triangle_rule[6][4] = {
    THREE(0.44594849091596489, 0.11169079483900573),
    THREE(0.09157621350977074, 0.05497587182766093)};

/* Of degree 5. */
#define FOUR(a, w) \
    {a, a, a, w}, {1 - 3 * (a), a, a, w}, {a, 1 - 3 * (a), a, w}, {a, a, 1 - 3 * (a), w}
#define SIX(a, b, w) \
    {a, a, b, w}, {a, b, a, w}, {b, a, a, w}, {b, b, a, w}, {b, a, b, w}, {a, b, b, w}
static const double tetrahedron_rule[14][4] = {
    FOUR(0.09273525031089123, 0.01224884051939366),
    FOUR(0.31088591926330060, 0.01878132095300264),
    SIX(0.04550370412564965, 0.45449629587435035, 0.00709100346284691)};

static const int32_t cube_sides[6][ABUT_FACE_NODES] = {
    {0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}};
static const int32_t tetrahedron_sides[4][ABUT_FACE_NODES] = {
    {0, 2, 1, 6, 5, 4}, {0, 1, 3, 4, 8, 7}, {1, 2, 3, 5, 9, 8}, {2, 0, 3, 6, 7, 9}};
/* clang-format on */

const abut_shape abut_line2 = {1, 2, 2};
const abut_shape abut_tri3 = {2, 3, 3, 6, triangle_rule};
const abut_shape abut_tri6 = {2, 3, 6, 6, triangle_rule};
const abut_shape abut_quad4 = {2, 4, 4, 4, cube_rule};
const abut_shape abut_tet4 = {3, 4, 4, 14, tetrahedron_rule, 4, &abut_tri3, tetrahedron_sides};
const abut_shape abut_tet10 = {3, 4, 10, 14, tetrahedron_rule, 4, &abut_tri6, tetrahedron_sides};
const abut_shape abut_hex8 = {3, 8, 8, 8, cube_rule, 6, &abut_quad4, cube_sides};

static const int32_t edges[6][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};

static bool is_simplex(const abut_shape *shape) { return shape->corners == shape->dimension + 1; }

static void multilinear(const abut_shape *shape, const double *natural, double *value,
                        double (*slope)[3]) {
    for (int32_t a = 0; a < shape->nodes; a++) {
        double factor[3], rise[3];
        for (int32_t d = 0; d < 3; d++) {
            rise[d] = d < shape->dimension ? abut_cube[a][d] / 2 : 0;
            factor[d] = d < shape->dimension ? 0.5 + rise[d] * natural[d] : 1;
        }
        value[a] = factor[0] * factor[1] * factor[2];
        for (int32_t d = 0; d < 3; d++)
            slope[a][d] = rise[d] * factor[(d + 1) % 3] * factor[(d + 2) % 3];
    }
}

static void barycentric(const abut_shape *shape, const double *natural, double *value,
                        double (*slope)[3]) {
    value[0] = 1;
    for (int32_t d = 0; d < shape->dimension; d++) {
        value[0] -= natural[d];
        value[d + 1] = natural[d];
        slope[0][d] = -1;
        slope[d + 1][d] = 1;
    }
}

/* From barycentric coordinates L: 4 Li Lj on an edge, and L (2 L - 1) at a corner. */
static void make_quadratic(const abut_shape *shape, double *value, double (*slope)[3]) {
    for (int32_t a = shape->corners; a < shape->nodes; a++) {
        const int32_t i = edges[a - shape->corners][0], j = edges[a - shape->corners][1];
        value[a] = 4 * value[i] * value[j];
        for (int32_t d = 0; d < 3; d++)
            slope[a][d] = 4 * (value[i] * slope[j][d] + value[j] * slope[i][d]);
    }
    for (int32_t a = 0; a < shape->corners; a++) {
        for (int32_t d = 0; d < 3; d++) slope[a][d] *= 4 * value[a] - 1;
        value[a] *= 2 * value[a] - 1;
    }
}

abut_sample abut_sample_at(const abut_shape *shape, const double (*x)[3], const double *natural) {
    abut_sample s = {0};
    double slope[ABUT_MOST_NODES][3] = {0}, tangent[3][3] = {0};
    (is_simplex(shape) ? barycentric : multilinear)(shape, natural, s.value, slope);
    if (shape->nodes > shape->corners) make_quadratic(shape, s.value, slope);
    for (int32_t a = 0; a < shape->nodes; a++)
        for (int32_t d = 0; d < 3; d++) abut_axpy(3, slope[a][d], x[a], tangent[d]);
    if (shape->dimension == 2) {
        abut_cross_product(tangent[0], tangent[1], tangent[2]);
        abut_make_unit(tangent[2]);
    }
    for (int32_t d = 0; d < 3; d++)
        abut_cross_product(tangent[(d + 1) % 3], tangent[(d + 2) % 3], s.dual[d]);
    s.jacobian = abut_dot(3, tangent[0], s.dual[0]);
    for (int32_t d = 0; s.jacobian > 0 && d < 3; d++) {
        for (int32_t i = 0; i < 3; i++) s.dual[d][i] /= s.jacobian;
        for (int32_t a = 0; a < shape->nodes; a++)
            abut_axpy(3, slope[a][d], s.dual[d], s.gradient[a]);
    }
    return s;
}

void abut_all_gradients(const abut_sample *centre, const abut_sample *here, const double *natural,
                        int32_t nodes, int32_t bubbles, abut_gradients gradient) {
    memcpy(gradient, here->gradient, sizeof here->gradient);
    for (int32_t d = 0; d < bubbles; d++)
        for (int32_t i = 0; i < 3; i++)
            gradient[nodes + d][i] =
                -2 * natural[d] * centre->dual[d][i] * centre->jacobian / here->jacobian;
}

void abut_node_place(const abut_shape *shape, int32_t a, double natural[3]) {
    const bool corner = a < shape->corners;
    const int32_t *ends = corner ? (const int32_t[]){a, a} : edges[a - shape->corners];
    abut_fill(3, 0, natural);
    for (int32_t d = 0; d < shape->dimension; d++)
        natural[d] =
            is_simplex(shape) ? ((ends[0] == d + 1) + (ends[1] == d + 1)) / 2.0 : abut_cube[a][d];
}

/* Brings natural coordinates back inside a face. */
static void confine(const abut_shape *shape, double *natural) {
    const bool triangle = shape->corners == 3;
    const double excess = triangle ? abut_max(natural[0] + natural[1] - 1, 0) : 0;
    for (int32_t d = 0; d < 2; d++)
        natural[d] = abut_clamp(natural[d] - excess / 2, triangle ? 0 : -1, 1);
}

double abut_foot_on_face(const abut_shape *shape, const double (*x)[3], const double point[3],
                         abut_sample *foot) {
    enum { STEPS = 12 }; /* of Gauss-Newton, which on a flat face needs at most five */
    double natural[3] = {0.25, 0.25}, miss[3];
    for (int32_t step = 0; step < STEPS; step++) {
        *foot = abut_sample_at(shape, x, natural);
        abut_copy(3, point, miss);
        for (int32_t a = 0; a < shape->nodes; a++) abut_axpy(3, -foot->value[a], x[a], miss);
        const double before[2] = {natural[0], natural[1]};
        for (int32_t d = 0; d < 2; d++) natural[d] += abut_dot(3, foot->dual[d], miss);
        confine(shape, natural);
        if (fabs(natural[0] - before[0]) + fabs(natural[1] - before[1]) < 1e-13) break;
    }
    return abut_make_unit(miss);
}
