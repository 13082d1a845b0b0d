/* The Harwell-Boeing format (Duff, Grimes and Lewis 1992), as ANSYS's HBMAT writes it too, and its
 * successor, Rutherford-Boeing: a title, counts of lines, the type and size, Fortran formats, and
 * then a matrix in compressed columns. A right-hand side is passed over. */
#include "base/numbers.h"
#include "io/matrix/formats.h"

#include <ctype.h>

typedef struct {
    int32_t line;          /* of the type and size */
    char number, symmetry; /* the type's first two letters */
    bool assembled;
    int32_t rows, cols, entries;
} heading;

static bool find_heading(const abut_text *text, heading *h) {
    for (h->line = 1; h->line < abut_fewer(text->count - 1, 10); h->line++) {
        const char *type = abut_skip_blanks(text->lines[h->line]);
        if (strnlen(type, 4) < 4 || !strchr("RCPIQrcpiq", type[0]) ||
            !strchr("SUHZRsuhzr", type[1]) || !strchr("AEae", type[2]))
            continue;
        const char *at = type + 3;
        h->number = (char)toupper(type[0]);
        h->symmetry = (char)toupper(type[1]);
        h->assembled = toupper(type[2]) == 'A';
        if (abut_parse_count(&at, &h->rows) && abut_parse_count(&at, &h->cols) &&
            abut_parse_count(&at, &h->entries))
            return true;
    }
    return false;
}

/* The pointers, the rows and the values, each under its own format. */
static void read_arrays(const abut_text *text, const heading *h, abut_matrix *arrays[3],
                        abut_error *err) {
    static const char *const names[] = {"column pointers", "row numbers", "values"};
    const int32_t format_line = abut_fewer(abut_next_written(text, h->line + 1), text->count - 1);
    const char *format = text->lines[format_line];
    abut_fields fields = abut_fields_at(text, format_line + 1, 0);
    if (abut_fields_remain(&fields) && strchr("FMfm", *fields.at)) /* about right-hand sides */
        fields = abut_fields_at(text, fields.line + 1, 0);
    for (int32_t i = 0; i < 3 && abut_ok(err); i++) {
        format = strchr(format, '(');
        if (!format) {
            abut_fail_at(err, text, format_line, "expected three Fortran formats, such as (16I5)");
            return;
        }
        abut_fields_format(&fields, format++);
        if (i < 2 || h->number == 'I') fields.decimals = fields.scale = 0;
        arrays[i] = abut_fields_vector(&fields, i == 0 ? h->cols + 1.0 : h->entries, names[i], err);
    }
}

static bool is_within(double x, double low, double high) {
    return x >= low && x <= high && x == floor(x);
}

static abut_matrix *assemble(const heading *h, const double *start, const double *rows,
                             const double *values, abut_error *err) {
    ABUT_LOCAL abut_triplets *triplets = abut_triplets_new(h->rows, h->cols, err);
    (void)abut_require(start[0] == 1 && start[h->cols] == h->entries + 1.0, err,
                       "the column pointers run from %g to %g, not from 1 to %d", start[0],
                       start[h->cols], h->entries + 1);
    for (int32_t j = 0, k = 0; j < h->cols; j++) {
        if (!abut_require(is_within(start[j + 1], start[j], h->entries + 1.0), err,
                          "the pointer to column %d, %g, is out of order", j + 2, start[j + 1]))
            return NULL;
        for (; k + 1 < start[j + 1]; k++)
            if (abut_require(is_within(rows[k], 1, h->rows), err, "column %d has a row %g, of %d",
                             j + 1, rows[k], h->rows))
                abut_triplets_add(triplets, (int32_t)rows[k] - 1, j, values[k], err);
    }
    return abut_triplets_matrix(triplets, err);
}

static abut_matrix *complete(const heading *h, const abut_matrix *A, abut_error *err) {
    if (h->symmetry == 'U' || h->symmetry == 'R') return abut_deliver(A, err);
    (void)abut_require(h->rows == h->cols, err, "a symmetric matrix must be square");
    ABUT_LOCAL abut_matrix *full = abut_mirrored(A, err);
    (void)abut_require(full, err, "a symmetric file holds one triangle, but this has both");
    if (h->symmetry != 'Z') return abut_deliver(full, err);
    ABUT_LOCAL abut_matrix *image = abut_transpose(A, err);
    return abut_add(1, A, -1, image, err);
}

static abut_matrix *read_matrix(const abut_text *text, const heading *h, abut_error *err) {
    abut_matrix *arrays[3] = {0}, *A = NULL;
    read_arrays(text, h, arrays, err);
    if (arrays[0] && arrays[1] && arrays[2]) {
        ABUT_LOCAL abut_matrix *stored =
            assemble(h, arrays[0]->values, arrays[1]->values, arrays[2]->values, err);
        A = complete(h, stored, err);
        abut_explain(err, "%s", text->path);
    }
    for (int32_t i = 0; i < 3; i++) abut_release(arrays[i]);
    return A;
}

static bool read_harwell_boeing(const abut_text *text, abut_matrix_file *out, abut_error *err) {
    heading h;
    if (!find_heading(text, &h)) return false;
    out->format = "Harwell-Boeing";
    const char *refusal = h.number == 'C'          ? "complex"
                          : strchr("PQ", h.number) ? "a pattern without values"
                          : !h.assembled           ? "a list of elements, not assembled"
                                                   : NULL;
    ABUT_LOCAL abut_matrix *A =
        !refusal && abut_admit_size(out, h.rows, h.cols, err) ? read_matrix(text, &h, err) : NULL;
    abut_add_matrix(out, "", A, refusal, err);
    return true;
}

static const abut_matrix_format format = {.rank = 50, .read_text = read_harwell_boeing};
ABUT_REGISTER(abut_matrix_formats, format);
