#include "matrix/small/slices.h"

/* Merges four columns from `first` on, whose rows are in order, and returns how many rows they have
 * between them. If there is room for the slice, it goes in from place `at`. */
static int32_t merge(const abut_matrix *A, int32_t first, const abut_slices *into, int64_t at) {
    abut_entries columns[4] = {0};
    int32_t read[4] = {0};
    for (int32_t j = 0; j < abut_fewer(4, A->cols - first); j++)
        columns[j] = abut_entries_of(A, first + j);
    for (int32_t count = 0;; count++) {
        int32_t row = INT32_MAX;
        for (int32_t j = 0; j < 4; j++)
            if (read[j] < columns[j].count) row = abut_fewer(row, abut_row_of(columns[j], read[j]));
        if (row == INT32_MAX) return count;
        if (into->values) into->index[at + count] = row;
        for (int32_t j = 0; j < 4; j++) {
            if (read[j] == columns[j].count || abut_row_of(columns[j], read[j]) != row) continue;
            if (into->values) into->values[4 * (at + count) + j] = columns[j].values[read[j]];
            read[j]++;
        }
    }
}

abut_slices abut_slices_in(void *parent, const abut_matrix *A, abut_error *err) {
    if (!abut_ok(err)) return (abut_slices){0};
    const int32_t count = (A->cols + 3) / 4;
    abut_slices self = {A->cols, abut_array_in(parent, count + 1, sizeof(int32_t), err)};
    if (!self.start) return self;
    for (int32_t s = 0; s < count; s++)
        self.start[s + 1] = self.start[s] + merge(A, 4 * s, &self, 0);
    self.index = abut_array_in(parent, self.start[count], sizeof(int32_t), err);
    self.values = abut_lanes_in(parent, 4 * (int64_t)self.start[count], err);
    for (int32_t s = 0; self.values && s < count; s++) merge(A, 4 * s, &self, self.start[s]);
    return self;
}
