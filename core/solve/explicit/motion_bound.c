#include "solve/explicit/motion_bound.h"

#include "matrix/small/panel.h"

#include <cblas.h>

enum { AXES = 4, REST = AXES };

struct abut_motion_bound {
    const abut_dynamics *dyn;
    double *weights; /* the length of each DOF's row of the map, which gives all DOFs one unit */
    double *centre, *moved;
    double *strides; /* the first step from this centre, then those between the earlier centres */
    double *axes;    /* those, weighted and made orthonormal */
    double *shapes, *travel; /* the axes in the DOFs' own units, and B times that */
    double *
        gains[AXES + 1]; /* each link's most deformation for a unit along an axis, or of the rest */
    double extents[AXES + 1];
    double *reach;
};

static void measure_rest_gains(abut_motion_bound *self) {
    const abut_dynamics *dyn = self->dyn;
    const double *B = dyn->map->values;
    for (int64_t c = 0; c < dyn->map->cols; c++)
        for (int32_t i = 0; i < dyn->n; i++)
            self->weights[i] += B[c * dyn->n + i] * B[c * dyn->n + i];
    for (int32_t i = 0; i < dyn->n; i++) {
        self->weights[i] = sqrt(self->weights[i]);
        self->moved[i] = self->weights[i] > 0 ? 1 / self->weights[i] : 0;
    }
    for (int32_t s = 0, link = 0; s < dyn->model->set_count; s++)
        for (int32_t k = 0; k < dyn->model->sets[s].count; k++, link++) {
            double squared = 0;
            for (int32_t c = 0; c < dyn->model->sets[s].law->kind->components; c++, B += dyn->n)
                for (int32_t i = 0; i < dyn->n; i++) squared += pow(B[i] * self->moved[i], 2);
            self->gains[REST][link] = sqrt(squared);
        }
}

abut_motion_bound *abut_motion_bound_new(const abut_dynamics *dyn, abut_error *err) {
    ABUT_LOCAL abut_motion_bound *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    self->dyn = dyn;
    double **const vectors[] = {&self->weights, &self->centre, &self->moved};
    double **const bundles[] = {&self->strides, &self->axes, &self->shapes};
    for (int32_t k = 0; k < ABUT_COUNT(vectors); k++)
        *vectors[k] = abut_lanes_in(self, dyn->n, err);
    for (int32_t k = 0; k < ABUT_COUNT(bundles); k++)
        *bundles[k] = abut_lanes_in(self, (int64_t)AXES * dyn->n, err);
    for (int32_t k = 0; k <= REST; k++) self->gains[k] = abut_lanes_in(self, dyn->end.link, err);
    self->travel = abut_lanes_in(self, (int64_t)AXES * dyn->end.component, err);
    self->reach = abut_lanes_in(self, dyn->end.link, err);
    if (abut_ok(err)) measure_rest_gains(self);
    return abut_deliver(self, err);
}

/* Takes from x its parts along the first `count` axes, which go to `parts` with the length of what
 * is left. The bound holds for any axes, so rounding in their angles does no harm. */
static void split(const abut_motion_bound *self, int32_t count, double *x, double parts[AXES + 1]) {
    const int32_t n = self->dyn->n;
    for (int64_t k = 0; k < count; k++) {
        parts[k] = cblas_ddot(n, self->axes + k * n, 1, x, 1);
        cblas_daxpy(n, -parts[k], self->axes + k * n, 1, x, 1);
    }
    parts[REST] = sqrt(cblas_ddot(n, x, 1, x, 1));
}

static void choose_axes(const abut_motion_bound *self) {
    const int32_t n = self->dyn->n;
    for (int32_t k = 0; k < AXES; k++) {
        const int64_t first = (int64_t)k * n;
        double *axis = self->axes + first, parts[AXES + 1];
        for (int32_t i = 0; i < n; i++) axis[i] = self->weights[i] * self->strides[first + i];
        const double length = sqrt(abut_dot(n, axis, axis));
        split(self, k, axis, parts);
        const double scale = parts[REST] > 1e-8 * length ? 1 / parts[REST] : 0;
        for (int32_t i = 0; i < n; i++) {
            axis[i] *= scale;
            self->shapes[first + i] = self->weights[i] > 0 ? axis[i] / self->weights[i] : 0;
        }
    }
}

static void measure_axis_gains(const abut_motion_bound *self, const abut_moment *now) {
    const abut_dynamics *dyn = self->dyn;
    const int32_t components = dyn->end.component;
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, components, AXES, dyn->n, 1,
                dyn->map->values, dyn->n, self->shapes, dyn->n, 0, self->travel, components);
    for (int32_t s = 0, link = 0, c = 0; s < dyn->model->set_count; s++) {
        const abut_law_kind *kind = dyn->model->sets[s].law->kind;
        for (int32_t i = 0; i < dyn->model->sets[s].count; i++, link++, c += kind->components) {
            const int32_t counted =
                kind->contact && now->deformation[c] >= 0 ? 1 : kind->components;
            for (int64_t k = 0; k < AXES; k++) {
                const double *travel = self->travel + k * components + c;
                self->gains[k][link] = sqrt(abut_dot(counted, travel, travel));
            }
        }
    }
}

void abut_motion_bound_centre(abut_motion_bound *bound, const abut_moment *now,
                              const abut_moment *next) {
    const int64_t n = bound->dyn->n;
    double *strides = bound->strides;
    memmove(strides + 2 * n, strides + n, (size_t)((AXES - 2) * n) * sizeof *strides);
    for (int64_t i = 0; i < n; i++) {
        strides[i] = next->u[i] - now->u[i];
        strides[n + i] = now->u[i] - bound->centre[i];
    }
    abut_copy(n, now->u, bound->centre);
    abut_fill(AXES + 1, -1, bound->extents);
    choose_axes(bound);
    measure_axis_gains(bound, now);
}

ABUT_VECTORISED static void find_reach(const abut_motion_bound *self) {
    const abut_motion_bound h = *self;
    const int32_t links = h.dyn->end.link;
#pragma omp simd
    for (int32_t i = 0; i < links; i++) {
        double reach = 0;
        for (int32_t k = 0; k <= REST; k++) reach += h.extents[k] * h.gains[k][i];
        h.reach[i] = reach;
    }
}

const double *abut_motion_bound_widen(abut_motion_bound *bound, const double *u) {
    const double growth = 1.5;
    double parts[AXES + 1];
    for (int32_t i = 0; i < bound->dyn->n; i++)
        bound->moved[i] = bound->weights[i] * (u[i] - bound->centre[i]);
    split(bound, AXES, bound->moved, parts);
    bool within = true;
    for (int32_t k = 0; k <= REST; k++) within = within && fabs(parts[k]) <= bound->extents[k];
    if (within) return NULL;
    for (int32_t k = 0; k <= REST; k++)
        bound->extents[k] = abut_max(bound->extents[k], growth * fabs(parts[k]));
    find_reach(bound);
    return bound->reach;
}
