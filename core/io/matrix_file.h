/* Matrices in files. The format is told by the content. */
#ifndef ABUT_IO_MATRIX_FILE_H
#define ABUT_IO_MATRIX_FILE_H

#include "matrix/matrix.h"

/* `name` picks one matrix of a file that names them; otherwise it is NULL. */
abut_matrix *abut_read_matrix(const char *path, const char *name, abut_error *err);

/* As Matrix Market, to full precision. */
void abut_write_matrix(const char *path, const abut_matrix *A, abut_error *err);

#endif
