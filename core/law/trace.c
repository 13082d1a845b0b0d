/* One link, driven along a path. */
#include "base/numbers.h"
#include "law/law.h"

/* A link that owns its arrays. */
typedef struct {
    abut_links links;
    double *deformation, *rate, *before, *remembered;
} driven;

static driven *driven_new(const abut_law_kind *kind, double dt, abut_error *err) {
    const int64_t width = kind->components;
    ABUT_LOCAL driven *self = abut_new(sizeof *self, NULL, err);
    if (!self) return NULL;
    self->links = (abut_links){.count = 1, .dt = dt};
    self->links.deformation = self->deformation = abut_array_in(self, width, sizeof(double), err);
    self->links.rate = self->rate = abut_array_in(self, width, sizeof(double), err);
    self->links.before = self->before = abut_array_in(self, width, sizeof(double), err);
    self->links.remembered = self->remembered =
        abut_array_in(self, kind->memory, sizeof(double), err);
    self->links.force = abut_array_in(self, width, sizeof(double), err);
    self->links.memory = abut_array_in(self, kind->memory, sizeof(double), err);
    self->links.stiffness = abut_array_in(self, width * width, sizeof(double), err);
    self->links.damping = abut_array_in(self, width * width, sizeof(double), err);
    return abut_deliver(self, err);
}

/* Accepts where the link is, and sets out for a point of the path. */
static void head_for(driven *self, const abut_law_kind *kind, const abut_matrix *path,
                     int32_t point) {
    const double dt = self->links.dt;
    abut_copy(kind->components, self->deformation, self->before);
    abut_copy(kind->memory, self->links.memory, self->remembered);
    for (int32_t c = 0; c < kind->components; c++) {
        self->deformation[c] = abut_get(path, point, c);
        self->rate[c] = dt > 0 ? (self->deformation[c] - self->before[c]) / dt : 0;
    }
}

/* Returns the column after the values. */
static int32_t record(abut_matrix *table, int32_t row, int32_t col, int32_t count,
                      const double *values) {
    for (int32_t k = 0; k < count; k++) abut_column(table, col + k)[row] = values[k];
    return col + count;
}

static bool check_width(const abut_law *law, const abut_matrix *path, abut_error *err) {
    return abut_require(path->cols == law->kind->components, err,
                        "a point of %s has %d components, not %d", law->kind->name,
                        law->kind->components, path->cols);
}

abut_matrix *abut_law_trace(const abut_law *law, const abut_matrix *path, double dt,
                            abut_error *err) {
    if (!check_width(law, path, err)) return NULL;
    const int32_t width = law->kind->components;
    const int32_t gauges = law->kind->gauge != NULL;
    ABUT_LOCAL abut_matrix *table =
        abut_dense(path->rows, width + 2 * width * width + 2 + gauges, err);
    ABUT_LOCAL driven *one = driven_new(law->kind, dt, err);
    double lost = 0;
    for (int32_t i = 0; i < path->rows && abut_ok(err); i++) {
        abut_links *link = &one->links;
        head_for(one, law->kind, path, i);
        abut_law_evaluate(law, link, err);
        lost += link->totals.lost + link->totals.power * dt;
        int32_t col = record(table, i, 0, width, link->force);
        col = record(table, i, col, width * width, link->stiffness);
        col = record(table, i, col, width * width, link->damping);
        col = record(table, i, col, 2, (const double[]){link->totals.stored, lost});
        record(table, i, col, gauges, link->memory + law->kind->gauged);
    }
    return abut_deliver(table, err);
}

abut_matrix *abut_law_trace_change(const abut_law *law, const abut_matrix *path,
                                   const abut_matrix *change, double dt, abut_error *err) {
    if (!check_width(law, path, err) || !check_width(law, change, err) ||
        !abut_require(change->rows == path->rows, err, "there are %d changes for %d points",
                      change->rows, path->rows))
        return NULL;
    ABUT_LOCAL abut_matrix *table = abut_dense(path->rows, path->cols, err);
    ABUT_LOCAL driven *one = driven_new(law->kind, dt, err);
    ABUT_LOCAL driven *varied = driven_new(law->kind, dt, err);
    if (!abut_ok(err)) return NULL;
    one->links.stiffness = one->links.damping = NULL;
    for (int32_t i = 0; i < path->rows && abut_ok(err); i++) {
        head_for(one, law->kind, path, i);
        head_for(varied, law->kind, change, i);
        abut_law_evaluate(law, &one->links, err);
        abut_law_vary(law, &one->links, 0, &varied->links, err);
        record(table, i, 0, path->cols, varied->links.force);
    }
    return abut_deliver(table, err);
}
