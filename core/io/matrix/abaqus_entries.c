/* What Abaqus's *MATRIX OUTPUT writes: lines of "node, component, node, component, value", or with
 * FORMAT=COORDINATE of "row, column, value". There is no heading, so a matrix is taken for
 * symmetric if no entry has its image across the diagonal. */
#include "base/numbers.h"
#include "io/matrix/labelled.h"

enum { LABELLED = 4, NUMBERED = 2 }; /* the integers on a line */

static int32_t next_entry(const abut_text *text, int32_t line) {
    while ((line = abut_next_written(text, line)) < text->count &&
           abut_after(text->lines[line], "**"))
        line++;
    return line;
}

/* A value has a point or an exponent, which tells these files from tables of whole numbers. */
static bool parse_entry(const char *at, int32_t integers, bool strict, abut_labelled_entry *entry) {
    int32_t n[LABELLED] = {0};
    for (int32_t i = 0; i < integers; i++) {
        if (!abut_parse_integer(&at, &n[i]) || !strchr(" \t,;", *at)) return false;
        at = abut_skip_blanks(at);
        at += *at == ',' || *at == ';';
    }
    if (integers == NUMBERED && (n[0] < 1 || n[1] < 1)) return false;
    entry->row = (abut_dof_label){n[0], integers == LABELLED ? n[1] : 0};
    entry->col = integers == LABELLED ? (abut_dof_label){n[2], n[3]} : (abut_dof_label){n[1], 0};
    return (!strict || strpbrk(at, ".Ee")) && abut_parse_number(&at, '.', &entry->value) &&
           !at[strspn(at, " \t,;")];
}

static abut_matrix *by_labels(const abut_labelled_entries *entries, abut_matrix_file *out,
                              abut_error *err) {
    abut_label_set labels = {0};
    for (int64_t k = 0; k < entries->count; k++) {
        abut_label_set_add(&labels, entries->at[k].row, err);
        abut_label_set_add(&labels, entries->at[k].col, err);
    }
    abut_label_set_close(&labels);
    abut_keep_labels(&labels, out);
    abut_matrix *A = abut_labelled_matrix(entries, &labels, &labels, err);
    abut_release(labels.at);
    return A;
}

static abut_matrix *by_numbers(const abut_labelled_entries *entries, abut_matrix_file *out,
                               abut_error *err) {
    int32_t n = 0;
    for (int64_t k = 0; k < entries->count; k++)
        n = abut_more(n, abut_more(entries->at[k].row.node, entries->at[k].col.node));
    abut_admit_size(out, n, n, err);
    ABUT_LOCAL abut_triplets *triplets = abut_triplets_new(n, n, err);
    for (int64_t k = 0; k < entries->count; k++) {
        const abut_labelled_entry *e = &entries->at[k];
        abut_triplets_add(triplets, e->row.node - 1, e->col.node - 1, e->value, err);
    }
    return abut_triplets_matrix(triplets, err);
}

static bool read_abaqus_entries(const abut_text *text, abut_matrix_file *out, abut_error *err) {
    int32_t line = next_entry(text, 0);
    abut_labelled_entry entry;
    if (line == text->count) return false;
    const int32_t integers =
        parse_entry(text->lines[line], LABELLED, true, &entry) ? LABELLED : NUMBERED;
    if (!parse_entry(text->lines[line], integers, true, &entry)) return false;
    out->format = "Abaqus matrix";
    abut_labelled_entries entries = {0};
    for (; line < text->count && abut_ok(err); line = next_entry(text, line + 1)) {
        if (!parse_entry(text->lines[line], integers, false, &entry))
            abut_fail_at(err, text, line, "expected %d integers and a number, not '%.60s'",
                         integers, text->lines[line]);
        abut_labelled_add(&entries, entry, err);
    }
    ABUT_LOCAL abut_matrix *stored =
        (integers == LABELLED ? by_labels : by_numbers)(&entries, out, err);
    abut_release(entries.at);
    ABUT_LOCAL abut_matrix *full = abut_mirrored(stored, err);
    abut_add_matrix(out, "", full ? full : stored, NULL, err);
    return true;
}

static const abut_matrix_format format = {.rank = 90, .read_text = read_abaqus_entries};
ABUT_REGISTER(abut_matrix_formats, format);
