/* The two-node Timoshenko beam whose shapes solve the static problem exactly (Friedman and
 * Kosmatka 1993), with rotary inertia. */
#include "fe/element.h"

enum { DOFS = 12, TURN = 3, FAR = 6 };

/* Adds a sum of four terms: at each end, a motion along `across` and a rotation about `about`. */
static void add_motions(double *row, double factor, const double *across, const double *about,
                        const double weight[4]) {
    for (int32_t end = 0; end < 2; end++) {
        abut_axpy(3, factor * weight[2 * end], across, row + FAR * end);
        abut_axpy(3, factor * weight[2 * end + 1], about, row + FAR * end + TURN);
    }
}

/* Adds the square of such a sum. */
static void add_term(abut_element_matrix A, double factor, const double *across,
                     const double *about, const double weight[4]) {
    double row[DOFS] = {0};
    add_motions(row, 1, across, about, weight);
    abut_add_square(A, DOFS, factor, row);
}

/* The flexibility in shear over that in bending. */
static double shear_ratio(const abut_properties *p, double L, double I) {
    return 12 * (p->E * I) / (p->shear * abut_shear_modulus(p) * p->area * L * L);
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
    const double EI = p->E * I, phi = shear_ratio(p, L, I);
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

typedef struct {
    double length, x[3], y[3], z[3];
    const char *fault;
} frame;

static frame frame_of(const abut_element *e) {
    frame f = {0};
    for (int32_t i = 0; i < 3; i++) f.x[i] = e->x[1][i] - e->x[0][i];
    f.length = abut_make_unit(f.x);
    abut_copy(3, e->properties->up, f.z);
    if (abut_make_unit(f.z) == 0) f.z[fabs(f.x[2]) < 0.999 ? 2 : 0] = 1;
    abut_cross_product(f.z, f.x, f.y);
    if (abut_make_unit(f.y) < 1e-6) f.fault = "lies along its section's `up`";
    if (!(f.length > 0)) f.fault = "has no length";
    abut_cross_product(f.x, f.y, f.z);
    return f;
}

const char *abut_beam(abut_element *e) {
    const abut_properties *p = e->properties;
    const frame f = frame_of(e);
    const double L = f.length;
    if (f.fault) return f.fault;
    add_rod(e, f.x, false, p->E * p->area / L, p->rho * p->area * L);
    add_rod(e, f.x, true, abut_shear_modulus(p) * p->J / L, p->rho * (p->Iy + p->Iz) * L);
    add_bending(e, f.x, f.y, L, p->Iz);
    add_bending(e, f.x, f.z, L, p->Iy);
    return NULL;
}

/* The stretch of a fibre that lies `offset` along `across`, at the share s of the length. */
static void add_flexure(const abut_element *e, const frame *f, const double *across, double I,
                        double s, double offset, double *stretch) {
    const double L = f->length, phi = shear_ratio(e->properties, L, I);
    double about[3];
    abut_cross_product(f->x, across, about);
    add_motions(stretch, -offset / L, across, about, (const double[]){0, -1, 0, 1});
    add_motions(stretch, -offset * 6 * (2 * s - 1) / (L * L * (1 + phi)), across, about,
                (const double[]){1, L / 2, -1, L / 2});
}

/* Stretching, bending, and twisting as of a round shaft. The shear force's own strain is left out:
 * it depends on the shape of the section, and is nil where that of bending is greatest. */
bool abut_beam_strain(const abut_element *e, const double *point, abut_tensor_rows rows) {
    const abut_properties *p = e->properties;
    const frame f = frame_of(e);
    double stretch[DOFS] = {0}, twist[DOFS] = {0};
    add_motions(stretch, 1 / f.length, f.x, f.x, (const double[]){-1, 0, 1, 0});
    add_motions(twist, 1 / f.length, f.x, f.x, (const double[]){0, -1, 0, 1});
    add_flexure(e, &f, f.y, p->Iz, point[0], point[1], stretch);
    add_flexure(e, &f, f.z, p->Iy, point[0], point[2], stretch);
    abut_add_dyad(rows, 1, f.x, f.x, 0, DOFS, stretch);
    abut_add_dyad(rows, -p->nu, f.y, f.y, 0, DOFS, stretch);
    abut_add_dyad(rows, -p->nu, f.z, f.z, 0, DOFS, stretch);
    abut_add_dyad(rows, -point[2], f.x, f.y, 0, DOFS, twist);
    abut_add_dyad(rows, point[1], f.x, f.z, 0, DOFS, twist);
    return !f.fault;
}
