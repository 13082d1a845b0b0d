/* A curved Reissner-Mindlin shell of eight nodes. With the director D interpolated from the normals
 * at the nodes, and its change d from their theta x normal, the strains along tangents e are
 *
 *     membrane  e_i . u,j      bending  e_i . d,j + D,i . u,j      shear  e_i . d + D . u,i
 *
 * of which the symmetric parts vanish in every rigid motion. Bending is integrated at 3 x 3 points.
 * The others would lock there, and are integrated at 2 x 2. */
#include "fe/element.h"

enum { NODES = 8, NODE_DOFS = 6, TURN = 3, DOFS = NODES * NODE_DOFS };

static const double SHEAR = 5.0 / 6;

typedef double strain[DOFS]; /* its value for a unit of each DOF */

typedef struct {
    double x[NODES + 1][3]; /* the last is the height of the bubble */
    double bubble[NODES];   /* how much of the bubble each node's function has */
    double normal[NODES][3], area;
} surface;

typedef struct {
    const surface *surface;
    abut_sample sample;
    double axis[3][3];                /* two tangents, then the normal */
    double slope[NODES][2];           /* of each function, along each tangent */
    double director[3], curved[2][3]; /* and its derivative along each tangent */
} spot;

static abut_sample sample_at(const surface *s, const double *point) {
    abut_sample here = abut_sample_at(&abut_quad8_bubble, s->x, point);
    for (int32_t a = 0; a < NODES; a++) {
        here.value[a] += s->bubble[a] * here.value[NODES];
        abut_axpy(3, s->bubble[a], here.gradient[NODES], here.gradient[a]);
    }
    return here;
}

/* The usual functions hold every quadratic only on a parallelogram. With these shares of the bubble
 * they do on any quadrilateral with straight edges (Kikuchi, Okabe and Fujio 1999). */
static void complete_quadratics(surface *s) {
    double corner[4], total = 0;
    for (int32_t a = 0; a < 4; a++) {
        corner[a] = abut_sample_at(&abut_quad4, s->x, abut_cube[a]).jacobian;
        total += corner[a];
    }
    for (int32_t a = 0; a < 4; a++) {
        const double opposite = corner[(a + 2) % 4];
        s->bubble[a] = (corner[a] - opposite) / (4 * total);
        s->bubble[4 + a] =
            (corner[(a + 3) % 4] + opposite - corner[a] - corner[(a + 1) % 4]) / (4 * total);
    }
    for (int32_t a = 0; a < NODES; a++) abut_axpy(3, s->bubble[a], s->x[a], s->x[NODES]);
}

/* Where corners have merged there is no normal, and the centre's stands in. */
static bool surface_of(const abut_element *e, surface *s) {
    *s = (surface){0};
    memcpy(s->x, e->x, NODES * sizeof *s->x);
    complete_quadratics(s);
    const abut_sample centre = sample_at(s, (const double[3]){0});
    s->area = 4 * centre.jacobian;
    for (int32_t a = 0; a < NODES; a++) {
        double place[3];
        abut_node_place(&abut_quad8, a, place);
        const abut_sample here = sample_at(s, place);
        abut_copy(3, (abut_is_sound(&centre, &here) ? &here : &centre)->dual[2], s->normal[a]);
        if (!(abut_dot(3, s->normal[a], centre.dual[2]) > 0)) return false;
    }
    return true;
}

static bool spot_at(const surface *s, const double *point, spot *p) {
    *p = (spot){s, sample_at(s, point)};
    abut_copy(3, p->sample.dual[0], p->axis[0]);
    abut_copy(3, p->sample.dual[2], p->axis[2]);
    abut_make_unit(p->axis[0]);
    abut_cross_product(p->axis[2], p->axis[0], p->axis[1]);
    for (int32_t a = 0; a < NODES; a++) {
        abut_axpy(3, p->sample.value[a], s->normal[a], p->director);
        for (int32_t i = 0; i < 2; i++) {
            p->slope[a][i] = abut_dot(3, p->sample.gradient[a], p->axis[i]);
            abut_axpy(3, p->slope[a][i], s->normal[a], p->curved[i]);
        }
    }
    return p->sample.jacobian > 0 && abut_dot(3, p->director, p->axis[2]) > 0;
}

/* Adds the tilt of node a's normal, theta x n, along tangent i. */
static void add_tilt(const spot *p, int32_t a, double factor, int32_t i, strain row) {
    double about[3];
    abut_cross_product(p->surface->normal[a], p->axis[i], about);
    abut_axpy(3, factor, about, row + NODE_DOFS * a + TURN);
}

/* Adds component ij of the membrane's strain, or of the bending. */
static void add_derivative(const spot *p, bool bending, int32_t i, int32_t j, double factor,
                           strain row) {
    for (int32_t a = 0; a < NODES; a++) {
        const double slope = factor * p->slope[a][j];
        abut_axpy(3, slope, bending ? p->curved[i] : p->axis[i], row + NODE_DOFS * a);
        if (bending) add_tilt(p, a, slope, i, row);
    }
}

static void transverse_shear(const spot *p, int32_t i, strain shear) {
    for (int32_t a = 0; a < NODES; a++) {
        abut_axpy(3, p->slope[a][i], p->director, shear + NODE_DOFS * a);
        add_tilt(p, a, p->sample.value[a], i, shear);
    }
}

/* Even 2 x 2 points lock a very thin plate that is clamped. So only the element's mean shear has
 * its full stiffness, and what departs from the mean has this share. */
static double relaxation(const abut_element *e, const surface *s) {
    const double t = e->properties->thickness;
    return t * t / (t * t + 0.02 * s->area);
}

/* The mean of the shear along a direction, over the coarse rule. Returns the area. */
static double mean_shear(const surface *s, const double *direction, strain mean) {
    double area = 0;
    for (int32_t q = 0; q < abut_quad4.points; q++) {
        spot p;
        spot_at(s, abut_quad4.rule[q], &p);
        area += p.sample.jacobian;
        for (int32_t i = 0; i < 2; i++) {
            strain shear = {0};
            transverse_shear(&p, i, shear);
            abut_axpy(DOFS, p.sample.jacobian * abut_dot(3, p.axis[i], direction), shear, mean);
        }
    }
    for (int32_t k = 0; k < DOFS; k++) mean[k] /= area;
    return area;
}

static void add_mean_shear(abut_element *e, const surface *s, double rigidity) {
    spot centre;
    spot_at(s, (const double[3]){0}, &centre);
    for (int32_t i = 0; i < 2; i++) {
        strain mean = {0};
        const double area = mean_shear(s, centre.axis[i], mean);
        abut_add_square(e->K, DOFS, SHEAR * (1 - relaxation(e, s)) * rigidity * area, mean);
    }
}

/* The energy is written as in shell.c. */
static void add_plane_stress(abut_element *e, const spot *p, bool bending, double rigidity) {
    const double nu = e->properties->nu;
    strain swell = {0}, stretch = {0}, shear = {0};
    for (int32_t i = 0; i < 2; i++) {
        add_derivative(p, bending, i, i, 1, swell);
        add_derivative(p, bending, i, i, i == 0 ? 1 : -1, stretch);
        add_derivative(p, bending, i, 1 - i, 1, shear);
    }
    abut_add_square(e->K, DOFS, rigidity * (1 + nu) / (1 - nu), swell);
    abut_add_square(e->K, DOFS, rigidity, stretch);
    abut_add_square(e->K, DOFS, rigidity, shear);
}

static void add_membrane_and_shear(abut_element *e, const spot *p, double rigidity) {
    add_plane_stress(e, p, false, rigidity);
    for (int32_t i = 0; i < 2; i++) {
        strain shear = {0};
        transverse_shear(p, i, shear);
        abut_add_square(e->K, DOFS, SHEAR * relaxation(e, p->surface) * rigidity, shear);
    }
}

/* Holds the rotation about the normal to the membrane's own. */
static void add_drilling(abut_element *e, const spot *p, double rigidity) {
    strain slip = {0};
    add_derivative(p, false, 1, 0, -0.5, slip);
    add_derivative(p, false, 0, 1, 0.5, slip);
    for (int32_t a = 0; a < NODES; a++)
        abut_axpy(3, p->sample.value[a], p->axis[2], slip + NODE_DOFS * a + TURN);
    abut_add_square(e->K, DOFS, rigidity, slip);
}

static void add_inertia(abut_element *e, const spot *p, double mass, double gyration) {
    for (int32_t i = 0; i < NODE_DOFS; i++) {
        strain motion = {0};
        for (int32_t a = 0; a < NODES; a++) motion[NODE_DOFS * a + i] = p->sample.value[a];
        abut_add_square(e->M, DOFS, i < TURN ? mass : mass * gyration, motion);
    }
}

/* The fine rule takes a share of what the coarse one integrates, which leaves no motion without
 * energy but the rigid ones. That share is of the order of the bending, so it cannot lock. */
const char *abut_curved_shell(abut_element *e) {
    static const char inverted[] = "is inverted or has no area";
    const double penalty = 1e-2, t = e->properties->thickness, gyration = t * t / 12,
                 modulus = abut_shear_modulus(e->properties);
    surface s;
    spot p;
    if (!surface_of(e, &s)) return inverted;
    const double stockiness = t * t / (t * t + s.area), fine = stockiness / 100;
    for (int32_t q = 0; q < abut_quad8.points; q++) {
        if (!spot_at(&s, abut_quad8.rule[q], &p)) return inverted;
        const double volume = t * abut_quad8.rule[q][3] * p.sample.jacobian;
        add_plane_stress(e, &p, true, modulus * volume * gyration);
        add_membrane_and_shear(e, &p, fine * modulus * volume);
        add_drilling(e, &p, abut_min(stockiness, penalty) * modulus * volume);
        add_inertia(e, &p, e->properties->rho * volume, gyration);
    }
    for (int32_t q = 0; q < abut_quad4.points; q++) {
        if (!spot_at(&s, abut_quad4.rule[q], &p)) return inverted;
        const double volume = t * abut_quad4.rule[q][3] * p.sample.jacobian;
        add_membrane_and_shear(e, &p, (1 - fine) * modulus * volume);
        add_drilling(e, &p, penalty * modulus * volume);
    }
    add_mean_shear(e, &s, modulus * t);
    return NULL;
}

/* The shear force is spread through the thickness as a parabola. */
static bool strain_at(const abut_element *e, const double *point, abut_tensor_rows rows) {
    surface s;
    spot p;
    if (!surface_of(e, &s) || !spot_at(&s, point, &p)) return false;
    const double nu = e->properties->nu, height = point[2] * e->properties->thickness / 2,
                 parabola = SHEAR * 1.5 * (1 - point[2] * point[2]), *normal = p.axis[2];
    for (int32_t i = 0; i < 2; i++) {
        for (int32_t j = 0; j < 2; j++) {
            strain slope = {0};
            add_derivative(&p, false, i, j, 1, slope);
            add_derivative(&p, true, i, j, height, slope);
            abut_add_dyad(rows, 1, p.axis[i], p.axis[j], 0, DOFS, slope);
            if (i == j) abut_add_dyad(rows, -nu / (1 - nu), normal, normal, 0, DOFS, slope);
        }
        strain shear = {0}, mean = {0};
        transverse_shear(&p, i, shear);
        mean_shear(&s, p.axis[i], mean);
        abut_add_dyad(rows, parabola * relaxation(e, &s), p.axis[i], normal, 0, DOFS, shear);
        abut_add_dyad(rows, parabola * (1 - relaxation(e, &s)), p.axis[i], normal, 0, DOFS, mean);
    }
    return true;
}

bool abut_curved_shell_strain(const abut_element *e, const double *point, abut_tensor_rows rows) {
    return abut_extrapolate_strain(e, point, strain_at, rows);
}
