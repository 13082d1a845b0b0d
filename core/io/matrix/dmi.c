/* Nastran's DMI cards, whose rows and columns are numbered. Each matrix has a header card,
 *     DMI  name  0  form  type  -  -  rows  columns
 * and a card for each column that is not empty:
 *     DMI  name  column  row  value  value ...
 * An integer among the values moves on to that row, and "THRU row" repeats the last value. */
#include "base/numbers.h"
#include "io/matrix/formats.h"
#include "io/text/nastran_cards.h"

#include <strings.h>

enum { DIAGONAL = 3, SYMMETRIC = 6, IDENTITY = 8, MOST_MATRICES = 1000 };

typedef struct {
    char name[40];
    int32_t form, type, rows, cols;
    abut_triplets *triplets;
} dmi;

typedef struct {
    abut_bulk_data cards;
    abut_matrix_file *out;
    dmi *matrices;
    int32_t count;
} reader;

#define FAIL(r, err, ...) abut_fail_at(err, (r)->cards.text, (r)->cards.line, __VA_ARGS__)

static dmi *find(const reader *r, const char *name) {
    for (int32_t i = 0; i < r->count; i++)
        if (strcasecmp(r->matrices[i].name, name) == 0) return &r->matrices[i];
    return NULL;
}

/* A diagonal may be given as one column. */
static bool is_folded(const dmi *m) { return m->form == DIAGONAL && m->cols == 1; }

static void read_header(reader *r, dmi m, abut_error *err) {
    if (find(r, m.name)) FAIL(r, err, "%s has a second header", m.name);
    if (r->count == MOST_MATRICES) FAIL(r, err, "over the limit of %d matrices", MOST_MATRICES);
    m.form = abut_bulk_next_count(&r->cards, "a form", err);
    m.type = abut_bulk_next_count(&r->cards, "a type", err);
    for (int32_t skipped = 0; skipped < 2; skipped++) abut_bulk_field(&r->cards);
    m.rows = abut_bulk_next_count(&r->cards, "a number of rows", err);
    m.cols = abut_bulk_next_count(&r->cards, "a number of columns", err);
    if (m.form == IDENTITY) m.cols = m.rows;
    if (m.form < 1 || m.form > IDENTITY || m.type > 4)
        FAIL(r, err, "%s has an unknown form or type: %d, %d", m.name, m.form, m.type);
    if (m.rows == 0 || m.cols == 0 || (m.form == SYMMETRIC && m.rows != m.cols))
        FAIL(r, err, "%s of form %d cannot be %d by %d", m.name, m.form, m.rows, m.cols);
    abut_admit_size(r->out, m.rows, m.cols, err);
    r->matrices = abut_grow(r->matrices, r->count + 1, sizeof m, err);
    m.triplets = abut_triplets_new(m.rows, is_folded(&m) ? m.rows : m.cols, err);
    if (m.triplets) r->matrices[r->count++] = m;
}

/* Rows and columns count from 1. */
static void put(reader *r, const dmi *m, int32_t first, int32_t last, int32_t col, double value,
                abut_error *err) {
    if (last > m->rows) FAIL(r, err, "row %d is beyond the %d of %s", last, m->rows, m->name);
    if (value == 0 || (last > first && !abut_admit_size(r->out, last - first, 1, err))) return;
    for (int32_t row = first; row <= last && abut_ok(err); row++)
        abut_triplets_add(m->triplets, row - 1, (is_folded(m) ? row : col) - 1, value, err);
}

static void read_column(reader *r, const dmi *m, int32_t col, abut_error *err) {
    abut_bulk_data *cards = &r->cards;
    if (col > m->cols) FAIL(r, err, "column %d is beyond the %d of %s", col, m->cols, m->name);
    int32_t row = abut_bulk_next_count(cards, "a row", err);
    if (row == 0) FAIL(r, err, "a column of %s needs its first row", m->name);
    double value = 0;
    for (bool through = false; abut_ok(err) && abut_bulk_field(cards);) {
        const char *field = cards->field;
        if (!*field) continue;
        if (strcasecmp(field, "THRU") == 0) {
            through = true;
        } else if (through || !field[strspn(field, "0123456789")]) {
            const int32_t next = abut_bulk_count(cards, "a row", err);
            if (next < row - through || next > m->rows)
                FAIL(r, err,
                     "row %d is out of order, or beyond the %d of %s; a value needs a point", next,
                     m->rows, m->name);
            if (through) put(r, m, row, next, col, value, err);
            row = next + through;
            through = false;
        } else {
            value = abut_bulk_real(cards, err);
            put(r, m, row, row, col, value, err);
            row++;
        }
    }
}

/* Headers may come after their columns, so they have a pass of their own. */
static void read_cards(reader *r, bool headers, abut_error *err) {
    r->cards.line = -1;
    while (abut_ok(err) && abut_bulk_card(&r->cards, "DMI")) {
        dmi named = {0};
        abut_bulk_field(&r->cards);
        snprintf(named.name, sizeof named.name, "%s", r->cards.field);
        const int32_t col = abut_bulk_next_count(&r->cards, "a column", err);
        if (headers && col == 0) read_header(r, named, err);
        if (headers || col == 0) continue;
        const dmi *m = find(r, named.name);
        if (!m) FAIL(r, err, "%s has no header card", named.name);
        if (m && m->type <= 2) read_column(r, m, col, err);
    }
}

static abut_matrix *complete(const dmi *m, abut_error *err) {
    if (m->form == IDENTITY) return abut_diagonal(m->rows, NULL, err);
    ABUT_LOCAL abut_matrix *stored = abut_triplets_matrix(m->triplets, err);
    abut_matrix *full = m->form == SYMMETRIC ? abut_mirrored(stored, err) : NULL;
    return full ? full : abut_retain(stored);
}

bool abut_read_dmi(const abut_text *text, abut_matrix_file *out, abut_error *err) {
    reader r = {{text}, out};
    read_cards(&r, true, err);
    read_cards(&r, false, err);
    for (int32_t i = 0; i < r.count; i++) {
        const dmi *m = &r.matrices[i];
        ABUT_LOCAL abut_matrix *A = complete(m, err);
        abut_add_matrix(out, m->name, A, m->type > 2 ? "complex" : NULL, err);
        abut_release(m->triplets);
    }
    abut_release(r.matrices);
    if (r.count > 0) out->format = out->format ? "Nastran DMIG and DMI" : "Nastran DMI";
    return r.count > 0 || !abut_ok(err);
}

static const abut_matrix_format format = {.rank = 72, .read_text = abut_read_dmi};
ABUT_REGISTER(abut_matrix_formats, format);
