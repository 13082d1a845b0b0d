/* Private: laws of stress and strain. A link is a point of a solid, and its area is its volume.
 * Tensors are xx, yy, zz, xy, yz and zx; a shear strain is the change of angle. */
#ifndef ABUT_LAW_KIT_MATERIAL_H
#define ABUT_LAW_KIT_MATERIAL_H

#include "base/numbers.h"
#include "base/registry.h"
#include "law/law.h"

enum { ABUT_STRAINS = 6 };

/* The first member of a material's constants. */
typedef struct {
    double lambda, mu;
} abut_elasticity;

/* One point as its material sees it. `memory` starts as a copy of `remembered`. */
typedef struct {
    const double *strain, *before, *remembered;
    double *memory, *stress;
    double (*tangent)[ABUT_STRAINS]; /* NULL if not wanted */
    double stored, lost;             /* per volume */
    bool yielding;
} abut_point;

static inline abut_elasticity abut_elasticity_of(double E, double nu, abut_error *err) {
    (void)abut_require(nu > -1 && nu < 0.5, err, "nu must lie between -1 and 0.5, not %g", nu);
    return (abut_elasticity){E * nu / ((1 + nu) * (1 - 2 * nu)), E / (2 + 2 * nu)};
}

static ABUT_INLINE void abut_hooke(abut_elasticity e, const double *strain, double *stress) {
    const double swell = e.lambda * (strain[0] + strain[1] + strain[2]);
    for (int32_t i = 0; i < 3; i++) {
        stress[i] = swell + 2 * e.mu * strain[i];
        stress[3 + i] = e.mu * strain[3 + i];
    }
}

static ABUT_INLINE void abut_hooke_tangent(abut_elasticity e, double (*tangent)[ABUT_STRAINS]) {
    memset(tangent, 0, ABUT_STRAINS * sizeof *tangent);
    for (int32_t i = 0; i < 3; i++) {
        abut_fill(3, e.lambda, tangent[i]);
        tangent[i][i] += 2 * e.mu;
        tangent[3 + i][3 + i] = e.mu;
    }
}

/* Turns link i's tangent per volume into its own. */
static ABUT_INLINE void abut_weigh_tangent(abut_links *links, int64_t i) {
    enum { SIZE = ABUT_STRAINS * ABUT_STRAINS };
    const double volume = links->area ? links->area[i] : 1;
    for (int64_t k = i * SIZE; k < (i + 1) * SIZE; k++) links->stiffness[k] *= volume;
    abut_fill(SIZE, 0, links->damping + i * SIZE);
}

static ABUT_INLINE void *abut_tangent_of_point(const abut_links *links, int64_t i) {
    return links->stiffness ? links->stiffness + i * ABUT_STRAINS * ABUT_STRAINS : NULL;
}

/* A material's `evaluate`, from its response at one point. */
static ABUT_INLINE void abut_each_point(const abut_law *law, abut_links *links, int32_t memory,
                                        void (*respond)(const void *, abut_point *)) {
    abut_link_totals totals = {.closed = links->count};
    for (int64_t i = 0; i < links->count; i++) {
        const double volume = links->area ? links->area[i] : 1;
        abut_point point = {.strain = links->deformation + i * ABUT_STRAINS,
                            .before = links->before + i * ABUT_STRAINS,
                            .remembered = links->remembered + i * memory,
                            .memory = links->memory + i * memory,
                            .stress = links->force + i * ABUT_STRAINS,
                            .tangent = abut_tangent_of_point(links, i)};
        abut_copy(memory, point.remembered, point.memory);
        respond(law->constants + (size_t)i * law->stride, &point);
        for (int32_t c = 0; c < ABUT_STRAINS; c++) point.stress[c] *= volume;
        if (point.tangent) abut_weigh_tangent(links, i);
        totals.stored += volume * point.stored;
        totals.lost += volume * point.lost;
        totals.slipping += point.yielding;
        totals.closed_area += volume;
    }
    links->totals = totals;
}

/* A material's `bounds`: it is never stiffer than when new. */
static inline void abut_elastic_bounds(const abut_law *law, abut_links *links) {
    for (int64_t i = 0; i < links->count; i++) {
        const void *constants = law->constants + (size_t)i * law->stride;
        abut_hooke_tangent(*(const abut_elasticity *)constants, abut_tangent_of_point(links, i));
        abut_weigh_tangent(links, i);
    }
}

#endif
