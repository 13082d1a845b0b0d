#include "matrix/suitesparse.h"

struct abut_triplets {
    int32_t rows, cols;
    int64_t count, room;
    int32_t *i, *j;
    double *values;
};

static void destroy(void *object) {
    const abut_triplets *triplets = object;
    abut_release(triplets->i);
    abut_release(triplets->j);
    abut_release(triplets->values);
}

abut_triplets *abut_triplets_new(int32_t rows, int32_t cols, abut_error *err) {
    abut_triplets *triplets = abut_new(sizeof *triplets, destroy, err);
    if (triplets) *triplets = (abut_triplets){.rows = rows, .cols = cols};
    return triplets;
}

static bool make_room(abut_triplets *t, abut_error *err) {
    const int64_t room = 2 * t->room + 16;
    if (!abut_require(t->count < INT32_MAX / 2, err, "a sparse matrix has too many entries"))
        return false;
    t->i = abut_grow(t->i, room, sizeof *t->i, err);
    t->j = abut_grow(t->j, room, sizeof *t->j, err);
    t->values = abut_grow(t->values, room, sizeof *t->values, err);
    if (abut_ok(err)) t->room = room;
    return abut_ok(err);
}

void abut_triplets_add(abut_triplets *triplets, int32_t i, int32_t j, double value,
                       abut_error *err) {
    abut_triplets *t = triplets;
    if (!abut_require(i >= 0 && i < t->rows && j >= 0 && j < t->cols, err,
                      "entry (%d, %d) is outside a %d by %d matrix", i + 1, j + 1, t->rows,
                      t->cols))
        return;
    if (value == 0 || (t->count == t->room && !make_room(t, err))) return;
    t->i[t->count] = i;
    t->j[t->count] = j;
    t->values[t->count++] = value;
}

abut_matrix *abut_triplets_matrix(const abut_triplets *triplets, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    if (triplets->count == 0) return abut_sparse(triplets->rows, triplets->cols, 0, err);
    cholmod_triplet view = {.nrow = (size_t)triplets->rows,
                            .ncol = (size_t)triplets->cols,
                            .nzmax = (size_t)triplets->count,
                            .nnz = (size_t)triplets->count,
                            .i = triplets->i,
                            .j = triplets->j,
                            .x = triplets->values,
                            .itype = CHOLMOD_INT,
                            .xtype = CHOLMOD_REAL,
                            .dtype = CHOLMOD_DOUBLE};
    cholmod_common common;
    abut_cholmod_start(&common);
    return abut_cholmod_finish(cholmod_triplet_to_sparse(&view, 0, &common), &common, err);
}
