/* Concrete: plasticity, with one damage for cracking and one for crushing.
 *
 * Cracks add a compliance c / E along each principal stress that pulls (Ortiz 1985), so they close
 * under compression. Crushing follows the surface of Lubliner, Oliver, Oller and Onate (1989): part
 * of its strain is plastic, and the rest scales the stress down. Both soften over a band of width
 * `length` (Bazant and Oh 1983). At fixed damage the stress has a convex potential, so no cycle
 * creates energy; and each stage follows from the trial strain without iteration. */
#include "law/material/principal.h"

/* The memory. WIDTH is the widest that the crack has been. PULLED and PRESSED are the greatest
 * equivalent stresses, were the concrete elastic, once they have passed the elastic limits. */
enum {
    PLASTIC,
    EQUIVALENT = ABUT_STRAINS,
    DAMAGE,
    CRACKING,
    CRUSHING,
    WIDTH,
    PULLED,
    PRESSED,
    STRESS,
    MEMORY = STRESS + ABUT_STRAINS
};

static const double ELASTIC_LIMIT = 0.4;        /* of fc */
static const double ALPHA = 0.16 / 1.32;        /* for a biaxial strength of 1.16 fc */
static const double GAMMA = 3;                  /* for meridians in the ratio 2/3 */
static const double WEAKENING = 0.8;            /* of ft, by fc across (Kupfer and Gerstle 1973) */
static const double PLASTIC_SHARE = 0.5;        /* of the inelastic strain in compression */
static const double LEFT_OF_FT = 1e-4;          /* so that some stiffness always remains */
static const double LEFT_OF_FC = 0.02;          /* likewise */
static const double CRUSHING_TO_CRACKING = 250; /* the usual ratio of their energies */

typedef struct {
    abut_elasticity elastic;
    double E, nu, fc, ft, length;
    double crack_decay, crush_decay; /* the equivalent stresses over which the strengths fall */
} concrete;

/* c, for a crack whose stress falls exponentially. Its strain is (pulled - stress) / (lambda + 2
 * mu). */
static abut_dual crack_compliance(const concrete *law, abut_dual pulled) {
    if (pulled.value <= law->ft) return abut_constant(0);
    const double fading =
        (1 - LEFT_OF_FT) * law->ft * exp((law->ft - pulled.value) / law->crack_decay);
    const abut_dual stress =
        abut_chain(LEFT_OF_FT * law->ft + fading, -fading / law->crack_decay, pulled);
    const double share = law->E / (law->elastic.lambda + 2 * law->elastic.mu);
    return abut_scaled(share, abut_shifted(-1, abut_over(pulled, stress)));
}

/* The stress in uniaxial compression: a line, a parabola up to fc, then a bell. */
static abut_dual crushing_curve(const concrete *law, abut_dual pressed) {
    const double rise = (1 - ELASTIC_LIMIT) * law->fc, past = pressed.value - law->fc - rise;
    if (past <= -2 * rise) return pressed;
    if (past <= 0)
        return abut_chain(law->fc - past * past / (4 * rise), -past / (2 * rise), pressed);
    const double x = past / law->crush_decay, fading = (1 - LEFT_OF_FC) * law->fc * exp(-x * x);
    return abut_chain(LEFT_OF_FC * law->fc + fading, -2 * x * fading / law->crush_decay, pressed);
}

/* Rankine's criterion, on the stress of uncracked concrete. */
static abut_dual tension_of(const concrete *law, const abut_dual strain[3], abut_dual swell) {
    const abut_elasticity e = law->elastic;
    const abut_dual greatest = abut_mix(e.lambda, swell, 2 * e.mu, strain[0]);
    const abut_dual least = abut_mix(e.lambda, swell, 2 * e.mu, strain[2]);
    if (least.value >= 0) return greatest;
    if (least.value <= -law->fc) return abut_scaled(1 / (1 - WEAKENING), greatest);
    return abut_over(greatest, abut_shifted(1, abut_scaled(WEAKENING / law->fc, least)));
}

/* Lubliner's, on the stresses that press. */
static abut_dual compression_of(const abut_dual stress[3]) {
    abut_dual pressing[3], sum = {0}, squares = {0};
    for (int32_t i = 0; i < 3; i++) pressing[i] = abut_scaled(stress[i].value < 0, stress[i]);
    for (int32_t i = 0; i < 3; i++) {
        const abut_dual apart = abut_mix(1, pressing[i], -1, pressing[(i + 1) % 3]);
        squares = abut_mix(1, squares, 0.5, abut_times(apart, apart));
        sum = abut_mix(1, sum, 1, pressing[i]);
    }
    if (squares.value == 0) return squares;
    const abut_dual mises = abut_chain(sqrt(squares.value), 0.5 / sqrt(squares.value), squares);
    const abut_dual confinement = abut_mix(ALPHA, sum, GAMMA, pressing[0]);
    return abut_mix(1 / (1 - ALPHA), mises, 1 / (1 - ALPHA), confinement);
}

/* Stress i changes sign where strain i is what Poisson's ratio makes of the other two stresses.
 * There, those of greater strain pull, and those of less press. */
static bool pulls(double nu, const double strain[3], int32_t i, double open, double closed) {
    double others = 0;
    for (int32_t j = 0; j < 3; j++) others += (j < i ? open : closed) * (strain[j] - strain[i]);
    return strain[i] + nu * others > 0;
}

/* Solves E strain = (1 + nu + c) stress - nu trace, where c counts only if the stress pulls. */
static void cracked_stress(const concrete *law, const abut_dual strain[3], abut_dual c,
                           abut_dual stress[3]) {
    const abut_dual closed = abut_constant(1 / (1 + law->nu));
    const abut_dual open = abut_over(abut_constant(1), abut_shifted(1 + law->nu, c));
    const double e[3] = {strain[0].value, strain[1].value, strain[2].value};
    abut_dual share[3], loaded = {0}, spread = abut_constant(1);
    for (int32_t i = 0; i < 3; i++) {
        share[i] = pulls(law->nu, e, i, open.value, closed.value) ? open : closed;
        loaded = abut_mix(1, loaded, law->E, abut_times(share[i], strain[i]));
        spread = abut_mix(1, spread, -law->nu, share[i]);
    }
    const abut_dual trace = abut_over(loaded, spread);
    for (int32_t i = 0; i < 3; i++)
        stress[i] = abut_times(share[i], abut_mix(law->E, strain[i], law->nu, trace));
}

/* The greater of an equivalent stress and the one remembered, which it then becomes. */
static abut_dual raised(abut_dual equivalent, double limit, double *greatest, bool *yielding) {
    if (equivalent.value <= abut_max(limit, *greatest) * (1 + 1e-12))
        return abut_constant(*greatest);
    *greatest = equivalent.value;
    *yielding = true;
    return equivalent;
}

static void crack(const concrete *law, const abut_principal *elastic, abut_point *point,
                  abut_dual stress[3]) {
    abut_dual strain[3] = {0}, swell = {0};
    for (int32_t i = 0; i < 3; i++) {
        strain[i].value = elastic->value[i];
        strain[i].by[i] = 1;
        swell = abut_mix(1, swell, 1, strain[i]);
    }
    const abut_dual pulled =
        raised(tension_of(law, strain, swell), law->ft, point->memory + PULLED, &point->yielding);
    const abut_dual c = crack_compliance(law, pulled);
    point->memory[CRACKING] = c.value / (1 + c.value);
    cracked_stress(law, strain, c, stress);
    const double width = law->length * c.value * stress[0].value / law->E;
    point->memory[WIDTH] = abut_max(point->memory[WIDTH], width);
}

/* The plastic strain is the elastic strain of the stress that is shed. */
static void shed_stress(const concrete *law, const abut_principal *elastic, abut_dual kept,
                        abut_dual stress[3], double *memory) {
    double shed[3], flow[3];
    for (int32_t i = 0; i < 3; i++) {
        shed[i] = (1 - kept.value) * abut_min(stress[i].value, 0);
        if (stress[i].value < 0) stress[i] = abut_times(kept, stress[i]);
    }
    for (int32_t i = 0; i < 3; i++)
        flow[i] = ((1 + law->nu) * shed[i] - law->nu * (shed[0] + shed[1] + shed[2])) / law->E;
    abut_add_principal(elastic, flow, 2, memory + PLASTIC);
}

static void crush(const concrete *law, const abut_principal *elastic, abut_point *point,
                  abut_dual stress[3]) {
    double *memory = point->memory;
    bool flows = false;
    const abut_dual trial = compression_of(stress);
    const abut_dual pressed = raised(abut_shifted(law->E * memory[EQUIVALENT], trial),
                                     ELASTIC_LIMIT * law->fc, memory + PRESSED, &flows);
    if (pressed.value == 0) return;
    const abut_dual nominal = crushing_curve(law, pressed);
    const abut_dual effective = abut_mix(1 - PLASTIC_SHARE, pressed, PLASTIC_SHARE, nominal);
    const abut_dual intact = abut_over(nominal, effective);
    if (flows) shed_stress(law, elastic, abut_over(effective, trial), stress, memory);
    for (int32_t i = 0; i < 3; i++) stress[i] = abut_times(intact, stress[i]);
    memory[EQUIVALENT] = (pressed.value - effective.value) / law->E;
    memory[CRUSHING] = 1 - intact.value;
    point->yielding |= flows;
}

/* Whether every principal value of sign * stress is under the bound, by Sylvester's minors. */
static bool is_under(const double *stress, double sign, double bound) {
    const double a = bound - sign * stress[0], b = bound - sign * stress[1],
                 c = bound - sign * stress[2];
    const double xy = stress[3], yz = stress[4], zx = stress[5], minor = a * b - xy * xy;
    return a > 0 && minor > 0 &&
           c * minor - 2 * sign * xy * yz * zx - a * yz * yz - b * zx * zx > 0;
}

/* Principal stresses under this, and over minus the elastic limit, harm nothing. */
static double safe_tension(const concrete *law) {
    return (1 - WEAKENING * ELASTIC_LIMIT) * law->ft;
}

static bool is_new(const double *memory) { return memory[PULLED] == 0 && memory[PRESSED] == 0; }

static void respond_inelastically(const concrete *law, abut_point *point, bool with_tangent) {
    double strain[ABUT_STRAINS], *memory = point->memory;
    for (int32_t c = 0; c < ABUT_STRAINS; c++) strain[c] = point->strain[c] - memory[PLASTIC + c];
    const abut_principal elastic = abut_principal_strains(strain);
    abut_dual stress[3];
    crack(law, &elastic, point, stress);
    crush(law, &elastic, point, stress);
    memory[DAMAGE] = 1 - (1 - memory[CRACKING]) * (1 - memory[CRUSHING]);
    abut_fill(ABUT_STRAINS, 0, point->stress);
    abut_add_principal(&elastic,
                       (const double[]){stress[0].value, stress[1].value, stress[2].value}, 1,
                       point->stress);
    if (with_tangent) abut_principal_tangent(&elastic, stress, point->tangent);
}

/* Compiled as one function, from which the derivatives drop out. */
__attribute__((flatten)) static void find_stress(const concrete *law, abut_point *point) {
    respond_inelastically(law, point, false);
}

static double stored_at(const double *strain, const double *memory) {
    const double *stress = memory + STRESS;
    return (abut_dot(ABUT_STRAINS, stress, strain) -
            abut_dot(ABUT_STRAINS, stress, memory + PLASTIC)) /
           2;
}

/* The work of the step, by the trapezoidal rule, that is not stored. */
static double loss_of(const abut_point *point) {
    double work = 0;
    for (int32_t c = 0; c < ABUT_STRAINS; c++)
        work += (point->remembered[STRESS + c] + point->stress[c]) / 2 *
                (point->strain[c] - point->before[c]);
    return abut_max(0, work - point->stored + stored_at(point->before, point->remembered));
}

static ABUT_INLINE void respond(const void *constants, abut_point *point) {
    const concrete *law = constants;
    abut_hooke(law->elastic, point->strain, point->stress);
    const bool elastic = is_new(point->memory) && is_under(point->stress, 1, safe_tension(law)) &&
                         is_under(point->stress, -1, ELASTIC_LIMIT * law->fc);
    if (elastic && point->tangent) abut_hooke_tangent(law->elastic, point->tangent);
    if (!elastic && point->tangent) respond_inelastically(law, point, true);
    if (!elastic && !point->tangent) find_stress(law, point);
    abut_copy(ABUT_STRAINS, point->stress, point->memory + STRESS);
    point->stored = stored_at(point->strain, point->memory);
    if (point->yielding) point->lost = loss_of(point);
}

static void evaluate(const abut_law *law, abut_links *links, abut_error *err) {
    (void)err;
    abut_each_point(law, links, MEMORY, respond);
}

/* A strain of unit length moves no principal stress by more than sqrt(3) lambda + 2 mu. */
static double clearance(const void *constants, const abut_link *link) {
    const concrete *law = constants;
    if (!is_new(link->remembered)) return 0;
    const abut_elasticity e = law->elastic;
    const abut_principal strain = abut_principal_strains(link->deformation);
    const double swell = e.lambda * (strain.value[0] + strain.value[1] + strain.value[2]);
    const double to_crack = safe_tension(law) - swell - 2 * e.mu * strain.value[0];
    const double to_crush = ELASTIC_LIMIT * law->fc + swell + 2 * e.mu * strain.value[2];
    return abut_max(0, abut_min(to_crack, to_crush)) / (sqrt(3) * e.lambda + 2 * e.mu);
}

/* A band that is too wide stores more at its peak than its crack can take, and would snap back. */
static void prepare(const double *given, void *constants, abut_error *err) {
    const double E = given[0], nu = given[1], fc = given[2], ft = given[3];
    const double cracking = given[4], length = given[5];
    const double crushing = given[6] > 0 ? given[6] : CRUSHING_TO_CRACKING * cracking;
    const abut_elasticity e = abut_elasticity_of(E, nu, err);
    const double confined = e.lambda + 2 * e.mu;
    const double longest = confined * cracking / (ft * ft * (confined / E - 0.5));
    (void)abut_require(ft < fc, err, "ft must be under fc, but they are %g and %g", ft, fc);
    (void)abut_require(
        length < longest, err,
        "a length of %g is too large for fracture_energy = %g, which needs one under %.3g", length,
        cracking, longest);
    *(concrete *)constants =
        (concrete){e,
                   E,
                   nu,
                   fc,
                   ft,
                   length,
                   .crack_decay = confined * cracking / (length * ft) - ft / 2,
                   .crush_decay = 2 * E * crushing / (sqrt(ABUT_PI) * length * fc)};
}

static const abut_law_kind concrete_law = {
    .name = "concrete",
    .components = ABUT_STRAINS,
    .memory = MEMORY,
    .parameters = {{"E", ABUT_POSITIVE},
                   {"nu", ABUT_NOT_NEGATIVE},
                   {"fc", ABUT_POSITIVE},
                   {"ft", ABUT_POSITIVE},
                   {"fracture_energy", ABUT_POSITIVE},
                   {"length", ABUT_POSITIVE},
                   {"crushing_energy", ABUT_NOT_NEGATIVE, true}},
    .constants_size = sizeof(concrete),
    .prepare = prepare,
    .evaluate = evaluate,
    .clearance = clearance,
    .bounds = abut_elastic_bounds,
    .gauge = "damage",
    .gauged = DAMAGE,
};

ABUT_REGISTER(abut_laws, concrete_law);
