/* OP4 as text. A heading reads "     240    -240       6       1MAA     1P,3E23.16"; records and
 * strings start with a line of integers, and their values follow in the heading's format. */
#include "io/matrix/op4.h"

#include <string.h>

typedef struct {
    abut_fields fields;
    abut_matrix_file *out;
    abut_op4_matrix matrix;
} reader;

/* Returns where the name starts, or NULL if this is no heading. */
static const char *parse_heading(const char *line, abut_op4_matrix *m) {
    int32_t n[4];
    for (int32_t i = 0; i < 4; i++)
        if (!abut_parse_integer(&line, &n[i])) return NULL;
    *m = (abut_op4_matrix){.cols = n[0], .rows = n[1], .form = n[2], .type = n[3]};
    return *abut_skip_blanks(line) >= 'A' ? abut_skip_blanks(line) : NULL;
}

/* Takes the next line if it is `count` integers and nothing else. */
static bool take_integers(reader *r, int32_t count, int32_t *n) {
    abut_fields_remain(&r->fields);
    const char *at = r->fields.at;
    for (int32_t i = 0; i < count; i++)
        if (!abut_parse_integer(&at, &n[i])) return false;
    if (*abut_skip_blanks(at)) return false;
    r->fields.at = at;
    return true;
}

static void expect_integers(reader *r, int32_t count, int32_t *n, abut_error *err) {
    if (take_integers(r, count, n)) return;
    if (!*r->fields.at)
        abut_fail_at(err, r->fields.text, r->fields.line, "the file is cut short within %s",
                     r->matrix.name);
    abut_fail_at(err, r->fields.text, r->fields.line,
                 "expected the start of a %s of %s, not '%.40s'", count == 3 ? "column" : "string",
                 r->matrix.name, r->fields.at);
}

static bool at_value(reader *r) {
    abut_fields_remain(&r->fields);
    return r->fields.at[strspn(r->fields.at, "+-0123456789")] == '.';
}

/* Programs differ on whether a value of double precision counts as one word or as two. */
static void read_string(reader *r, int64_t row, int32_t col, int32_t words, abut_error *err) {
    int64_t count = 0;
    for (double value = 0; abut_ok(err) && at_value(r); count++) {
        if (!abut_fields_next(&r->fields, &value)) abut_fields_fail(&r->fields, err);
        if (col <= r->matrix.cols) abut_op4_put(&r->matrix, row + count, col, value, r->out, err);
    }
    if (count != words && !(abut_op4_is_double(&r->matrix) && 2 * count == words))
        abut_fail_at(
            err, r->fields.text, r->fields.line, "%s: column %d of %s has %lld values for %d words",
            r->fields.line >= r->fields.text->count - 1 ? "the file is cut short" : "a miscount",
            col, r->matrix.name, (long long)count, words);
}

static void read_strings(reader *r, int32_t col, int64_t words, abut_error *err) {
    const bool bigmat = r->matrix.bigmat;
    r->matrix.sparse = true;
    while (words > 0 && abut_ok(err)) {
        int32_t n[2] = {0};
        expect_integers(r, bigmat ? 2 : 1, n, err);
        const int32_t length = (bigmat ? n[0] : n[0] / ABUT_OP4_PACKING) - 1;
        read_string(r, bigmat ? n[1] : n[0] % ABUT_OP4_PACKING, col, length, err);
        words -= (int64_t)length + (bigmat ? 2 : 1);
    }
}

static void read_matrix(reader *r, abut_error *err) {
    const char *name = parse_heading(r->fields.at, &r->matrix);
    if (!name) {
        abut_fail_at(err, r->fields.text, r->fields.line,
                     "expected the heading of a matrix, not '%.60s'", r->fields.at);
        return;
    }
    const size_t length = strnlen(name, 8), named = strcspn(name, " \t");
    abut_op4_begin(&r->matrix, name, named < length ? named : length, r->out, err);
    const int32_t width = abut_format_width(name + length), usual = 16;
    r->fields = abut_fields_at(r->fields.text, r->fields.line + 1, width > 0 ? width : usual);
    for (int32_t n[3] = {0}; n[0] <= r->matrix.cols && abut_ok(err);) {
        expect_integers(r, 3, n, err);
        if (n[1] == 0 && n[0] <= r->matrix.cols)
            read_strings(r, n[0], n[2], err);
        else
            read_string(r, n[1], n[0], n[0] > r->matrix.cols ? at_value(r) : n[2], err);
    }
    abut_op4_end(&r->matrix, r->out, err);
}

static bool read_op4_text(const abut_text *text, abut_matrix_file *out, abut_error *err) {
    reader r = {abut_fields_at(text, 0, 0), out};
    if (!abut_fields_remain(&r.fields) || !parse_heading(r.fields.at, &r.matrix)) return false;
    out->format = "Nastran OP4 (text)";
    while (abut_ok(err) && abut_fields_remain(&r.fields)) read_matrix(&r, err);
    return true;
}

static const abut_matrix_format format = {.rank = 40, .read_text = read_op4_text};
ABUT_REGISTER(abut_matrix_formats, format);
