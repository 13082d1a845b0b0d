/* Private: what the readers and writers of matrices share. */
#ifndef ABUT_IO_MATRIX_FORMATS_H
#define ABUT_IO_MATRIX_FORMATS_H

#include "base/registry.h"
#include "io/matrix_file.h"
#include "io/text/fields.h"

/* As abut_read_matrices, but `format` is NULL, with no error, if it is no file of matrices. */
abut_matrix_file *abut_parse_matrices(const abut_file *file, abut_error *err);

/* ABUT_REGISTER(abut_matrix_formats, format) has it tried, in order of rank: from the surest
 * signature to the weakest, and every binary format before any of text. A format has one reader,
 * which returns false, with no error, if the file is not its own. */
typedef struct {
    int32_t rank;
    bool (*read_text)(const abut_text *text, abut_matrix_file *out, abut_error *err);
    bool (*read_binary)(const abut_file *file, abut_matrix_file *out, abut_error *err);
} abut_matrix_format;

typedef struct {
    int32_t count;
    const abut_named_matrix *matrices;
    bool as_text;
} abut_matrix_list;

void abut_write_matlab(const char *path, abut_matrix_list list, abut_error *err);
void abut_write_op4(const char *path, abut_matrix_list list, abut_error *err);
void abut_write_matrix_market(const char *path, const abut_matrix *A, abut_error *err);

/* Whether it is a MATLAB file; if so, fails unless its parts fit within it. */
bool abut_frame_matlab(const abut_file *file, abut_matrix_file *out, abut_error *err);

/* The reader of DMI cards, which a file of DMIG cards may have too. */
bool abut_read_dmi(const abut_text *text, abut_matrix_file *out, abut_error *err);

/* Whether a size that a heading announces is within the limits; ask before allocating for it. */
bool abut_admit_size(abut_matrix_file *out, double rows, double cols, abut_error *err);

/* Adds a matrix to those of the file; or, if there is a refusal, only its name. */
void abut_add_matrix(abut_matrix_file *out, const char *name, const abut_matrix *A,
                     const char *refusal, abut_error *err);

/* The symmetric matrix of which the square A holds one entry of each pair; NULL, with no error, if
 * it holds both of any. */
abut_matrix *abut_mirrored(const abut_matrix *A, abut_error *err);

#endif
