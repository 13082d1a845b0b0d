/* Private: Nastran's OUTPUT4 files. Each matrix is a heading, a record for each column that is not
 * empty, and a closing record for one column past the last. A record starts with its column, its
 * first row and its count of words. A first row of 0 makes it sparse: it then holds strings of
 * adjacent rows, each after the pair (words + 1, row) if the matrix is "BIGMAT", and otherwise
 * after the one number row + 65536 (words + 1). */
#ifndef ABUT_IO_MATRIX_OP4_H
#define ABUT_IO_MATRIX_OP4_H

#include "io/matrix/formats.h"

enum { ABUT_OP4_PACKING = 65536 };

/* A matrix that is being read. */
typedef struct {
    char name[17];
    int64_t cols, rows, form, type; /* the heading; negative rows announce BIGMAT */
    bool bigmat, sparse;
    abut_triplets *triplets; /* NULL for a complex matrix, whose values are passed over */
} abut_op4_matrix;

/* Types 2 and 4 are of double precision, and 3 and 4 complex. */
static inline bool abut_op4_is_double(const abut_op4_matrix *m) { return m->type % 2 == 0; }

/* Checks the heading, and takes the name from `length` characters. Each call needs an end. */
void abut_op4_begin(abut_op4_matrix *m, const char *name, size_t length, abut_matrix_file *out,
                    abut_error *err);
/* Row and column count from 1. */
void abut_op4_put(abut_op4_matrix *m, int64_t row, int64_t col, double value, abut_matrix_file *out,
                  abut_error *err);
void abut_op4_end(abut_op4_matrix *m, abut_matrix_file *out, abut_error *err);

#endif
