#include "solve/system/element_form.h"

#include "matrix/decompose.h"

static const double ROUNDING = 1e-12;

static abut_matrix *dense_rows(const abut_link_groups *groups, const abut_link_group *group,
                               abut_error *err) {
    abut_matrix *B = abut_dense(group->links * group->width, group->size, err);
    const int32_t *start = groups->map->start + group->component;
    for (int32_t c = 0; B && c < B->rows; c++)
        for (int32_t k = start[c]; k < start[c + 1]; k++)
            abut_column(B, groups->places[k])[c] = groups->map->values[k];
    return B;
}

/* D B, the points' forces for a unit motion of each DOF. */
static abut_matrix *forces_of(const abut_matrix *B, const double *D, int64_t width,
                              abut_error *err) {
    abut_matrix *forces = abut_dense(B->rows, B->cols, err);
    for (int32_t j = 0; forces && j < B->cols; j++)
        for (int64_t c = 0; c < B->rows; c++)
            abut_column(forces, j)[c] =
                abut_dot(width, D + c * width, abut_column(B, j) + c - c % width);
    return forces;
}

static abut_matrix *stiffness_and_total(const abut_matrix *B, const double *D, int32_t width,
                                        abut_error *err) {
    ABUT_LOCAL abut_matrix *forces = forces_of(B, D, width, err);
    ABUT_LOCAL abut_matrix *firsts = abut_dense(B->rows, 1, err);
    for (int32_t c = 0; firsts && c < B->rows; c += width) firsts->values[c] = 1;
    ABUT_LOCAL abut_matrix *weights = abut_hcat(2, (const abut_matrix *[]){B, firsts}, err);
    return abut_inner(weights, forces, err);
}

static double least_eigenvalue(const double *D, int32_t width, abut_error *err) {
    ABUT_LOCAL abut_matrix *A = abut_dense(width, width, err);
    if (!A) return 0;
    abut_copy((int64_t)width * width, D, A->values);
    abut_matrix *parts[2] = {NULL};
    abut_symmetric_eigen(A, parts, err);
    const double least = abut_ok(err) ? parts[0]->values[0] : 0;
    abut_release(parts[0]);
    abut_release(parts[1]);
    return least;
}

abut_element_form *abut_element_form_of(const abut_link_groups *groups,
                                        const abut_link_group *group, const double *D,
                                        abut_error *err) {
    const int64_t each = (int64_t)group->width * group->width;
    ABUT_LOCAL abut_element_form *self = abut_new(sizeof *self, NULL, err);
    ABUT_LOCAL abut_matrix *B = dense_rows(groups, group, err);
    if (!abut_ok(err)) return NULL;
    ABUT_LOCAL abut_matrix *K = stiffness_and_total(B, D, group->width, err);
    self->B = abut_panel_in(self, 1, (const abut_matrix *[]){B}, err);
    self->K = abut_panel_in(self, 1, (const abut_matrix *[]){K}, err);
    self->D = abut_array_in(self, group->links * (each + 1), sizeof(double), err);
    if (!abut_ok(err)) return NULL;
    self->components = B->rows;
    self->entries =
        groups->map->start[group->component + B->rows] - groups->map->start[group->component];
    self->softest = self->D + group->links * each;
    abut_copy(group->links * each, D, self->D);
    for (int64_t i = 0; i < group->links; i++)
        self->softest[i] = least_eigenvalue(D + i * each, group->width, err);
    return abut_deliver(self, err);
}

static bool is_close(double a, double b) { return fabs(a - b) <= ROUNDING * fabs(a); }

bool abut_has_form(const abut_link_groups *groups, const abut_link_group *group, const double *D,
                   const abut_element_form *form) {
    const int32_t components = group->links * group->width;
    const int32_t *start = groups->map->start + group->component;
    if (components != form->components || group->size != form->B.cols ||
        start[components] - start[0] != form->entries)
        return false;
    for (int32_t c = 0; c < components; c++)
        for (int32_t k = start[c]; k < start[c + 1]; k++) {
            const double own = groups->map->values[k];
            if (!is_close(own, abut_panel_column(&form->B, groups->places[k])[c])) return false;
        }
    for (int32_t k = 0; k < components * group->width; k++)
        if (!is_close(D[k], form->D[k])) return false;
    return true;
}
