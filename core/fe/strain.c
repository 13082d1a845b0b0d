#include "fe/strain.h"

typedef struct {
    abut_element element;
    int32_t index, count, dofs[ABUT_MOST_ELEMENT_DOFS];
} placed;

static void place(placed *p, const abut_block *block, const abut_assembly *how, double number,
                  abut_error *err) {
    if (number == p->index + 1 || !abut_require(number >= 1 && number <= block->nodes->rows, err,
                                                "there is no element %g", number))
        return;
    p->index = (int32_t)number - 1;
    p->count = abut_form_element(block, how, p->index, &p->element, p->dofs, err);
}

/* Shells and beams state the contraction that leaves them unstressed across, so one law serves. */
static void apply_hooke(const abut_properties *p, int32_t count, abut_tensor_rows rows) {
    const double mu = abut_shear_modulus(p), lambda = 2 * mu * p->nu / (1 - 2 * p->nu);
    for (int32_t i = 0; i < count; i++) {
        const double swell = rows[0][i] + rows[1][i] + rows[2][i];
        for (int32_t c = 0; c < ABUT_TENSOR; c++)
            rows[c][i] = 2 * mu * rows[c][i] + (c < 3 ? lambda * swell : 0);
    }
}

/* Where corners have been merged there is no strain, and the nearest sound point stands in. */
static bool strain_near(const abut_element_kind *kind, const abut_element *element,
                        const double *point, abut_tensor_rows rows) {
    if (kind->strain(element, point, rows)) return true;
    const abut_shape *shape = kind->shape;
    double nearest[3] = {point[0], point[1], point[2]}, least = INFINITY;
    for (int32_t q = 0; q < shape->points; q++) {
        double distance = 0;
        for (int32_t d = 0; d < shape->dimension; d++)
            distance += pow(shape->rule[q][d] - point[d], 2);
        if (distance < least) abut_copy(shape->dimension, shape->rule[q], nearest);
        least = abut_min(least, distance);
    }
    return kind->strain(element, nearest, rows);
}

abut_matrix *abut_strain_columns(const abut_block *block, const abut_assembly *how,
                                 const abut_matrix *sites, int32_t sums, bool stress,
                                 abut_error *err) {
    if (!abut_require(sites->cols == ABUT_SITE_COLUMNS && sums <= INT32_MAX / ABUT_TENSOR, err,
                      "a site is an element, a point, a sum and a weight") ||
        !abut_check_block(block, how, err))
        return NULL;
    ABUT_LOCAL abut_triplets *entries = abut_triplets_new(how->size, ABUT_TENSOR * sums, err);
    placed p = {.index = -2};
    for (int32_t s = 0; s < sites->rows && abut_ok(err); s++) {
        double site[ABUT_SITE_COLUMNS];
        abut_tensor_rows rows = {0};
        for (int32_t j = 0; j < ABUT_SITE_COLUMNS; j++) site[j] = abut_get(sites, s, j);
        place(&p, block, how, site[ABUT_SITE_ELEMENT], err);
        if (!abut_require(site[ABUT_SITE_SUM] >= 1 && site[ABUT_SITE_SUM] <= sums, err,
                          "there is no sum %g", site[ABUT_SITE_SUM]) ||
            !abut_require(strain_near(block->kind, &p.element, site + ABUT_SITE_POINT, rows), err,
                          "element %d is inverted", p.index + 1))
            break;
        if (stress) apply_hooke(&how->properties, p.count, rows);
        const int32_t first = ABUT_TENSOR * ((int32_t)site[ABUT_SITE_SUM] - 1);
        for (int32_t c = 0; c < ABUT_TENSOR; c++)
            for (int32_t i = 0; i < p.count; i++)
                if (rows[c][i] != 0)
                    abut_triplets_add(entries, p.dofs[i], first + c,
                                      site[ABUT_SITE_WEIGHT] * rows[c][i], err);
    }
    return abut_triplets_matrix(entries, err);
}
