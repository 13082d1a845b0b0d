/* Matrices in files. When reading, the format is told by the content. */
#ifndef ABUT_IO_MATRIX_FILE_H
#define ABUT_IO_MATRIX_FILE_H

#include "matrix/matrix.h"

typedef struct {
    char name[64];             /* empty if the format has no names */
    const abut_matrix *matrix; /* NULL for what cannot be read as a real matrix, */
    const char *refusal;       /* and then what it is, such as "complex" */
} abut_named_matrix;

/* A DOF as a finite element program knows it. */
typedef struct {
    int32_t node, component;
} abut_dof_label;

typedef struct {
    const char *path, *format;
    int32_t count, label_count;
    abut_named_matrix *matrices;
    abut_dof_label *labels; /* of the rows of every matrix but DMI's; NULL if the format has none */
} abut_matrix_file;

/* All that a file holds. */
abut_matrix_file *abut_read_matrices(const char *path, abut_error *err);

/* By its name, or by its place from 1 in digits; NULL will do if there is only one. */
abut_matrix *abut_pick_matrix(const abut_matrix_file *file, const char *name, abut_error *err);
abut_matrix *abut_read_matrix(const char *path, const char *name, abut_error *err);

/* To full precision, in the format that the name ends with: .mat, .op4 (binary unless `as_text`),
 * and otherwise Matrix Market, which holds one matrix. */
void abut_write_matrices(const char *path, int32_t count, const abut_named_matrix *matrices,
                         bool as_text, abut_error *err);
void abut_write_matrix(const char *path, const abut_matrix *A, abut_error *err);

#endif
