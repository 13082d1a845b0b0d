#include "fe/shape.h"

const double abut_cube[8][3] = {{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1},
                                {-1, -1, 1},  {1, -1, 1},  {1, 1, 1},  {-1, 1, 1}};

/* clang-format off */
#define G 0.57735026918962576
static const double cube_rule[8][4] = {
    {-G, -G, -G, 1}, {G, -G, -G, 1}, {G, G, -G, 1}, {-G, G, -G, 1},
    {-G, -G, G, 1},  {G, -G, G, 1},  {G, G, G, 1},  {-G, G, G, 1}};

/* Gauss's three points along each axis. */
#define H 0.77459666924148338
#define LINE(s, t, w) {-H, s, t, (w) * 5 / 9}, {0, s, t, (w) * 8 / 9}, {H, s, t, (w) * 5 / 9}
#define SQUARE(t, w) LINE(-H, t, (w) * 5 / 9), LINE(0, t, (w) * 8 / 9), LINE(H, t, (w) * 5 / 9)
static const double fine_square_rule[9][4] = {SQUARE(0, 1.0)};
static const double fine_cube_rule[27][4] = {
    SQUARE(-H, 5.0 / 9), SQUARE(0, 8.0 / 9), SQUARE(H, 5.0 / 9)};

/* Of degree 4. */
#define THREE(a, t, w) {a, a, t, w}, {1 - 2 * (a), a, t, w}, {a, 1 - 2 * (a), t, w}
#define TRIANGLE(t, w) THREE(0.44594849091596489, t, (w) * 0.11169079483900573), \
                       THREE(0.09157621350977074, t, (w) * 0.05497587182766093)
static const double triangle_rule[6][4] = {TRIANGLE(0, 1)};
static const double wedge_rule[12][4] = {TRIANGLE(-G, 1), TRIANGLE(G, 1)};
static const double fine_wedge_rule[18][4] = {
    TRIANGLE(-H, 5.0 / 9), TRIANGLE(0, 8.0 / 9), TRIANGLE(H, 5.0 / 9)};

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
    {0, 3, 2, 1, 11, 10, 9, 8},  {4, 5, 6, 7, 12, 13, 14, 15}, {0, 1, 5, 4, 8, 17, 12, 16},
    {1, 2, 6, 5, 9, 18, 13, 17}, {2, 3, 7, 6, 10, 19, 14, 18}, {3, 0, 4, 7, 11, 16, 15, 19}};
static const int32_t wedge_sides[5][ABUT_FACE_NODES] = {
    {0, 2, 1, 8, 7, 6},          {3, 4, 5, 9, 10, 11},         {0, 1, 4, 3, 6, 13, 9, 12},
    {1, 2, 5, 4, 7, 14, 10, 13}, {2, 0, 3, 5, 8, 12, 11, 14}};
static const int32_t tetrahedron_sides[4][ABUT_FACE_NODES] = {
    {0, 2, 1, 6, 5, 4}, {0, 1, 3, 4, 8, 7}, {1, 2, 3, 5, 9, 8}, {2, 0, 3, 6, 7, 9}};

/* A face's edges are the first of its solid's. */
static const int32_t simplex_edges[6][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
static const int32_t wedge_edges[9][2] = {
    {0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}};
static const int32_t cube_edges[12][2] = {
    {0, 1}, {1, 2}, {2, 3}, {3, 0}, {4, 5}, {5, 6}, {6, 7}, {7, 4}, {0, 4}, {1, 5}, {2, 6}, {3, 7}};
static const int32_t edges_and_diagonal[5][2] = {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 2}};

const abut_shape
    abut_line2 = {1, 2, 2},
    abut_tri3 = {2, 3, 3, 6, triangle_rule},
    abut_tri6 = {2, 3, 6, 6, triangle_rule, .edges = simplex_edges},
    abut_quad4 = {2, 4, 4, 4, cube_rule},
    abut_quad8 = {2, 4, 8, 9, fine_square_rule, .edges = cube_edges},
    abut_quad8_bubble = {2, 4, 9, 9, fine_square_rule, .edges = edges_and_diagonal},
    abut_tet4 = {3, 4, 4, 14, tetrahedron_rule, 4, &abut_tri3, tetrahedron_sides},
    abut_tet10 = {3, 4, 10, 14, tetrahedron_rule, 4, &abut_tri6, tetrahedron_sides, NULL,
                  simplex_edges},
    abut_wedge6 = {3, 6, 6, 12, wedge_rule, 5, &abut_quad4, wedge_sides, &abut_tri3},
    abut_wedge15 = {3, 6, 15, 18, fine_wedge_rule, 5, &abut_quad8, wedge_sides, &abut_tri6,
                    wedge_edges},
    abut_hex8 = {3, 8, 8, 8, cube_rule, 6, &abut_quad4, cube_sides},
    abut_hex20 = {3, 8, 20, 27, fine_cube_rule, 6, &abut_quad8, cube_sides, NULL, cube_edges},
    abut_hex20r = {3, 8, 20, 8, cube_rule, 6, &abut_quad8, cube_sides, NULL, cube_edges};
/* clang-format on */

/* Every shape is a simplex, on its first natural coordinates, times a line from -1 to 1 on each of
 * the rest. This is the dimension of the simplex. */
static int32_t simplex_dimension(const abut_shape *shape) {
    return shape->cap ? 2 : shape->corners == shape->dimension + 1 ? shape->dimension : 0;
}

static double corner_place(const abut_shape *shape, int32_t corner, int32_t d) {
    const int32_t simplex = simplex_dimension(shape);
    if (d < simplex) return corner % (simplex + 1) == d + 1;
    if (shape->cap) return corner < 3 ? -1 : 1;
    return abut_cube[corner][d];
}

static double barycentric(int32_t simplex, int32_t vertex, const double *natural, double slope[3]) {
    double value = vertex == 0;
    for (int32_t d = 0; d < 3; d++) {
        slope[d] = d < simplex ? (vertex == d + 1) - (vertex == 0) : 0;
        if (d < simplex) value += slope[d] * natural[d];
    }
    return value;
}

/* The function of corner i, if j is the same; or else that of the node halfway between them. */
static double node_function(const abut_shape *shape, int32_t i, int32_t j, const double *natural,
                            double slope[3]) {
    const int32_t simplex = simplex_dimension(shape), first = i % (simplex + 1),
                  second = j % (simplex + 1);
    double value = barycentric(simplex, first, natural, slope);
    if (first != second) {
        double rise[3];
        const double other = barycentric(simplex, second, natural, rise);
        for (int32_t d = 0; d < 3; d++) slope[d] = 4 * (value * rise[d] + other * slope[d]);
        value *= 4 * other;
    }
    for (int32_t d = simplex; d < shape->dimension; d++) {
        const double r = natural[d], end = corner_place(shape, i, d);
        const bool between = end != corner_place(shape, j, d);
        const double factor = between ? 1 - r * r : 0.5 + end / 2 * r;
        for (int32_t k = 0; k < d; k++) slope[k] *= factor;
        slope[d] = value * (between ? -2 * r : end / 2);
        value *= factor;
    }
    return value;
}

/* A corner's function is the linear one, less half that of each node on its edges. */
static void shape_functions(const abut_shape *shape, const double *natural, double *value,
                            double (*slope)[3]) {
    for (int32_t a = 0; a < shape->corners; a++)
        value[a] = node_function(shape, a, a, natural, slope[a]);
    for (int32_t a = shape->corners; a < shape->nodes; a++) {
        const int32_t *ends = shape->edges[a - shape->corners];
        value[a] = node_function(shape, ends[0], ends[1], natural, slope[a]);
        if (shape == &abut_quad8_bubble && a == abut_quad8.nodes) break;
        for (int32_t k = 0; k < 2; k++) {
            value[ends[k]] -= value[a] / 2;
            abut_axpy(3, -0.5, slope[a], slope[ends[k]]);
        }
    }
}

abut_sample abut_sample_at(const abut_shape *shape, const double (*x)[3], const double *natural) {
    abut_sample s = {0};
    double slope[ABUT_MOST_NODES][3] = {0}, tangent[3][3] = {0};
    shape_functions(shape, natural, s.value, slope);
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
    const int32_t *ends = corner ? (const int32_t[]){a, a} : shape->edges[a - shape->corners];
    abut_fill(3, 0, natural);
    for (int32_t d = 0; d < shape->dimension; d++)
        natural[d] = (corner_place(shape, ends[0], d) + corner_place(shape, ends[1], d)) / 2;
}

/* The first two natural coordinates change places. */
int32_t abut_mirror_node(const abut_shape *shape, int32_t a) {
    double own[3], other[3];
    abut_node_place(shape, a, own);
    for (int32_t b = 0; b < shape->nodes; b++) {
        abut_node_place(shape, b, other);
        if (other[0] == own[1] && other[1] == own[0] && other[2] == own[2]) return b;
    }
    return a;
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
