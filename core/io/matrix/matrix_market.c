/* NIST's Matrix Market format: real or integer, by coordinates or as an array. */
#include "base/numbers.h"
#include "io/matrix/formats.h"

typedef struct {
    const abut_text *text;
    int32_t line;
    bool coordinate;
    double mirror; /* the factor on each entry's image across the diagonal: 1, -1, or 0 for none */
    int32_t rows, cols, entries;
    int32_t side; /* of the diagonal that entries have been on: 1 below, -1 above */
} reader;

static const char *next_line(reader *r) {
    while (++r->line < r->text->count) {
        const char *at = abut_skip_blanks(r->text->lines[r->line]);
        if (*at && *at != '%') return at;
    }
    r->line = r->text->count - 1;
    return NULL;
}

static bool read_banner(reader *r, abut_error *err) {
    const char *banner = r->text->lines[r->line];
    if (!strcasestr(banner, "real") && !strcasestr(banner, "integer") &&
        !strcasestr(banner, "double"))
        return abut_fail_at(err, r->text, r->line, "unknown kind of number in '%.80s'", banner);
    r->coordinate = strcasestr(banner, "coordinate");
    r->mirror = strcasestr(banner, "skew-symmetric") ? -1 : strcasestr(banner, "symmetric") ? 1 : 0;
    if ((!r->coordinate && !strcasestr(banner, "array")) ||
        (r->mirror == 0 && !strcasestr(banner, "general")))
        return abut_fail_at(err, r->text, r->line, "unknown format or symmetry in '%.80s'", banner);
    return true;
}

/* A size is believed only as far as the lines that follow could bear it out. */
static bool read_size(reader *r, abut_matrix_file *out, abut_error *err) {
    const char *at = next_line(r);
    if (!at || !abut_parse_count(&at, &r->rows) || !abut_parse_count(&at, &r->cols) ||
        (r->coordinate && !abut_parse_count(&at, &r->entries)) || *abut_skip_blanks(at))
        return abut_fail_at(err, r->text, r->line, "expected the numbers of rows%s",
                            r->coordinate ? ", columns and entries" : " and columns");
    const double n = r->rows, full = r->mirror == 0 ? n * r->cols : n * (n + r->mirror) / 2;
    const double entries = r->coordinate ? r->entries : full;
    if (r->mirror != 0 && r->rows != r->cols)
        return abut_fail_at(err, r->text, r->line, "a symmetric matrix must be square");
    if (entries >= r->text->count - r->line)
        return abut_fail_at(err, r->text, r->line,
                            "%.0f entries are announced, but the file is cut short", entries);
    r->entries = (int32_t)entries;
    return abut_admit_size(out, r->rows, r->cols, err);
}

static bool check_place(reader *r, int32_t i, int32_t j, abut_error *err) {
    const int32_t side = (i > j) - (i < j);
    if (i < 1 || i > r->rows || j < 1 || j > r->cols)
        return abut_fail_at(err, r->text, r->line, "entry (%d, %d) is outside a %d by %d matrix", i,
                            j, r->rows, r->cols);
    if (r->mirror != 0 && side * r->side < 0)
        return abut_fail_at(err, r->text, r->line,
                            "a symmetric file holds one triangle, but (%d, %d) is in the other", i,
                            j);
    if (side != 0) r->side = side;
    return true;
}

static void read_entries(reader *r, abut_triplets *triplets, abut_error *err) {
    int32_t i = r->mirror < 0, j = 1;
    for (int32_t k = 0; k < r->entries && abut_ok(err); k++) {
        const char *at = next_line(r);
        double value = 0;
        if (!r->coordinate && ++i > r->rows) i = r->mirror == 0 ? (j++, 1) : ++j + (r->mirror < 0);
        if (!at)
            abut_fail_at(err, r->text, r->line, "the file ends after %d of its %d entries", k,
                         r->entries);
        else if ((r->coordinate && !(abut_parse_count(&at, &i) && abut_parse_count(&at, &j))) ||
                 !abut_parse_number(&at, '.', &value) || *abut_skip_blanks(at))
            abut_fail_at(err, r->text, r->line, "expected %s, not '%.60s'",
                         r->coordinate ? "a row, a column and a number" : "a number",
                         r->text->lines[r->line]);
        else if (check_place(r, i, j, err))
            abut_triplets_add(triplets, i - 1, j - 1, value, err);
        if (i != j && r->mirror != 0)
            abut_triplets_add(triplets, j - 1, i - 1, r->mirror * value, err);
    }
    if (abut_ok(err) && next_line(r))
        abut_fail_at(err, r->text, r->line, "more than the %d entries announced", r->entries);
}

static int32_t find_banner(const abut_text *text) {
    for (int32_t i = 0; i < abut_fewer(text->count, 10); i++)
        if (strcasestr(text->lines[i], "%MatrixMarket")) return i;
    return -1;
}

static bool read_matrix_market(const abut_text *text, abut_matrix_file *out, abut_error *err) {
    reader r = {text, find_banner(text)};
    if (r.line < 0) return false;
    out->format = "Matrix Market";
    const char *banner = text->lines[r.line];
    const char *refusal = strcasestr(banner, "complex")   ? "complex"
                          : strcasestr(banner, "pattern") ? "a pattern without values"
                                                          : NULL;
    ABUT_LOCAL abut_matrix *A = NULL;
    if (!refusal && read_banner(&r, err) && read_size(&r, out, err)) {
        ABUT_LOCAL abut_triplets *triplets = abut_triplets_new(r.rows, r.cols, err);
        read_entries(&r, triplets, err);
        A = abut_triplets_matrix(triplets, err);
        if (!r.coordinate) abut_replace(&A, abut_to_dense(A, err));
    }
    abut_add_matrix(out, "", A, refusal, err);
    return true;
}

static void write_entries(FILE *out, void *matrix) {
    const abut_matrix *A = matrix;
    int32_t where[2];
    const bool sparse = abut_is_sparse(A), symmetric = abut_is_symmetric(A, 0, where);
    int64_t count = 0;
    for (int32_t j = 0; sparse && j < A->cols; j++)
        for (int32_t k = A->start[j]; k < A->start[j + 1]; k++)
            count += !symmetric || A->index[k] >= j;
    fprintf(out, "%%%%MatrixMarket matrix %s real %s\n%d %d", sparse ? "coordinate" : "array",
            symmetric ? "symmetric" : "general", A->rows, A->cols);
    if (sparse) fprintf(out, " %lld", (long long)count);
    fputc('\n', out);
    for (int32_t j = 0; j < A->cols; j++) {
        const abut_entries column = abut_entries_of(A, j);
        for (int32_t k = 0; k < column.count; k++) {
            if (symmetric && abut_row_of(column, k) < j) continue;
            if (sparse) fprintf(out, "%d %d ", abut_row_of(column, k) + 1, j + 1);
            fprintf(out, "%.17g\n", column.values[k]);
        }
    }
}

void abut_write_matrix_market(const char *path, const abut_matrix *A, abut_error *err) {
    abut_write_file(path, write_entries, (void *)A, err);
}

static const abut_matrix_format format = {.rank = 30, .read_text = read_matrix_market};
ABUT_REGISTER(abut_matrix_formats, format);
