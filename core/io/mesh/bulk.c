/* The mesh in Nastran's bulk data. The elements of each property become a set. */
#include "io/mesh/bulk.h"

#include "fe/element.h"
#include "io/text/included.h"
#include "io/text/words.h"

#include <ctype.h>
#include <limits.h>

abut_bulk_data abut_bulk_open(const abut_bulk *b, const abut_bulk_entry *entry) {
    abut_bulk_data fields = {entry->place.text, entry->place.line - 1};
    if (!abut_bulk_card(&fields, entry->name) || fields.line != entry->place.line)
        ABUT_FAIL_AT(entry->place, b->err,
                     "the fields of %s must be in columns of 8 or 16, or set apart by commas",
                     entry->name);
    return fields;
}

static void list_cards(abut_bulk *b, const abut_text *text, int32_t depth);

/* The name is in quotes, and may run over several lines. Returns the last of them. */
static int32_t include(abut_bulk *b, abut_text_place place, int32_t depth) {
    char name[PATH_MAX / 2];
    size_t used = 0;
    int32_t line = place.line;
    const char *at = abut_skip_blanks(abut_after(place.text->lines[line], "INCLUDE"));
    char quote[2] = "";
    if (*at == '\'' || *at == '"') *quote = *at++;
    for (;; at = abut_skip_blanks(place.text->lines[++line])) {
        const size_t length = strcspn(at, *quote ? quote : " \t$");
        for (size_t k = 0; k < length && used + 1 < sizeof name; k++) name[used++] = at[k];
        while (used > 0 && name[used - 1] == ' ') used--;
        if (!*quote || at[length] || line + 1 == place.text->count) break;
    }
    name[used] = '\0';
    const abut_text *text = abut_read_included(place, b->main, name, depth, b->draft, b->err);
    if (text) list_cards(b, text, depth + 1);
    return line;
}

static void list_card(abut_bulk *b, abut_text_place place) {
    enum { NAME_FIELD = 8 };
    const char *line = abut_skip_blanks(place.text->lines[place.line]);
    abut_bulk_entry entry = {place};
    for (int32_t k = 0; k < NAME_FIELD && isalnum((unsigned char)line[k]); k++)
        entry.name[k] = (char)toupper((unsigned char)line[k]);
    b->entries = abut_grow(b->entries, b->count + 1, sizeof entry, b->err);
    if (abut_ok(b->err)) b->entries[b->count++] = entry;
}

static void list_cards(abut_bulk *b, const abut_text *text, int32_t depth) {
    for (int32_t i = 0; i < text->count && !b->ended && abut_ok(b->err); i++) {
        const abut_text_place place = {text, i};
        const char *line = abut_skip_blanks(text->lines[i]), *begins = abut_after(line, "BEGIN ");
        const char *rest = begins ? abut_after(begins, "BULK") : NULL;
        if (begins && (!rest || rest[strcspn(rest, "=$")] == '='))
            ABUT_FAIL_AT(place, b->err, "superelements and modules are not read");
        else if (begins)
            b->count = 0; /* what came before was control */
        else if (*line == '=')
            ABUT_FAIL_AT(place, b->err, "replicated cards are not read: write them out in full");
        else if (abut_after(line, "INCLUDE"))
            i = include(b, place, depth);
        else if (abut_ends_bulk_data(line))
            b->ended = true;
        else if (isalpha((unsigned char)*line))
            list_card(b, place);
    }
}

typedef struct {
    char name[ABUT_NAME_SIZE];
    int32_t dimension, corners, nodes;
    const char *linear, *quadratic; /* abut's types; those that it lacks keep Nastran's name */
} family;

static const family families[] = {{"CHEXA", 3, 8, 20, "hex8", "hex20"},
                                  {"CPENTA", 3, 6, 15, "wedge6", "wedge15"},
                                  {"CTETRA", 3, 4, 10, "tet4", "tet10"},
                                  {"CPYRAM", 3, 5, 13, "pyramid5", "pyramid13"},
                                  {"CQUAD4", 2, 4, 4, "quad4"},
                                  {"CQUADR", 2, 4, 4, "quad4"},
                                  {"CQUAD8", 2, 4, 8, "quad4", "quad8"},
                                  {"CTRIA3", 2, 3, 3, "tri3"},
                                  {"CTRIAR", 2, 3, 3, "tri3"},
                                  {"CTRIA6", 2, 3, 6, "tri3", "tri6"},
                                  {"CSHEAR", 2, 4, 4},
                                  {"CQUAD", 2, 4, 4},
                                  {"CQUADX", 2, 4, 4},
                                  {"CTRIAX", 2, 3, 3},
                                  {"CBAR", 1, 2, 2, "line2"},
                                  {"CBEAM", 1, 2, 2, "line2"},
                                  {"CBEND", 1, 2, 2},
                                  {"CROD", 1, 2, 2},
                                  {"CTUBE", 1, 2, 2},
                                  {"CONROD", 1, 2, 2}};

/* Nastran has a solid's upright edges before its top ones, and takes its corners either way round.
 */
static void put_in_order(const abut_draft *d, const abut_shape *shape, int32_t *nodes) {
    static const int32_t brick[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,
                                    10, 11, 16, 17, 18, 19, 12, 13, 14, 15},
                         wedge[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 12, 13, 14, 9, 10, 11};
    if (shape == &abut_hex20) abut_reorder_nodes(shape->nodes, brick, nodes);
    if (shape == &abut_wedge15) abut_reorder_nodes(shape->nodes, wedge, nodes);
    double x[ABUT_MOST_NODES][3];
    for (int32_t a = 0; a < shape->nodes; a++)
        abut_copy(3, d->points + 3 * (int64_t)nodes[a], x[a]);
    if (abut_sample_at(shape, x, (const double[]){0.25, 0.25, 0.25}).jacobian >= 0) return;
    int32_t mirror[ABUT_MOST_NODES];
    for (int32_t a = 0; a < shape->nodes; a++) mirror[a] = abut_mirror_node(shape, a);
    abut_reorder_nodes(shape->nodes, mirror, nodes);
}

/* Returns how many there are. */
static int32_t read_nodes(const abut_bulk *b, const family *f, abut_bulk_data *fields,
                          abut_label element, int32_t *nodes) {
    int32_t count = 0;
    bool gap = false;
    for (int32_t a = 0; a < f->nodes; a++) {
        const int32_t number = abut_bulk_next_count(fields, "a grid point's number", b->err);
        if (number == 0) continue;
        gap = gap || count < a;
        const abut_label label = {.number = number, .place = element.place};
        nodes[count++] = abut_look_up(&b->draft->nodes, label, "grid point", b->err);
    }
    if (gap || (count != f->corners && count != f->nodes))
        ABUT_FAIL_AT(element.place, b->err, "%s %d needs its %d corners%s", f->name, element.number,
                     f->corners,
                     f->nodes > f->corners ? ", and all or none of its edges' nodes" : "");
    return count;
}

/* Gmsh writes the faces and edges of its groups as shells and bars, and gives them no properties.
 */
static bool has_marks(const abut_bulk *b) {
    for (int32_t i = 0; i < b->count; i++)
        if (abut_is_among(b->entries[i].name, "PSHELL|PCOMP~|PBAR~|PBEAM~")) return false;
    return b->count > 0 && abut_after(b->main->lines[0], "$ Created by Gmsh");
}

static void read_element(const abut_bulk *b, const abut_bulk_entry *entry, const family *f,
                         bool may_mark) {
    abut_bulk_data fields = abut_bulk_open(b, entry);
    const abut_label label = {.number =
                                  abut_bulk_next_count(&fields, "an element's number", b->err),
                              .place = entry->place};
    const int32_t property = strcmp(f->name, "CONROD") == 0
                                 ? 0
                                 : abut_bulk_next_count(&fields, "a property's number", b->err);
    int32_t nodes[ABUT_MOST_NODES] = {0};
    abut_draft_type type = {.dimension = f->dimension,
                            .marks = may_mark && f->dimension < 3,
                            .width = read_nodes(b, f, &fields, label, nodes)};
    if (!abut_ok(b->err)) return;
    const char *ours = type.width == f->corners ? f->linear : f->quadratic;
    abut_set_name(type.name, ours ? ours : f->name, b->err);
    const abut_element_kind *kind = abut_element_kind_named(type.name);
    if (kind && f->dimension == 3) put_in_order(b->draft, kind->shape, nodes);
    abut_draft_element(b->draft, label, &type, nodes, b->err);
    if (property == 0) return;
    char name[32];
    snprintf(name, sizeof name, "property%d", property);
    const int32_t set = abut_draft_set_named(b->draft, ABUT_ELEMENT_SET, 0, name, b->err);
    abut_draft_include(b->draft, set, b->draft->elements.count - 1, ABUT_WHOLE_ELEMENT, b->err);
}

void abut_read_bulk_data(const abut_text *text, abut_draft *draft, abut_error *err) {
    abut_bulk b = {.draft = draft, .err = err, .main = text};
    list_cards(&b, text, 0);
    if (b.count > 0) abut_bulk_read_grids(&b);
    const bool may_mark = has_marks(&b);
    for (int32_t i = 0; i < b.count && abut_ok(err); i++) {
        const int32_t found = ABUT_FIND(families, ABUT_COUNT(families), b.entries[i].name);
        if (found >= 0) read_element(&b, &b.entries[i], &families[found], may_mark);
    }
    abut_release(b.entries);
}
