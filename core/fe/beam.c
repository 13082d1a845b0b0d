/* The two-node Timoshenko beam whose shapes solve the static problem exactly (Friedman and
 * Kosmatka 1993), with rotary inertia. */
#include "fe/element.h"

enum { DOFS = 12, TURN = 3, FAR = 6 };

/* Adds the square of a sum of four terms: at each end, a motion along `across` and a rotation about
 * `about`. */
static void add_term(abut_element_matrix A, double factor, const double *across,
                     const double *about, const double weight[4]) {
    double row[DOFS] = {0};
    for (int32_t end = 0; end < 2; end++) {
        abut_axpy(3, weight[2 * end], across, row + FAR * end);
        abut_axpy(3, weight[2 * end + 1], about, row + FAR * end + TURN);
    }
    abut_add_square(A, DOFS, factor, row);
}

/* Stretching, or with `twist` torsion: both are linear along the beam. */
static void add_rod(abut_element *e, const double *along, bool twist, double stiffness,
                    double inertia) {
    const double u = twist ? 0 : 1, r = 1 - u;
    const double difference[4] = {-u, -r, u, r}, sum[4] = {u, r, u, r};
    add_term(e->K, stiffness, along, along, difference);
    add_term(e->M, inertia / 4, along, along, sum);
    add_term(e->M, inertia / 12, along, along, difference);
}

static void add_bending(abut_element *e, const double *along, const double *across, double L,
                        double I) {
    static const double gauss[4][2] = {{0.06943184420297371, 0.17392742256872693},
                                       {0.33000947820757187, 0.32607257743127307},
                                       {0.66999052179242813, 0.32607257743127307},
                                       {0.93056815579702629, 0.17392742256872693}};
    const abut_properties *p = e->properties;
    const double EI = p->E * I,
                 phi = 12 * EI / (p->shear * abut_shear_modulus(p) * p->area * L * L);
    double about[3];
    abut_cross_product(along, across, about);
    add_term(e->K, EI / L, across, about, (const double[]){0, -1, 0, 1});
    add_term(e->K, 12 * EI / (L * L * L * (1 + phi)), across, about,
             (const double[]){1, L / 2, -1, L / 2});
    for (int32_t q = 0; q < 4; q++) {
        /* Uniform curvature, plus `sway` and `lean` times the term that was squared last. */
        const double s = gauss[q][0], weight = p->rho * L * gauss[q][1], arch = s * (1 - s),
                     sway = arch * (1 - 2 * s) / (1 + phi), lean = -6 * arch / (L * (1 + phi));
        add_term(
            e->M, weight * p->area, across, about,
            (const double[]){1 - s + sway, L * (sway + arch) / 2, s - sway, L * (sway - arch) / 2});
        add_term(e->M, weight * I, across, about,
                 (const double[]){lean, 1 - s + lean * L / 2, -lean, s + lean * L / 2});
    }
}

const char *abut_beam(abut_element *e) {
    const abut_properties *p = e->properties;
    double x[3], y[3], z[3];
    for (int32_t i = 0; i < 3; i++) x[i] = e->x[1][i] - e->x[0][i];
    const double L = abut_make_unit(x);
    if (!(L > 0)) return "has no length";
    abut_copy(3, p->up, z);
    if (abut_make_unit(z) == 0) z[fabs(x[2]) < 0.999 ? 2 : 0] = 1;
    abut_cross_product(z, x, y);
    if (abut_make_unit(y) < 1e-6) return "lies along its section's `up`";
    abut_cross_product(x, y, z);
    add_rod(e, x, false, p->E * p->area / L, p->rho * p->area * L);
    add_rod(e, x, true, abut_shear_modulus(p) * p->J / L, p->rho * (p->Iy + p->Iz) * L);
    add_bending(e, x, y, L, p->Iz);
    add_bending(e, x, z, L, p->Iy);
    return NULL;
}
