#include "matrix/suitesparse.h"

static abut_matrix *sparse_submatrix(const abut_matrix *A, const abut_indices *rows,
                                     const abut_indices *cols, abut_error *err) {
    cholmod_common common;
    abut_cholmod_start(&common);
    cholmod_sparse a = abut_cholmod_sparse(A);
    cholmod_sparse *part = cholmod_submatrix(
        &a, rows ? (int32_t *)rows->at : NULL, rows ? rows->count : -1,
        cols ? (int32_t *)cols->at : NULL, cols ? cols->count : -1, true, true, &common);
    return abut_cholmod_finish(part, &common, err);
}

abut_matrix *abut_submatrix(const abut_matrix *A, const abut_indices *rows,
                            const abut_indices *cols, abut_error *err) {
    if (!abut_ok(err) || !abut_indices_check(rows, A->rows, "row", err) ||
        !abut_indices_check(cols, A->cols, "column", err))
        return NULL;
    if (abut_is_sparse(A)) return sparse_submatrix(A, rows, cols, err);
    abut_matrix *part = abut_dense(rows ? rows->count : A->rows, cols ? cols->count : A->cols, err);
    for (int32_t j = 0; part && j < part->cols; j++) {
        const double *from = abut_column(A, cols ? cols->at[j] : j);
        double *to = abut_column(part, j);
        for (int32_t i = 0; i < part->rows; i++) to[i] = from[rows ? rows->at[i] : i];
    }
    return part;
}

abut_matrix *abut_columns(const abut_matrix *A, int32_t first, int32_t count, abut_error *err) {
    ABUT_LOCAL abut_indices *cols = abut_indices_range(first, count, err);
    return abut_submatrix(A, NULL, cols, err);
}

/* Continues column j of `whole` with the entries of `part`, moved down by `shift`. A sparse whole
 * is filled in order, and start[j + 1] marks how far it has got. */
static void append(abut_entries part, int32_t shift, abut_matrix *whole, int32_t j) {
    for (int32_t k = 0; k < part.count; k++) {
        const int32_t i = shift + abut_row_of(part, k);
        if (i >= whole->rows) return;
        if (!abut_is_sparse(whole)) {
            abut_column(whole, j)[i] = part.values[k];
        } else if (part.values[k] != 0) {
            whole->index[whole->start[j + 1]] = i;
            whole->values[whole->start[j + 1]++] = part.values[k];
        }
    }
}

static void begin_column(abut_matrix *whole, int32_t j) {
    if (abut_is_sparse(whole)) whole->start[j + 1] = whole->start[j];
}

abut_matrix *abut_resize(const abut_matrix *A, int32_t rows, int32_t cols, abut_error *err) {
    if (!abut_ok(err)) return NULL;
    if (rows == A->rows && cols == A->cols) return abut_retain(A);
    abut_matrix *B = abut_is_sparse(A) ? abut_sparse(rows, cols, abut_stored(A), err)
                                       : abut_dense(rows, cols, err);
    for (int32_t j = 0; B && j < cols; j++) {
        begin_column(B, j);
        if (j < A->cols) append(abut_entries_of(A, j), 0, B, j);
    }
    return B;
}

/* An empty matrix that can take all the blocks. */
static abut_matrix *room_for(int32_t count, const abut_matrix *const *blocks, bool beside,
                             abut_error *err) {
    if (!abut_require(count > 0, err, "there are no blocks to join")) return NULL;
    const int32_t across = beside ? blocks[0]->rows : blocks[0]->cols;
    int64_t along = 0, stored = 0;
    int32_t sparse = 0;
    for (int32_t b = 0; b < count; b++) {
        const int32_t own = beside ? blocks[b]->rows : blocks[b]->cols;
        if (!abut_require(own == across, err, "block %d has %d %s, but the first has %d", b + 1,
                          own, beside ? "rows" : "columns", across))
            return NULL;
        along += beside ? blocks[b]->cols : blocks[b]->rows;
        stored += abut_stored(blocks[b]);
        sparse += abut_is_sparse(blocks[b]);
    }
    if (!abut_require(along < INT32_MAX, err, "the blocks are too large to join")) return NULL;
    const int32_t rows = beside ? across : (int32_t)along, cols = beside ? (int32_t)along : across;
    if (sparse == count || 5 * stored < along * across) return abut_sparse(rows, cols, stored, err);
    return abut_dense(rows, cols, err);
}

abut_matrix *abut_hcat(int32_t count, const abut_matrix *const *blocks, abut_error *err) {
    if (count == 1) return abut_deliver(abut_ok(err) ? blocks[0] : NULL, err);
    abut_matrix *whole = room_for(count, blocks, true, err);
    for (int32_t b = 0, j = 0; whole && b < count; b++)
        for (int32_t own = 0; own < blocks[b]->cols; own++, j++) {
            begin_column(whole, j);
            append(abut_entries_of(blocks[b], own), 0, whole, j);
        }
    return whole;
}

abut_matrix *abut_vcat(int32_t count, const abut_matrix *const *blocks, abut_error *err) {
    abut_matrix *whole = room_for(count, blocks, false, err);
    for (int32_t j = 0; whole && j < whole->cols; j++) {
        begin_column(whole, j);
        for (int32_t b = 0, shift = 0; b < count; shift += blocks[b++]->rows)
            append(abut_entries_of(blocks[b], j), shift, whole, j);
    }
    return whole;
}
