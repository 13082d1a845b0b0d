#include "io/matrix/labelled.h"

#include <stdlib.h>

static int compare(const void *first, const void *second) {
    const abut_dof_label *a = first, *b = second;
    if (a->node != b->node) return a->node < b->node ? -1 : 1;
    return (a->component > b->component) - (a->component < b->component);
}

static int32_t place_of(const abut_label_set *set, abut_dof_label label) {
    const abut_dof_label *found =
        set->sorted > 0 ? bsearch(&label, set->at, (size_t)set->sorted, sizeof label, compare)
                        : NULL;
    return found ? (int32_t)(found - set->at) : -1;
}

void abut_labelled_add(abut_labelled_entries *entries, abut_labelled_entry entry, abut_error *err) {
    entries->at = abut_grow(entries->at, entries->count + 1, sizeof entry, err);
    if (abut_ok(err)) entries->at[entries->count++] = entry;
}

void abut_label_set_close(abut_label_set *set) {
    if (set->count == 0) return;
    qsort(set->at, (size_t)set->count, sizeof *set->at, compare);
    set->sorted = 1;
    for (int32_t i = 1; i < set->count; i++)
        if (compare(&set->at[i], &set->at[set->sorted - 1]) != 0)
            set->at[set->sorted++] = set->at[i];
    set->count = set->sorted;
}

/* Each label comes many times over; sorting whenever the set has doubled keeps it small. */
void abut_label_set_add(abut_label_set *set, abut_dof_label label, abut_error *err) {
    if (place_of(set, label) >= 0) return;
    set->at = abut_grow(set->at, set->count + 1, sizeof label, err);
    if (abut_ok(err)) set->at[set->count++] = label;
    if (set->count / 2 > set->sorted) abut_label_set_close(set);
}

abut_matrix *abut_labelled_matrix(const abut_labelled_entries *entries, const abut_label_set *rows,
                                  const abut_label_set *cols, abut_error *err) {
    ABUT_LOCAL abut_triplets *triplets = abut_triplets_new(rows->count, cols->count, err);
    for (int64_t k = 0; k < entries->count && abut_ok(err); k++) {
        const abut_labelled_entry *e = &entries->at[k];
        abut_triplets_add(triplets, place_of(rows, e->row), place_of(cols, e->col), e->value, err);
    }
    return abut_triplets_matrix(triplets, err);
}

void abut_keep_labels(const abut_label_set *set, abut_matrix_file *out) {
    out->labels = abut_retain(set->at);
    out->label_count = set->count;
}
