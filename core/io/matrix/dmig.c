/* Nastran's DMIG cards, in a punch file or among other bulk data. Each matrix has a header card,
 *     DMIG  name  0  form  type  -  -  -  columns
 * and cards for its columns, in any order:
 *     DMIG  name  node  component  -  then (node, component, real, imaginary) for each entry. */
#include "base/numbers.h"
#include "io/matrix/labelled.h"
#include "io/text/nastran_cards.h"

#include <strings.h>

enum { SQUARE = 1, SYMMETRIC = 6, NUMBERED = 9, MOST_MATRICES = 1000 };

typedef struct {
    char name[40];
    int32_t line, form, type, cols; /* the form is 0 until the header is met */
    abut_labelled_entries entries;
    abut_label_set columns;
} dmig;

typedef struct {
    abut_bulk_data cards;
    dmig *matrices;
    int32_t count;
} reader;

static bool is_square(const dmig *m) { return m->form == SQUARE || m->form == SYMMETRIC; }

static dmig *named(reader *r, abut_error *err) {
    abut_bulk_field(&r->cards);
    for (int32_t i = 0; i < r->count; i++)
        if (strcasecmp(r->matrices[i].name, r->cards.field) == 0) return &r->matrices[i];
    if (r->count == MOST_MATRICES)
        abut_fail_at(err, r->cards.text, r->cards.line, "over the limit of %d matrices",
                     MOST_MATRICES);
    r->matrices = abut_grow(r->matrices, r->count + 1, sizeof(dmig), err);
    if (!abut_ok(err)) return NULL;
    dmig *m = &r->matrices[r->count++];
    snprintf(m->name, sizeof m->name, "%s", r->cards.field);
    m->line = r->cards.line;
    return m;
}

static void read_header(reader *r, dmig *m, abut_error *err) {
    if (m->form != 0)
        abut_fail_at(err, r->cards.text, r->cards.line, "%s has a second header", m->name);
    m->form = abut_bulk_next_count(&r->cards, "a form", err);
    m->type = abut_bulk_next_count(&r->cards, "a type", err);
    if ((!is_square(m) && m->form != 2 && m->form != NUMBERED) || m->type > 4)
        abut_fail_at(err, r->cards.text, r->cards.line, "%s has an unknown form or type: %d, %d",
                     m->name, m->form, m->type);
    for (int32_t skipped = 0; skipped < 3; skipped++) abut_bulk_field(&r->cards);
    m->cols = abut_bulk_next_count(&r->cards, "a number of columns", err);
}

static void read_column(reader *r, dmig *m, int32_t node, abut_error *err) {
    abut_bulk_data *cards = &r->cards;
    abut_labelled_entry entry = {
        .col = {node, abut_bulk_next_count(&r->cards, "a component", err)}};
    abut_label_set_add(&m->columns, entry.col, err);
    abut_bulk_field(cards);
    while (abut_ok(err) && abut_bulk_field(cards)) {
        entry.row.node = abut_bulk_count(cards, "a node", err);
        entry.row.component = abut_bulk_next_count(&r->cards, "a component", err);
        abut_bulk_field(cards);
        if (entry.row.node > 0 || *cards->field) {
            if (entry.row.node == 0 || abut_more(entry.row.component, entry.col.component) > 6)
                abut_fail_at(err, cards->text, cards->line,
                             "an entry needs a node, and components from 0 to 6");
            entry.value = abut_bulk_real(cards, err);
            abut_labelled_add(&m->entries, entry, err);
        }
        abut_bulk_field(cards);
    }
}

static void gather_labels(dmig *m, abut_label_set *labels, abut_error *err) {
    abut_label_set_close(&m->columns);
    for (int64_t k = 0; k < m->entries.count; k++)
        abut_label_set_add(labels, m->entries.at[k].row, err);
    for (int32_t j = 0; is_square(m) && j < m->columns.count; j++)
        abut_label_set_add(labels, m->columns.at[j], err);
}

/* Columns are in the order of their labels; but in form 9, nodes that are all within the stated
 * number of columns are those columns' numbers. */
static abut_matrix *rectangular(const dmig *m, const abut_label_set *rows, abut_error *err) {
    const int32_t used = m->columns.count,
                  cols = m->form == NUMBERED ? abut_more(m->cols, used) : used;
    ABUT_LOCAL abut_matrix *packed = abut_labelled_matrix(&m->entries, rows, &m->columns, err);
    ABUT_LOCAL abut_indices *places = abut_indices_new(used, err);
    bool numbered = m->form == NUMBERED;
    for (int32_t j = 0; j < used; j++) {
        const abut_dof_label *at = &m->columns.at[j];
        numbered = numbered && at->node <= cols && (j == 0 || at->node > at[-1].node);
    }
    for (int32_t j = 0; places && j < used; j++)
        places->at[j] = numbered ? m->columns.at[j].node - 1 : j;
    ABUT_LOCAL abut_matrix *selection = places ? abut_selection(cols, places, err) : NULL;
    ABUT_LOCAL abut_matrix *spread = abut_transpose(selection, err);
    return abut_multiply(packed, spread, err);
}

static void add_matrix(const abut_text *text, const dmig *m, const abut_label_set *labels,
                       abut_matrix_file *out, abut_error *err) {
    if (m->form == 0) abut_fail_at(err, text, m->line, "%s has no header card", m->name);
    abut_admit_size(out, labels->count, is_square(m) ? labels->count : m->cols, err);
    ABUT_LOCAL abut_matrix *A = is_square(m)
                                    ? abut_labelled_matrix(&m->entries, labels, labels, err)
                                    : rectangular(m, labels, err);
    if (m->form == SYMMETRIC) abut_replace(&A, abut_mirrored(A, err));
    if (!A)
        abut_fail_at(err, text, m->line,
                     "%s is symmetric, but has an entry on both sides of the diagonal", m->name);
    abut_add_matrix(out, m->name, A, m->type > 2 ? "complex" : NULL, err);
}

static bool read_dmig(const abut_text *text, abut_matrix_file *out, abut_error *err) {
    reader r = {{text, -1}};
    for (dmig *m; abut_bulk_card(&r.cards, "DMIG") && (m = named(&r, err));) {
        const int32_t node = abut_bulk_next_count(&r.cards, "a node", err);
        if (node == 0)
            read_header(&r, m, err);
        else
            read_column(&r, m, node, err);
    }
    abut_label_set labels = {0};
    for (int32_t i = 0; i < r.count; i++) gather_labels(&r.matrices[i], &labels, err);
    abut_label_set_close(&labels);
    for (int32_t i = 0; i < r.count; i++) {
        add_matrix(text, &r.matrices[i], &labels, out, err);
        abut_release(r.matrices[i].entries.at);
        abut_release(r.matrices[i].columns.at);
    }
    abut_keep_labels(&labels, out);
    abut_release(labels.at);
    abut_release(r.matrices);
    if (r.count == 0) return !abut_ok(err);
    out->format = "Nastran DMIG";
    abut_read_dmi(text, out, err);
    return true;
}

static const abut_matrix_format format = {.rank = 70, .read_text = read_dmig};
ABUT_REGISTER(abut_matrix_formats, format);
