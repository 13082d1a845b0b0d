/* What Abaqus's *SUBSTRUCTURE MATRIX OUTPUT writes: a linear *USER ELEMENT, with its nodes in
 * comments and its DOFs in data lines, then each *MATRIX by columns, down to the diagonal unless
 * the element is UNSYMM. */
#include "base/numbers.h"
#include "io/matrix/formats.h"

#include <ctype.h>

enum { MOST_COMPONENTS = 32 };

typedef struct {
    const abut_text *text;
    abut_matrix_file *out;
    bool unsymmetric;
} reader;

/* A line of DOFs: the components of each node from the one in place `from` on. */
typedef struct {
    int32_t from, count, at[MOST_COMPONENTS];
} components;

static bool is_keyword(const char *line) {
    return abut_after(line, "*") && !abut_after(line, "**");
}

static const char *parameter(const char *line, const char *name) {
    for (const char *at = line; (at = strchr(at, ',')); at++) {
        const char *rest = abut_after(at + 1, name);
        if (rest) return rest + strspn(rest, " \t=");
    }
    return NULL;
}

static bool next_integer(const char **at, int32_t *value) {
    *at += strspn(*at, " \t,");
    return abut_parse_integer(at, value);
}

/* Without "** ELEMENT NODES", a node goes by its place in the element. */
static abut_indices *read_nodes(const reader *r, int32_t line, int32_t count, abut_error *err) {
    ABUT_LOCAL abut_indices *nodes = abut_indices_range(1, count, err);
    int32_t listed = 0;
    for (bool listing = false;
         nodes && ++line < r->text->count && !is_keyword(r->text->lines[line]);) {
        const char *at = abut_after(r->text->lines[line], "**");
        for (int32_t node; at && listing && listed < count && next_integer(&at, &node);)
            nodes->at[listed++] = node;
        listing = listing || (at && abut_after(at, "ELEMENT NODES"));
    }
    if (listed > 0 && listed < count)
        abut_fail_at(err, r->text, line - 1, "%d of the element's %d nodes are listed", listed,
                     count);
    return abut_deliver(nodes, err);
}

static void label_nodes(const reader *r, const abut_indices *nodes, const components *c,
                        int32_t until, abut_error *err) {
    abut_matrix_file *out = r->out;
    const double added = (double)(until - c->from) * c->count;
    if (!abut_admit_size(out, out->label_count + added, 0, err)) return;
    out->labels =
        abut_grow(out->labels, out->label_count + (int64_t)added, sizeof(abut_dof_label), err);
    for (int32_t i = c->from; i < until && abut_ok(err); i++)
        for (int32_t k = 0; k < c->count; k++)
            out->labels[out->label_count++] = (abut_dof_label){nodes->at[i - 1], c->at[k]};
}

static void read_element(reader *r, int32_t line, abut_error *err) {
    const abut_text *text = r->text;
    const char *stated = parameter(text->lines[line], "NODES");
    int32_t count = 0;
    if (!stated || !abut_parse_count(&stated, &count))
        abut_fail_at(err, text, line, "expected NODES= in '%.60s'", text->lines[line]);
    r->unsymmetric = parameter(text->lines[line], "UNSYMM");
    abut_admit_size(r->out, count, count, err);
    ABUT_LOCAL abut_indices *nodes = read_nodes(r, line, count, err);
    components c = {0};
    while (nodes && abut_ok(err) && (line = abut_next_written(text, line + 1)) < text->count &&
           !is_keyword(text->lines[line])) {
        const char *at = text->lines[line];
        int32_t from = 1;
        if (abut_after(at, "**")) continue;
        if ((c.from > 0 && !next_integer(&at, &from)) || from <= c.from || from > count)
            abut_fail_at(err, text, line, "expected a later node's place, up to %d, in '%.60s'",
                         count, text->lines[line]);
        if (c.from > 0) label_nodes(r, nodes, &c, from, err);
        c = (components){from};
        while (c.count < MOST_COMPONENTS && next_integer(&at, &c.at[c.count])) c.count++;
        if (*at) abut_fail_at(err, text, line, "expected components, not '%.30s'", at);
    }
    if (nodes && abut_ok(err)) label_nodes(r, nodes, &c, count + 1, err);
}

static abut_matrix *unpack(const abut_matrix *packed, int32_t n, bool whole, abut_error *err) {
    abut_matrix *A = abut_dense(n, n, err);
    if (A && whole) abut_copy(packed->rows, packed->values, A->values);
    for (int32_t j = 0, k = 0; A && !whole && j < n; j++)
        for (int32_t i = 0; i <= j; i++)
            abut_column(A, j)[i] = abut_column(A, i)[j] = packed->values[k++];
    return A;
}

static void read_matrix(const reader *r, int32_t line, abut_error *err) {
    const char *type = parameter(r->text->lines[line], "TYPE");
    char name[32] = "";
    for (size_t i = 0; type && i + 1 < sizeof name && type[i] && type[i] != ','; i++)
        name[i] = (char)toupper((unsigned char)type[i]);
    for (size_t end = strlen(name); end > 0 && name[end - 1] <= ' ';) name[--end] = '\0';
    const int32_t n = r->out->label_count;
    if (!*name || n == 0)
        abut_fail_at(err, r->text, line, "a *MATRIX needs a TYPE, and an element with DOFs");
    abut_fields fields = abut_fields_at(r->text, line + 1, 0);
    const double count = r->unsymmetric ? (double)n * n : n * (n + 1.0) / 2;
    ABUT_LOCAL abut_matrix *packed = abut_fields_vector(&fields, count, "entries", err);
    if (abut_fields_remain(&fields) && *fields.at != '*')
        abut_fail_at(err, r->text, fields.line, "more than the %.0f entries of %d DOFs", count, n);
    ABUT_LOCAL abut_matrix *A = packed ? unpack(packed, n, r->unsymmetric, err) : NULL;
    abut_add_matrix(r->out, name, A, NULL, err);
}

static bool read_substructure(const abut_text *text, abut_matrix_file *out, abut_error *err) {
    reader r = {text, out};
    for (int32_t i = 0; i < text->count && abut_ok(err); i++) {
        const char *line = text->lines[i], *matrix = abut_after(line, "*MATRIX");
        if (abut_after(line, "*USER ELEMENT") && parameter(line, "LINEAR")) {
            if (out->format)
                abut_fail_at(err, text, i, "a second element: only one is read from a file");
            out->format = "Abaqus substructure";
            read_element(&r, i, err);
        } else if (out->format && matrix && strchr(",", *abut_skip_blanks(matrix))) {
            read_matrix(&r, i, err);
        }
    }
    return out->format;
}

static const abut_matrix_format format = {.rank = 60, .read_text = read_substructure};
ABUT_REGISTER(abut_matrix_formats, format);
