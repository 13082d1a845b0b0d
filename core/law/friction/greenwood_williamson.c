/* Rough contact, per unit of area. Spherical summits of Gaussian heights are each pressed as Hertz
 * says (Greenwood and Williamson 1966). At an overlap d of the highest, which stands `cutoff`
 * deviations above their mean, and with h = cutoff - d / sigma,
 *
 *     p = 4/3 density E* radius^1/2 sigma^3/2  integral from h to cutoff of (z - h)^3/2 phi(z) dz.
 *
 * Summits with Mindlin's tangential compliance and partial slip act, along any history, as a bed of
 * springs on Coulomb sliders that has the same p(d), each spring (2 - 2 nu) / (2 - nu) times as
 * stiff across as along (Popov and Hess 2014). Here that bed is cut into layers of
 * equal height, each a TD3 link, so that p is exact where a layer begins and linear between. */
#include "base/quadrature.h"
#include "law/kit/each.h"

enum { LAYERS = 48, WIDTH = 3, LAYER_MEMORY = 2, MEMORY = LAYERS * LAYER_MEMORY };

typedef struct {
    double pitch, ratio;      /* from one layer to the next; of the stiffnesses across and along */
    double stiffness[LAYERS]; /* that each adds */
    const abut_law_kind *td3;
    double td3_constants[3]; /* for a unit normal stiffness */
} bed;

static int32_t layers_within(const bed *law, double gap) {
    return gap < 0 ? (int32_t)abut_min(floor(-gap / law->pitch) + 1, LAYERS) : 0;
}

static abut_law layer_law(const bed *law) {
    return (abut_law){law->td3, .constants = (const char *)law->td3_constants};
}

/* Layer j's own deformation. */
static void lift(const bed *law, int32_t j, const double *deformation, double *own) {
    abut_copy(WIDTH, deformation, own);
    own[0] += j * law->pitch;
}

/* Only the layers that touch, or did, are evaluated. */
static ABUT_INLINE void respond_in(const bed *law, abut_link *link, bool tangents) {
    const int32_t count = layers_within(law, abut_min(link->deformation[0], link->before[0]));
    double now[LAYERS][WIDTH], before[LAYERS][WIDTH], rate[LAYERS][WIDTH], force[LAYERS][WIDTH];
    double stiffness[LAYERS][WIDTH][WIDTH], damping[LAYERS][WIDTH][WIDTH];
    abut_fill(MEMORY, 0, link->memory);
    if (abut_opens(link) && count == 0) return;
    for (int32_t j = 0; j < count; j++) {
        lift(law, j, link->deformation, now[j]);
        lift(law, j, link->before, before[j]);
        abut_copy(WIDTH, link->rate, rate[j]);
    }
    abut_links layers = {count,
                         law->stiffness,
                         *now,
                         *rate,
                         *before,
                         link->remembered,
                         *force,
                         link->memory,
                         tangents ? **stiffness : NULL,
                         tangents ? **damping : NULL,
                         .dt = link->curved,
                         .smooth = link->curved > 0};
    abut_error none = {.status = ABUT_OK};
    const abut_law td3 = layer_law(law);
    law->td3->evaluate(&td3, &layers, &none);
    for (int32_t j = 0; j < count; j++) {
        abut_axpy(WIDTH, 1, force[j], link->force);
        for (int32_t c = 0; tangents && c < WIDTH; c++)
            abut_axpy(WIDTH, 1, stiffness[j][c], link->stiffness[c]);
    }
    link->stored = layers.totals.stored;
    link->lost = layers.totals.lost;
    link->slipping = !link->open && layers.totals.slipping == layers.totals.closed;
}

static ABUT_INLINE void respond(const void *law, abut_link *link) { respond_in(law, link, true); }

static ABUT_INLINE void respond_plainly(const void *law, abut_link *link) {
    respond_in(law, link, false);
}

static void evaluate(const abut_law *law, abut_links *links, abut_error *err) {
    (void)err;
    if (links->stiffness)
        abut_link_loop(law, links, WIDTH, MEMORY, respond, true);
    else
        abut_link_loop(law, links, WIDTH, MEMORY, respond_plainly, false);
}

enum { CHANGES_AT_ONCE = 64 };

/* Adds layer j's part to some of the changes, from `first` on. */
static void vary_layer(const bed *law, const abut_links *layer, int64_t j, abut_links *changes,
                       int64_t first, abut_error *err) {
    double remembered[CHANGES_AT_ONCE][LAYER_MEMORY], memory[CHANGES_AT_ONCE][LAYER_MEMORY];
    double force[CHANGES_AT_ONCE][WIDTH];
    abut_links some = {abut_fewer(CHANGES_AT_ONCE, changes->count - (int32_t)first),
                       NULL,
                       changes->deformation + first * WIDTH,
                       changes->rate + first * WIDTH,
                       changes->before + first * WIDTH,
                       *remembered,
                       *force,
                       *memory};
    const int64_t slot = first * MEMORY + j * LAYER_MEMORY;
    for (int64_t k = 0; k < some.count; k++)
        abut_copy(LAYER_MEMORY, changes->remembered + slot + k * MEMORY, remembered[k]);
    const abut_law td3 = layer_law(law);
    law->td3->vary(&td3, layer, 0, &some, err);
    for (int64_t k = 0; k < some.count; k++) {
        abut_copy(LAYER_MEMORY, memory[k], changes->memory + slot + k * MEMORY);
        abut_axpy(WIDTH, 1, force[k], changes->force + (first + k) * WIDTH);
    }
}

static void vary(const abut_law *rough, const abut_links *links, int32_t i, abut_links *changes,
                 abut_error *err) {
    const bed *law = (const bed *)(rough->constants + (size_t)i * rough->stride);
    const abut_link link = abut_link_at(links, i, WIDTH, MEMORY);
    abut_fill((int64_t)changes->count * WIDTH, 0, changes->force);
    abut_fill((int64_t)changes->count * MEMORY, 0, changes->memory);
    for (int32_t j = 0; j < layers_within(law, link.deformation[0]); j++) {
        double now[WIDTH], before[WIDTH], force[WIDTH], memory[LAYER_MEMORY];
        const double area = law->stiffness[j] * (links->area ? links->area[i] : 1);
        lift(law, j, link.deformation, now);
        lift(law, j, link.before, before);
        const abut_links layer = {1,
                                  &area,
                                  now,
                                  link.rate,
                                  before,
                                  link.remembered + j * LAYER_MEMORY,
                                  force,
                                  memory,
                                  .dt = links->dt,
                                  .smooth = links->smooth};
        for (int32_t first = 0; first < changes->count; first += CHANGES_AT_ONCE)
            vary_layer(law, &layer, j, changes, first, err);
    }
}

/* With every layer closed and stuck: a step may close any number of them. */
static void stiffest(const void *constants, abut_link *link) {
    const bed *law = constants;
    for (int32_t j = 0; j < LAYERS; j++) link->stiffness[0][0] += law->stiffness[j];
    link->stiffness[1][1] = link->stiffness[2][2] = law->ratio * link->stiffness[0][0];
}

typedef struct {
    double overlap, cutoff; /* in deviations */
} pressing;

/* With z - h = overlap t^2, which makes it smooth. */
static double summit_forces(double t, void *context) {
    const pressing *p = context;
    const double z = p->cutoff - p->overlap * (1 - t * t);
    return 2 * pow(p->overlap, 2.5) * pow(t, 4) * exp(-z * z / 2) / sqrt(2 * ABUT_PI);
}

static void lend_td3(bed *law, double mu, abut_error *err) {
    law->td3 = abut_law_kind_named("td3");
    ABUT_LOCAL abut_matrix *given = abut_vector(3, (const double[]){1, law->ratio, mu}, err);
    ABUT_LOCAL abut_law *unit = given ? abut_law_new(law->td3, given, err) : NULL;
    if (unit && abut_require(law->td3->constants_size == sizeof law->td3_constants &&
                                 law->td3->memory == LAYER_MEMORY,
                             err, "td3 does not fit a layer"))
        memcpy(law->td3_constants, unit->constants, sizeof law->td3_constants);
}

/* The layers reach one deviation below the summits' mean, far beyond where the theory holds. */
static void prepare(const double *given, void *constants, abut_error *err) {
    const double E = given[0], nu = given[1], density = given[2], radius = given[3],
                 sigma = given[4], cutoff = given[6], step = (cutoff + 1) / LAYERS;
    if (!abut_require(nu <= 0.5, err, "nu is at most 0.5, not %g", nu) ||
        !abut_require(cutoff <= 8, err, "cutoff is at most 8 deviations, not %g", cutoff))
        return;
    const double modulus = E / (2 - 2 * nu * nu);
    const double scale = 4.0 / 3 * density * modulus * sqrt(radius * sigma) * sigma;
    bed *law = constants;
    *law = (bed){step * sigma, (2 - 2 * nu) / (2 - nu)};
    double pressure = 0, slope = 0;
    for (int32_t j = 0; j < LAYERS; j++) {
        pressing at = {(j + 1) * step, cutoff};
        const double next = scale * abut_integrate(summit_forces, &at, 1e-10);
        law->stiffness[j] = (next - pressure) / law->pitch - slope;
        slope += law->stiffness[j];
        pressure = next;
    }
    lend_td3(law, given[5], err);
}

static const abut_law_kind greenwood_williamson_law = {
    .name = "greenwood_williamson",
    .components = WIDTH,
    .memory = MEMORY,
    .contact = true,
    .parameters = {{"E", ABUT_POSITIVE},
                   {"nu", ABUT_NOT_NEGATIVE},
                   {"density", ABUT_POSITIVE},
                   {"radius", ABUT_POSITIVE},
                   {"sigma", ABUT_POSITIVE},
                   {"mu", ABUT_NOT_NEGATIVE},
                   {"cutoff", ABUT_POSITIVE, true, 4}},
    .constants_size = sizeof(bed),
    .prepare = prepare,
    .evaluate = evaluate,
    .stiffest = stiffest,
    .vary = vary,
};

ABUT_REGISTER(abut_laws, greenwood_williamson_law);
