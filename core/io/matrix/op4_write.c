/* Writes OP4 in double precision: a dense matrix by columns, a sparse one as BIGMAT. */
#include "base/numbers.h"
#include "io/matrix/op4.h"

enum { SQUARE = 1, RECTANGULAR = 2, SYMMETRIC = 6, REAL_DOUBLE = 2, PER_LINE = 3 };

typedef struct {
    FILE *out;
    bool as_text;
} writer;

/* A binary record has its length in bytes before and after it. */
static void put_mark(const writer *w, int32_t words) {
    if (!w->as_text) fwrite(&(int32_t){4 * words}, sizeof(int32_t), 1, w->out);
}

static void put_integers(const writer *w, int32_t count, const int32_t *n, const char *ending) {
    if (!w->as_text) fwrite(n, sizeof *n, (size_t)count, w->out);
    for (int32_t i = 0; w->as_text && i < count; i++)
        fprintf(w->out, "%8d%s", n[i], i == count - 1 ? ending : "");
}

/* A column wider than Nastran's own 3E23.16, so that an exponent of three digits keeps its E. */
static void put_values(const writer *w, int32_t count, const double *values) {
    if (!w->as_text) fwrite(values, sizeof *values, (size_t)count, w->out);
    for (int32_t i = 0; w->as_text && i < count; i++)
        fprintf(w->out, "%24.16E%s", values[i],
                (i + 1) % PER_LINE == 0 || i == count - 1 ? "\n" : "");
}

static void put_dense(const writer *w, int32_t col, int32_t row, int32_t count,
                      const double *values) {
    put_mark(w, 3 + 2 * count);
    put_integers(w, 3, (int32_t[]){col, row, w->as_text ? count : 2 * count}, "\n");
    put_values(w, count, values);
    put_mark(w, 3 + 2 * count);
}

/* From the first nonzero to the last, as Nastran does; an empty column has no record. */
static void put_trimmed(const writer *w, int32_t col, abut_entries column) {
    int32_t first = 0, end = column.count;
    while (first < end && column.values[first] == 0) first++;
    while (first < end && column.values[end - 1] == 0) end--;
    if (first < end) put_dense(w, col, first + 1, end - first, column.values + first);
}

static int32_t string_length(abut_entries column, int32_t k) {
    int32_t length = 1;
    while (k + length < column.count && column.index[k + length] == column.index[k] + length)
        length++;
    return length;
}

static void put_sparse(const writer *w, int32_t col, abut_entries column) {
    int32_t words = 2 * column.count;
    for (int32_t k = 0; k < column.count; k += string_length(column, k)) words += 2;
    put_mark(w, 3 + words);
    put_integers(w, 3, (int32_t[]){col, 0, words}, "\n");
    for (int32_t k = 0, length; k < column.count; k += length) {
        length = string_length(column, k);
        put_integers(w, 2, (int32_t[]){2 * length + 1, column.index[k] + 1}, "\n");
        put_values(w, length, column.values + k);
    }
    put_mark(w, 3 + words);
}

static void put_matrix(const writer *w, const char *name, const abut_matrix *A) {
    int32_t where[2];
    const bool sparse = abut_is_sparse(A);
    const int32_t form = A->rows != A->cols               ? RECTANGULAR
                         : abut_is_symmetric(A, 0, where) ? SYMMETRIC
                                                          : SQUARE;
    put_mark(w, 6);
    put_integers(w, 4, (int32_t[]){A->cols, sparse ? -A->rows : A->rows, form, REAL_DOUBLE}, "");
    fprintf(w->out, "%-8s%s", name, w->as_text ? "1P,3E24.16\n" : "");
    put_mark(w, 6);
    for (int32_t j = 0; j < A->cols; j++) {
        const abut_entries column = abut_entries_of(A, j);
        if (column.count > 0) (sparse ? put_sparse : put_trimmed)(w, j + 1, column);
    }
    put_dense(w, A->cols + 1, 1, 1, &(double){1});
}

static void put_all(FILE *out, void *context) {
    const abut_matrix_list *list = context;
    for (int32_t i = 0; i < list->count; i++)
        put_matrix(&(writer){out, list->as_text}, list->matrices[i].name, list->matrices[i].matrix);
}

void abut_write_op4(const char *path, abut_matrix_list list, abut_error *err) {
    /* Text has eight digits for a column's count of words, and binary 31 bits for its bytes. */
    const int32_t most = list.as_text ? 3000000 : 100000000;
    for (int32_t i = 0; i < list.count; i++) {
        const abut_matrix *A = list.matrices[i].matrix;
        (void)abut_require(abut_more(A->rows, A->cols) <= most, err,
                           "%s: %d by %d is beyond the limit of %d for this form of OP4", path,
                           A->rows, A->cols, most);
    }
    abut_write_file(path, put_all, &list, err);
}
