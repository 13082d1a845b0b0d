/* Flat Reissner-Mindlin shells. Transverse shear is interpolated from its values along the edges,
 * so that thin ones do not lock: MITC4 (Dvorkin and Bathe 1984) and MITC3 (Lee and Bathe 2004).
 * The quadrilateral's membrane has incompatible modes, and a warped one is projected on its mean
 * plane and joined to its nodes rigidly. */
#include "fe/element.h"

enum { NODE_DOFS = 6, TURN = 3, BUBBLES = 2 };

typedef double strain[ABUT_MOST_ELEMENT_DOFS]; /* its value for a unit of each DOF */

typedef struct {
    const abut_element *element;
    double (*K)[ABUT_MOST_ELEMENT_DOFS], (*M)[ABUT_MOST_ELEMENT_DOFS]; /* while it is integrated */
    int32_t nodes, bubbles, dofs;
    double axis[3][3];         /* two in the plane, then the normal */
    double x[4][3], height[4]; /* each node's projection on the plane, and its distance above */
    double longest;            /* the square of the longest edge */
    abut_sample centre;
} facet;

static bool flatten(facet *f) {
    const abut_element *e = f->element;
    double middle[3] = {0};
    f->centre = abut_sample_at(e->shape, e->x, (const double[3]){0});
    if (!(f->centre.jacobian > 0)) return false;
    abut_copy(3, f->centre.dual[0], f->axis[0]);
    abut_copy(3, f->centre.dual[2], f->axis[2]);
    abut_make_unit(f->axis[0]);
    abut_cross_product(f->axis[2], f->axis[0], f->axis[1]);
    for (int32_t a = 0; a < f->nodes; a++) abut_axpy(3, f->centre.value[a], e->x[a], middle);
    for (int32_t a = 0; a < f->nodes; a++) {
        double edge[3];
        for (int32_t i = 0; i < 3; i++) {
            f->x[a][i] = e->x[a][i] - middle[i];
            edge[i] = e->x[(a + 1) % f->nodes][i] - e->x[a][i];
        }
        f->height[a] = abut_dot(3, f->x[a], f->axis[2]);
        abut_axpy(3, -f->height[a], f->axis[2], f->x[a]);
        f->longest = abut_max(f->longest, abut_dot(3, edge, edge));
    }
    return true;
}

/* Adds the tilt of node a's normal, theta x n, along `direction`. */
static void add_tilt(const facet *f, int32_t a, double factor, const double *direction,
                     strain row) {
    double about[3];
    abut_cross_product(f->axis[2], direction, about);
    abut_axpy(3, factor, about, row + NODE_DOFS * a + TURN);
}

/* Adds the derivative along axis j of the plane's motion along axis i, or of the normal's tilt. */
static void add_derivative(const facet *f, const double (*gradient)[3], bool bending, int32_t i,
                           int32_t j, double factor, strain row) {
    for (int32_t a = 0; a < f->nodes; a++) {
        const double slope = factor * abut_dot(3, gradient[a], f->axis[j]);
        add_tilt(f, a, bending ? slope : -f->height[a] * slope, f->axis[i], row);
        if (!bending) abut_axpy(3, slope, f->axis[i], row + NODE_DOFS * a);
    }
    for (int32_t b = 0; !bending && b < f->bubbles; b++)
        row[NODE_DOFS * f->nodes + 2 * b + i] +=
            factor * abut_dot(3, gradient[f->nodes + b], f->axis[j]);
}

/* In plane stress, twice the energy is G ((1 + nu) / (1 - nu) (e11 + e22)^2 + (e11 - e22)^2 +
 * (2 e12)^2). */
static void add_plane_stress(const facet *f, const double (*gradient)[3], bool bending,
                             double rigidity) {
    const double nu = f->element->properties->nu;
    strain swell = {0}, stretch = {0}, shear = {0};
    for (int32_t i = 0; i < 2; i++) {
        add_derivative(f, gradient, bending, i, i, 1, swell);
        add_derivative(f, gradient, bending, i, i, i == 0 ? 1 : -1, stretch);
        add_derivative(f, gradient, bending, i, 1 - i, 1, shear);
    }
    abut_add_square(f->K, f->dofs, rigidity * (1 + nu) / (1 - nu), swell);
    abut_add_square(f->K, f->dofs, rigidity, stretch);
    abut_add_square(f->K, f->dofs, rigidity, shear);
}

/* A penalty holds the rotation about the normal to the membrane's own (Hughes and Brezzi 1989).
 * It is stiff enough to carry moments round a fold, and too soft to stiffen the membrane. */
static void add_drilling(const facet *f, const abut_sample *here, const double (*gradient)[3],
                         double rigidity) {
    const double penalty = 1e-2;
    strain slip = {0};
    add_derivative(f, gradient, false, 1, 0, -0.5, slip);
    add_derivative(f, gradient, false, 0, 1, 0.5, slip);
    for (int32_t a = 0; a < f->nodes; a++)
        abut_axpy(3, here->value[a], f->axis[2], slip + NODE_DOFS * a + TURN);
    abut_add_square(f->K, f->dofs, penalty * rigidity, slip);
}

/* The field whose integral is 1 along the edge from a to b, and 0 along the others. */
static void edge_field(const facet *f, const abut_sample *here, int32_t a, int32_t b,
                       double field[3]) {
    if (f->nodes == 3) {
        abut_axpy(3, here->value[a], here->gradient[b], field);
        abut_axpy(3, -here->value[b], here->gradient[a], field);
        return;
    }
    for (int32_t d = 0; d < 2; d++)
        abut_axpy(3, (here->value[a] + here->value[b]) * (abut_cube[b][d] - abut_cube[a][d]) / 4,
                  here->dual[d], field);
}

/* The change of angle between the normal and axis i. */
static void transverse_shear(const facet *f, const abut_sample *here, int32_t i, strain shear) {
    for (int32_t a = 0; a < f->nodes; a++) {
        const int32_t b = (a + 1) % f->nodes;
        double field[3] = {0}, edge[3];
        edge_field(f, here, a, b, field);
        for (int32_t k = 0; k < 3; k++) edge[k] = f->x[b][k] - f->x[a][k];
        const double share = abut_dot(3, field, f->axis[i]);
        abut_axpy(3, -share, f->axis[2], shear + NODE_DOFS * a);
        abut_axpy(3, share, f->axis[2], shear + NODE_DOFS * b);
        add_tilt(f, a, share / 2, edge, shear);
        add_tilt(f, b, share / 2, edge, shear);
    }
}

/* The triangle still locks on some meshes unless its shear is relaxed as it grows thin (Lyly,
 * Stenberg and Vihinen 1993). */
static double shear_coefficient(const facet *f) {
    const double t = f->element->properties->thickness;
    return 5.0 / 6 * (f->nodes == 3 ? t * t / (t * t + 0.1 * f->longest) : 1);
}

static void add_transverse_shear(const facet *f, const abut_sample *here, double rigidity) {
    for (int32_t i = 0; i < 2; i++) {
        strain shear = {0};
        transverse_shear(f, here, i, shear);
        abut_add_square(f->K, f->dofs, shear_coefficient(f) * rigidity, shear);
    }
}

static void add_inertia(const facet *f, const abut_sample *here, double mass, double gyration) {
    for (int32_t i = 0; i < NODE_DOFS; i++) {
        strain motion = {0};
        for (int32_t a = 0; a < f->nodes; a++) motion[NODE_DOFS * a + i] = here->value[a];
        abut_add_square(f->M, f->dofs, i < TURN ? mass : mass * gyration, motion);
    }
}

static facet facet_of(const abut_element *e) {
    const int32_t nodes = e->shape->nodes, bubbles = nodes == 4 ? BUBBLES : 0;
    return (facet){e, NULL, NULL, nodes, bubbles, NODE_DOFS * nodes + 2 * bubbles};
}

const char *abut_shell(abut_element *e) {
    static const char inverted[] = "is inverted or has no area";
    facet f = facet_of(e);
    f.K = e->K;
    f.M = e->M;
    if (!flatten(&f)) return inverted;
    const double t = e->properties->thickness, gyration = t * t / 12;
    for (int32_t q = 0; q < e->shape->points; q++) {
        const double *point = e->shape->rule[q];
        const abut_sample here = abut_sample_at(e->shape, f.x, point);
        if (!(here.jacobian > 0 && abut_dot(3, here.dual[2], f.axis[2]) > 0)) return inverted;
        abut_gradients gradient;
        abut_all_gradients(&f.centre, &here, point, f.nodes, f.bubbles, gradient);
        const double volume = t * point[3] * here.jacobian,
                     rigidity = abut_shear_modulus(e->properties) * volume;
        add_plane_stress(&f, gradient, false, rigidity);
        add_plane_stress(&f, gradient, true, rigidity * gyration);
        add_drilling(&f, &here, gradient, rigidity);
        add_transverse_shear(&f, &here, rigidity);
        add_inertia(&f, &here, e->properties->rho * volume, gyration);
    }
    return abut_condense_element(e->K, NODE_DOFS * f.nodes, 2 * f.bubbles) ? NULL : inverted;
}

/* The shear force is spread through the thickness as a parabola. */
bool abut_shell_strain(const abut_element *e, const double *point, abut_tensor_rows rows) {
    facet f = facet_of(e);
    if (!flatten(&f)) return false;
    const abut_sample here = abut_sample_at(e->shape, f.x, point);
    if (!abut_is_sound(&f.centre, &here) || abut_dot(3, here.dual[2], f.axis[2]) <= 0) return false;
    const double nu = e->properties->nu, height = point[2] * e->properties->thickness / 2,
                 parabola = 1.5 * (1 - point[2] * point[2]), *normal = f.axis[2];
    abut_gradients gradient;
    abut_all_gradients(&f.centre, &here, point, f.nodes, f.bubbles, gradient);
    for (int32_t i = 0; i < 2; i++) {
        for (int32_t j = 0; j < 2; j++) {
            strain slope = {0};
            add_derivative(&f, gradient, false, i, j, 1, slope);
            add_derivative(&f, gradient, true, i, j, height, slope);
            abut_add_dyad(rows, 1, f.axis[i], f.axis[j], 0, f.dofs, slope);
            if (i == j) abut_add_dyad(rows, -nu / (1 - nu), normal, normal, 0, f.dofs, slope);
        }
        strain shear = {0};
        transverse_shear(&f, &here, i, shear);
        abut_add_dyad(rows, parabola * shear_coefficient(&f), f.axis[i], normal, 0, f.dofs, shear);
    }
    abut_condense_tensor(e->K, NODE_DOFS * f.nodes, 2 * f.bubbles, rows);
    return true;
}
