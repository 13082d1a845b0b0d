#include "solve/qsma.h"

#include "matrix/product.h"
#include "model/training.h"
#include "solve/newton/follow.h"
#include "solve/statics.h"
#include "solve/statics/relief.h"

/* A spring of this share of omega^2 M holds a structure whose joints have let go.
 * It is left out of the load that is reported. */
static const double TETHER = 1e-8;

typedef struct {
    abut_qsma_options options;
    abut_dynamics *dyn;
    abut_newton *newton;
    const abut_matrix *viscous; /* C, and the links' damping at rest */
    const abut_relief *relief;
    const double *mode; /* the shape, moved rigidly to where the relief holds the structure */
    abut_moment *now, *next;

    double *trend;             /* du/dq over the last step */
    double *base, base_q;      /* u and q where it began */
    double *span;              /* u from one turning point to the other */
    const abut_model *trained; /* as it was given, before the relief held it */
} analysis;

static double modal_load(const analysis *a) { return -abut_dot(a->dyn->n, a->mode, a->now->net); }

/* The links' own account, since the area of the loop would cancel at a low amplitude. */
static double lost_so_far(const analysis *a) {
    double lost = 0;
    for (int32_t s = 0; s < a->dyn->model->set_count; s++) lost += a->now->totals[s].lost;
    return lost;
}

static double amplitude_of(const analysis *a, const double *u) {
    return abut_dot(a->dyn->n, a->newton->control, u);
}

/* The guess follows the last step that was taken. */
static void aim(void *context, double q, const abut_moment *now, abut_moment *next) {
    analysis *a = context;
    const int32_t n = a->dyn->n;
    const double reached = amplitude_of(a, now->u);
    for (int32_t i = 0; reached != a->base_q && i < n; i++)
        a->trend[i] = (now->u[i] - a->base[i]) / (reached - a->base_q);
    abut_copy(n, now->u, a->base);
    a->base_q = reached;
    abut_copy(n, now->u, next->u);
    abut_axpy(n, q - reached, a->trend, next->u);
    abut_axpy(n, q - amplitude_of(a, next->u), a->mode, next->u);
    for (int32_t i = 0; i < n; i++) next->a[i] = a->newton->acceleration * next->u[i];
    abut_fill(n, 0, a->newton->constant);
}

static void travel(analysis *a, double from, double to, abut_error *err) {
    const abut_path path = {
        from, to, fabs(to - from) / a->options.steps, aim, a, "q = ", "", "Try more `steps`"};
    abut_follow(a->newton, path, &a->now, &a->next, err);
}

/* Half a cycle: the modal load as it passes q = 0 and where it turns, and its loss. */
typedef struct {
    double passing, turning, loss;
} half_cycle;

/* From rest or a turning point, where the joints stick, so that the mode is the best guess. */
static half_cycle swing(analysis *a, double from, double to, abut_error *err) {
    const double lost = lost_so_far(a);
    abut_copy(a->dyn->n, a->mode, a->trend);
    a->base_q = amplitude_of(a, a->now->u);
    travel(a, from, 0, err);
    const double passing = modal_load(a);
    travel(a, 0, to, err);
    abut_axpy(a->dyn->n, copysign(1, to), a->now->u, a->span);
    return (half_cycle){passing, modal_load(a), lost_so_far(a) - lost};
}

/* First loading, and then the cycles, of which the last fills `halves`. By Masing's rules half a
 * cycle loses twice what first loading does. */
static void load_from_rest(analysis a, double q, half_cycle *halves, abut_error *err) {
    ABUT_LOCAL abut_moment *rest = abut_moment_new(a.dyn, err);
    ABUT_LOCAL abut_moment *start = abut_moment_new(a.dyn, err);
    if (!abut_ok(err)) return;
    abut_forces(a.dyn, rest, start, false, err);
    a.now = start;
    a.next = rest;
    halves[0] = swing(&a, 0, q, err);
    halves[0].loss *= 2;
    for (int32_t cycle = 0; cycle < a.options.cycles && abut_ok(err); cycle++) {
        abut_fill(a.dyn->n, 0, a.span);
        halves[1] = swing(&a, q, -q, err);
        halves[0] = swing(&a, -q, q, err);
    }
}

/* The period is the sum of two half periods, each from a secant from the loop's centre. */
static double frequency(double one, double other) { return 2 / (1 / sqrt(one) + 1 / sqrt(other)); }

/* The viscous damping is that of the shape that the structure takes. */
static void measure(analysis a, double amplitude, double *figures, abut_error *err) {
    half_cycle halves[2] = {0};
    abut_fill(a.dyn->n, 0, a.span);
    load_from_rest(a, amplitude, halves, err);
    if (a.options.cycles == 0) load_from_rest(a, -amplitude, halves + 1, err);
    const double centre = (halves[0].passing + halves[1].passing) / 2;
    const double forth = (halves[0].turning - centre) / amplitude,
                 back = (centre - halves[1].turning) / amplitude;
    const double secant = (forth + back) / 2, omega = frequency(forth, back),
                 squared = amplitude * amplitude;
    const double loss = halves[0].loss + halves[1].loss;
    abut_recentre(a.relief, a.span);
    const double viscosity = abut_quadratic(a.viscous, a.span, a.trend) / (4 * squared);
    figures[ABUT_QSMA_OMEGA] = omega;
    figures[ABUT_QSMA_LOSS] = loss;
    ABUT_LOCAL abut_matrix *span = abut_vector(a.dyn->n, a.span, err);
    figures[ABUT_QSMA_TRAINED] = abut_share_of_training(a.trained, span, err) / 2;
    figures[ABUT_QSMA_DAMPING] = loss / (2 * ABUT_PI * secant * squared) + viscosity / (2 * omega);
    (void)abut_require(abut_first_not_finite(ABUT_QSMA_FIGURES, figures) < 0, err,
                       "the mode has no stiffness, or the amplitude is out of range");
    abut_explain(err, "at amplitude %g", amplitude);
}

/* omega^2, unless it is lost in the rounding of K, as a rigid motion's is. */
static double stiffness_at_rest(const abut_model *model, const double *shape, double *scratch,
                                abut_error *err) {
    ABUT_LOCAL abut_matrix *K = abut_tangent(model, NULL, err);
    if (!abut_ok(err)) return 0;
    double gross = 0;
    for (int32_t i = 0; i < K->rows; i++) gross += fabs(abut_get(K, i, i)) * shape[i] * shape[i];
    const double stiffness = abut_quadratic(K, shape, scratch);
    (void)abut_require(stiffness > 1e-14 * gross, err, "the mode is a rigid motion");
    return stiffness;
}

/* Such a law's loss shows only once a loop has closed. */
static bool needs_a_cycle(const abut_model *model) {
    for (int32_t s = 0; s < model->set_count; s++)
        if (model->sets[s].law->kind->loses_all_work) return true;
    return false;
}

abut_matrix *abut_qsma(const abut_model *model, abut_qsma_options options, abut_error *err) {
    const int32_t n = model->size, count = options.amplitudes->rows;
    (void)abut_require((1 + 4.0 * options.cycles) * options.steps <= 1e6, err,
                       "%d cycles of %d steps a quarter are over the limit of a million steps",
                       options.cycles, options.steps);
    if (options.cycles == 0 && needs_a_cycle(model)) options.cycles = 1;
    ABUT_LOCAL abut_matrix *load = abut_multiply(model->M, options.shape, err);
    ABUT_LOCAL abut_relief *relief = abut_relief_new(model, err);
    ABUT_LOCAL abut_dynamics *dyn = abut_dynamics_new(relief ? relief->held : model, 0, NULL, err);
    ABUT_LOCAL abut_newton *newton = abut_newton_new(dyn, err);
    ABUT_LOCAL abut_matrix *dampers = abut_link_tangent(model, NULL, ABUT_VELOCITY, err);
    ABUT_LOCAL abut_matrix *viscous = abut_add(1, model->C, 1, dampers, err);
    ABUT_LOCAL abut_matrix *figures = abut_dense(ABUT_QSMA_FIGURES, count, err);
    ABUT_LOCAL double *work = abut_array(4 * (int64_t)n, sizeof *work, err);
    if (!viscous || !work) return NULL;
    newton->control = load->values;
    newton->tolerance = 1e-14;
    newton->inertia = 1;
    newton->acceleration = TETHER * stiffness_at_rest(model, options.shape->values, work, err);
    double *mode = work + 3 * (int64_t)n;
    abut_copy(n, options.shape->values, mode);
    abut_pin(relief, mode);
    const analysis a = {options,
                        dyn,
                        newton,
                        viscous,
                        relief,
                        mode,
                        .trend = work,
                        .base = work + n,
                        .span = work + 2 * (int64_t)n,
                        .trained = model};
    for (int32_t i = 0; i < count && abut_ok(err); i++)
        measure(a, options.amplitudes->values[i], abut_column(figures, i), err);
    return abut_deliver(figures, err);
}
