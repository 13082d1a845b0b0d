/* Private: matrices whose entries are placed by node and component. The rows of a file's matrices
 * are all the labels that it uses, in ascending order. */
#ifndef ABUT_IO_MATRIX_LABELLED_H
#define ABUT_IO_MATRIX_LABELLED_H

#include "io/matrix/formats.h"

typedef struct {
    abut_dof_label row, col;
    double value;
} abut_labelled_entry;

/* These two start from {0}; their arrays are for the owner to release. */
typedef struct {
    abut_labelled_entry *at;
    int64_t count;
} abut_labelled_entries;

typedef struct {
    abut_dof_label *at;
    int32_t count, sorted;
} abut_label_set;

void abut_labelled_add(abut_labelled_entries *entries, abut_labelled_entry entry, abut_error *err);
void abut_label_set_add(abut_label_set *set, abut_dof_label label, abut_error *err);

/* Sorts the set and drops repeats, as the two functions below need. */
void abut_label_set_close(abut_label_set *set);

abut_matrix *abut_labelled_matrix(const abut_labelled_entries *entries, const abut_label_set *rows,
                                  const abut_label_set *cols, abut_error *err);

/* Makes the set the file's labels. */
void abut_keep_labels(const abut_label_set *set, abut_matrix_file *out);

#endif
