/* Derivatives of a law that gives none. */
#include "law/kit/differences.h"

#include "base/numbers.h"
#include "law/kit/one.h"

/* Noise in the differences would send a symmetric tangent to LU, and keep it from the modes. */
static void restore_symmetry(int32_t width, double *tangent) {
    for (int32_t i = 0; i < width; i++)
        for (int32_t j = 0; j < i; j++) {
            double *lower = tangent + i * width + j, *upper = tangent + j * width + i;
            const double size = sqrt(fabs(tangent[i * width + i] * tangent[j * width + j]));
            if (fabs(*lower - *upper) < 1e-5 * size) *lower = *upper = (*lower + *upper) / 2;
        }
}

/* Differences are taken onwards along the step, so as to stay on the branch that it is on. */
void abut_difference_tangents(const abut_links *one, int32_t width, abut_force_at *force_at,
                              void *context) {
    double d[width], rate[width], force[width], travel[width];
    for (int32_t j = 0; j < width; j++) travel[j] = one->deformation[j] - one->before[j];
    abut_copy(width, one->deformation, d);
    abut_copy(width, one->rate, rate);
    const double nudge = 1e-7 * (abut_largest(width, d) + abut_largest(width, travel)) + 1e-13;
    const double push = 1e-7 * abut_largest(width, rate) + 1e-10;
    for (int32_t j = 0; j < width; j++) {
        const double move = copysign(nudge, travel[j] != 0 ? travel[j] : -d[j]);
        d[j] += move;
        force_at(context, d, one->rate, force);
        for (int32_t i = 0; i < width; i++)
            one->stiffness[i * width + j] = (force[i] - one->force[i]) / move;
        d[j] = one->deformation[j];

        const double speed = copysign(push, rate[j]);
        rate[j] += speed;
        force_at(context, one->deformation, rate, force);
        for (int32_t i = 0; i < width; i++)
            one->damping[i * width + j] = (force[i] - one->force[i]) / speed;
        rate[j] = one->rate[j];
    }
    restore_symmetry(width, one->stiffness);
    restore_symmetry(width, one->damping);
}

static double share_of(double change, double size) { return size > 0 ? change / size : 0; }

/* The multiple of a change that moves no input by more than a millionth of its size. A rate or an
 * entry of the memory may be passing through zero, so its size is also taken from the step. */
static double small_multiple(const abut_law_kind *kind, const abut_links *at,
                             const abut_links *change) {
    const int32_t width = kind->components;
    const double moved =
        abut_largest(width, change->deformation) + abut_largest(width, change->before);
    const double sped = abut_largest(width, change->rate);
    const double recalled = abut_largest(kind->memory, change->remembered);
    const double reach = abut_largest(width, at->deformation) + abut_largest(width, at->before);
    double share = share_of(moved, reach) +
                   share_of(sped, abut_largest(width, at->rate) + 1e-3 * share_of(reach, at->dt));
    const double fallback =
        abut_largest(kind->memory, at->remembered) + abut_largest(width, at->force);
    for (int32_t k = 0; k < kind->memory; k++) {
        const double size = fabs(at->remembered[k]) + fabs(at->memory[k]);
        share += share_of(fabs(change->remembered[k]), size > 1e-12 * fallback ? size : fallback);
    }
    if (share > 0) return 1e-6 / share;
    return moved + sped + recalled > 0 ? 1e-12 / (moved + sped + recalled) : 1;
}

static const double *shifted(int32_t n, const double *x, double multiple, const double *change,
                             double *into) {
    for (int32_t k = 0; k < n; k++) into[k] = x[k] + multiple * change[k];
    return into;
}

/* Adds one side's share of a central difference to the change's force and memory. */
static void add_side(const abut_one_link *one, double multiple, const abut_links *change,
                     abut_error *err) {
    const int32_t width = one->law.kind->components, remembers = one->law.kind->memory;
    if (width < 1 || remembers < 0) __builtin_unreachable(); /* abut_law_new has checked */
    double d[width], rate[width], before[width], force[width];
    double remembered[remembers + 1], memory[remembers + 1];
    const abut_links *at = &one->links;
    abut_links side = {
        .count = 1,
        .area = at->area,
        .deformation = shifted(width, at->deformation, multiple, change->deformation, d),
        .rate = shifted(width, at->rate, multiple, change->rate, rate),
        .before = shifted(width, at->before, multiple, change->before, before),
        .remembered = shifted(remembers, at->remembered, multiple, change->remembered, remembered),
        .force = force,
        .memory = memory,
        .dt = at->dt};
    abut_law_evaluate(&one->law, &side, err);
    if (!abut_ok(err)) return;
    abut_axpy(width, 0.5 / multiple, force, change->force);
    abut_axpy(remembers, 0.5 / multiple, memory, change->memory);
}

static void vary_one(const abut_one_link *one, const abut_links *change, abut_error *err) {
    const double multiple = small_multiple(one->law.kind, &one->links, change);
    abut_fill(one->law.kind->components, 0, change->force);
    abut_fill(one->law.kind->memory, 0, change->memory);
    add_side(one, multiple, change, err);
    add_side(one, -multiple, change, err);
}

/* Where there are more changes than inputs, one difference for each input serves them all. */
static void vary_by_inputs(const abut_one_link *one, const abut_links *changes, abut_error *err) {
    const int64_t width = one->law.kind->components, remembers = one->law.kind->memory;
    ABUT_LOCAL double *inputs = abut_array(4 * width + 2 * remembers, sizeof *inputs, err);
    if (!inputs) return;
    double *force = inputs + 3 * width + remembers, *memory = force + width;
    const abut_links unit = {.deformation = inputs,
                             .rate = inputs + width,
                             .before = inputs + 2 * width,
                             .remembered = inputs + 3 * width,
                             .force = force,
                             .memory = memory};
    const double *given[] = {changes->deformation, changes->rate, changes->before,
                             changes->remembered};
    abut_fill(changes->count * width, 0, changes->force);
    abut_fill(changes->count * remembers, 0, changes->memory);
    for (int64_t k = 0; k < 3 * width + remembers; k++) {
        const int64_t group = k < 3 * width ? k / width : 3, stride = group < 3 ? width : remembers;
        inputs[k] = 1;
        vary_one(one, &unit, err);
        inputs[k] = 0;
        for (int64_t j = 0; j < changes->count; j++) {
            const double share = given[group][j * stride + k - group * width];
            abut_axpy(width, share, force, changes->force + j * width);
            abut_axpy(remembers, share, memory, changes->memory + j * remembers);
        }
    }
}

void abut_vary_by_differences(const abut_law *law, const abut_links *links, int32_t i,
                              abut_links *changes, abut_error *err) {
    const abut_one_link one = abut_link_of(law, links, i);
    if (changes->count > 3 * law->kind->components + law->kind->memory) {
        vary_by_inputs(&one, changes, err);
        return;
    }
    const abut_law alike = {.kind = law->kind, .constants = law->constants};
    for (int32_t j = 0; j < changes->count; j++) {
        const abut_links change = abut_link_of(&alike, changes, j).links;
        vary_one(&one, &change, err);
    }
}

void abut_law_vary(const abut_law *law, const abut_links *links, int32_t i, abut_links *changes,
                   abut_error *err) {
    if (abut_ok(err))
        (law->kind->vary ? law->kind->vary : abut_vary_by_differences)(law, links, i, changes, err);
}
