/* What text and binary OP4 files have in common. */
#include "io/matrix/op4.h"

#include <math.h>

void abut_op4_begin(abut_op4_matrix *m, const char *name, size_t length, abut_matrix_file *out,
                    abut_error *err) {
    for (size_t i = 0, used = 0; i < length && used + 1 < sizeof m->name; i++)
        if (name[i] > ' ' && name[i] <= '~') m->name[used++] = name[i];
    if (!abut_require(m->type >= 1 && m->type <= 4, err, "%s: %s has the unknown type %lld",
                      out->path, m->name, (long long)m->type) ||
        !abut_admit_size(out, fabs((double)m->rows), (double)m->cols, err))
        return;
    m->bigmat = m->rows < 0 || m->rows >= ABUT_OP4_PACKING;
    if (m->rows < 0) m->rows = -m->rows;
    if (m->type <= 2) m->triplets = abut_triplets_new((int32_t)m->rows, (int32_t)m->cols, err);
}

void abut_op4_put(abut_op4_matrix *m, int64_t row, int64_t col, double value, abut_matrix_file *out,
                  abut_error *err) {
    if (m->triplets &&
        abut_require(row >= 1 && row <= m->rows && col >= 1 && col <= m->cols, err,
                     "%s: entry (%lld, %lld) is outside %s, which is %d by %d", out->path,
                     (long long)row, (long long)col, m->name, (int)m->rows, (int)m->cols))
        abut_triplets_add(m->triplets, (int32_t)row - 1, (int32_t)col - 1, value, err);
}

void abut_op4_end(abut_op4_matrix *m, abut_matrix_file *out, abut_error *err) {
    ABUT_LOCAL abut_triplets *triplets = m->triplets;
    ABUT_LOCAL abut_matrix *A = triplets ? abut_triplets_matrix(triplets, err) : NULL;
    /* A dense file leaves out the zeros at each column's ends, so may be mostly empty too. */
    if (A && !m->sparse) abut_replace(&A, abut_compact(A, err));
    abut_add_matrix(out, m->name, A, triplets ? NULL : "complex", err);
}
