/* The sets and surfaces of Abaqus or CalculiX input. */
#include "io/mesh/inp.h"

#include "fe/element.h"

#include <ctype.h>
#include <strings.h>

static int32_t scope_named(const abut_inp *r, const char *name, size_t length) {
    for (int32_t i = 0; i < r->draft->scope_count; i++)
        if (strncasecmp(r->draft->scopes[i], name, length) == 0 && !r->draft->scopes[i][length])
            return i + 1;
    return 0;
}

/* What follows any "instance.", which then sets the scope. */
static const char *unqualified(const abut_inp *r, const char *field, int32_t *scope) {
    for (const char *dot = field; (dot = strchr(dot, '.')); dot++) {
        const int32_t named = scope_named(r, field, (size_t)(dot - field));
        if (named == 0) continue;
        *scope = named;
        return dot + 1;
    }
    return field;
}

bool abut_inp_is_label(const abut_inp *r, const char *field) {
    int32_t scope;
    field = unqualified(r, field, &scope);
    return !field[strspn(field, "0123456789")];
}

static abut_numbering *numbering_of(const abut_inp *r, bool nodes) {
    return nodes ? &r->draft->nodes : &r->draft->elements;
}

static const char *noun(bool nodes) { return nodes ? "node" : "element"; }

static bool has_label_up_to(abut_inp *r, bool nodes, abut_label first, int32_t last) {
    abut_numbering *n = numbering_of(r, nodes);
    const int32_t at = abut_first_label(n, first, noun(nodes), r->err);
    return at < n->count && n->labels[at].scope == first.scope && n->labels[at].number <= last;
}

/* The scope in which the numbers from a label's to `last` are meant. */
static int32_t scope_meant(abut_inp *r, bool nodes, abut_label label, int32_t last) {
    if (label.scope > 0 || r->draft->scope_count == 0 || has_label_up_to(r, nodes, label, last))
        return label.scope;
    int32_t found = 0;
    for (label.scope = 1; label.scope <= r->draft->scope_count; label.scope++) {
        if (!has_label_up_to(r, nodes, label, last)) continue;
        if (found > 0)
            ABUT_FAIL_AT(label.place, r->err, "%s %d could be that of '%s' or of '%s'", noun(nodes),
                         label.number, r->draft->scopes[found - 1],
                         r->draft->scopes[label.scope - 1]);
        found = label.scope;
    }
    return found;
}

int32_t abut_inp_look_up(abut_inp *r, bool node, int32_t scope, const char *field,
                         const abut_text_place *line) {
    field = unqualified(r, field, &scope);
    abut_label label = {scope, abut_deck_whole(line, field, r->err), 0, *line};
    label.scope = scope_meant(r, node, label, label.number);
    return abut_look_up(numbering_of(r, node), label, noun(node), r->err);
}

int32_t abut_inp_find_set(const abut_inp *r, abut_set_kind kind, int32_t scope, const char *field) {
    int32_t found = abut_draft_find_set(r->draft, kind, scope, field);
    if (found >= 0) return found;
    field = unqualified(r, field, &scope);
    if (scope > 0) return abut_draft_find_set(r->draft, kind, scope, field);
    for (int32_t i = 0; i < r->draft->set_count; i++) {
        if (r->draft->sets[i].kind != kind || strcasecmp(r->draft->sets[i].name, field) != 0)
            continue;
        if (found >= 0) return -1;
        found = i;
    }
    return found;
}

int32_t abut_inp_set_of(abut_inp *r, const abut_keyword *card, const char *parameter,
                        abut_set_kind kind) {
    abut_word name;
    if (!abut_ok(r->err) || !abut_keyword_has(card, parameter, name)) return -1;
    const int32_t set = abut_draft_set_named(r->draft, kind, r->scope, name, r->err);
    abut_explain(r->err, "%s:%d", card->head->text->path, card->head->line + 1);
    return set;
}

/* Where the members of a set go, and how they are meant. */
typedef struct {
    int32_t set, scope, face;
    bool nodes;
    const abut_text_place *line;
} gathering;

enum { BACK = -3, FRONT = -4, EDGES = 16 }; /* sides besides those of draft.h; E1 is EDGES */

/* From the deck's side to the draft's. CalculiX numbers a shell's back, front and edges S1 to S6.
 */
static int32_t side_of(abut_inp *r, const gathering *g, int32_t element) {
    const int32_t *nodes;
    const abut_draft_type *type = abut_draft_home(r->draft, element, &nodes);
    const abut_element_kind *kind = abut_element_kind_named(type->name);
    int32_t side = g->face;
    if (side == ABUT_WHOLE_ELEMENT || (!kind && type->dimension != 2)) return ABUT_WHOLE_ELEMENT;
    if (type->dimension == 1) return side < 0 ? ABUT_WHOLE_ELEMENT : side;
    const bool shell = type->dimension == 2 && (kind || *type->name == 'S');
    if (shell && side >= 0 && side < EDGES) side = side == 0 ? BACK : side == 1 ? FRONT : side - 2;
    if (type->dimension == 2 && side < 0)
        return side == BACK ? ABUT_REVERSED_ELEMENT : ABUT_WHOLE_ELEMENT;
    if (type->dimension == 2) side %= EDGES;
    const int32_t count =
        type->dimension == 2 ? (type->width % 4 < 2 ? 4 : 3) : kind->shape->side_count;
    if (side < 0 || side >= count)
        ABUT_FAIL_AT(*g->line, r->err, "element %d (%s) has no such side", nodes[-1], type->name);
    return side;
}

static void add_index(abut_inp *r, const gathering *g, int32_t index) {
    if (!abut_ok(r->err)) return;
    if (g->nodes)
        abut_int_list_add(&r->draft->sets[g->set].nodes, index, r->err);
    else
        abut_draft_include(r->draft, g->set, index, side_of(r, g, index), r->err);
}

/* A member is a number or an earlier set, either of which may follow "instance.". */
static void add_member(abut_inp *r, const gathering *g, const char *field) {
    if (abut_inp_is_label(r, field)) {
        add_index(r, g, abut_inp_look_up(r, g->nodes, g->scope, field, g->line));
        return;
    }
    const int32_t other =
        abut_inp_find_set(r, g->nodes ? ABUT_NODE_SET : ABUT_ELEMENT_SET, g->scope, field);
    if (other < 0) ABUT_FAIL_AT(*g->line, r->err, "there is no set '%s'", field);
    if (other < 0 || other == g->set) return;
    const abut_int_list list =
        g->nodes ? r->draft->sets[other].nodes : r->draft->sets[other].elements;
    /* Sets that hold each other twice over would double with every line. */
    if (r->draft->sets[g->set].nodes.count / 1000 > r->draft->nodes.count)
        ABUT_FAIL_AT(*g->line, r->err, "the set holds the same members over and over");
    for (int32_t i = 0; i < list.count; i++) add_index(r, g, list.at[i]);
}

/* Numbers that nothing has are passed over. */
static void add_range(abut_inp *r, const gathering *g) {
    int32_t range[3] = {0, 0, 1};
    abut_word field;
    const char *at = abut_line_at(g->line);
    for (int32_t i = 0; i < 3; i++)
        if ((abut_deck_field(&at, field) && *field) || i < 2)
            range[i] = abut_deck_whole(g->line, field, r->err);
    if (range[2] == 0 || range[1] < range[0]) {
        ABUT_FAIL_AT(*g->line, r->err, "GENERATE takes first, last and a positive step");
        return;
    }
    abut_label first = {g->scope, range[0], 0, *g->line};
    first.scope = scope_meant(r, g->nodes, first, range[1]);
    abut_numbering *n = numbering_of(r, g->nodes);
    for (int32_t k = abut_first_label(n, first, noun(g->nodes), r->err);
         k < n->count && abut_ok(r->err); k++) {
        const abut_label *label = &n->labels[k];
        if (label->scope != first.scope || label->number > range[1]) break;
        if ((label->number - range[0]) % range[2] == 0) add_index(r, g, label->index);
    }
}

void abut_inp_read_set(abut_inp *r, const abut_keyword *card, bool nodes) {
    abut_word field;
    gathering g = {abut_inp_set_of(r, card, nodes ? "nset" : "elset",
                                   nodes ? ABUT_NODE_SET : ABUT_ELEMENT_SET),
                   r->scope, ABUT_WHOLE_ELEMENT, nodes, card->head};
    if (g.set < 0) ABUT_FAIL_AT(*card->head, r->err, "the set has no name");
    if (abut_keyword_has(card, "inst~", field) &&
        (g.scope = scope_named(r, field, strlen(field))) == 0)
        ABUT_FAIL_AT(*card->head, r->err, "there is no instance '%s'", field);
    if (nodes && abut_keyword_has(card, "elset", field))
        add_member(r, &(gathering){g.set, g.scope, g.face, false, g.line}, field);
    const bool generated = abut_keyword_has(card, "gen~", field);
    for (g.line = card->data; g.line < card->end && abut_ok(r->err); g.line++) {
        if (generated) add_range(r, &g);
        for (const char *at = abut_line_at(g.line); !generated && abut_deck_field(&at, field);)
            if (*field) add_member(r, &g, field);
    }
}

static int32_t side_named(abut_inp *r, const abut_text_place *line, const char *name) {
    static const struct {
        const char *name;
        int32_t side;
    } words[] = {{"", ABUT_WHOLE_ELEMENT},
                 {"SPOS", FRONT},
                 {"SP", FRONT},
                 {"SNEG", BACK},
                 {"SN", BACK},
                 {"END1", 0},
                 {"END2", 1}};
    for (int32_t i = 0; i < ABUT_COUNT(words); i++)
        if (strcasecmp(name, words[i].name) == 0) return words[i].side;
    const int letter = toupper((unsigned char)*name);
    if ((letter == 'S' || letter == 'E') && name[1] >= '1' && name[1] <= '6' && !name[2])
        return name[1] - '1' + (letter == 'E' ? EDGES : 0);
    ABUT_FAIL_AT(*line, r->err, "expected a side such as S1, SPOS, SNEG or E1, not '%s'", name);
    return ABUT_WHOLE_ELEMENT;
}

/* Each line is a member and a side; without a side, the elements count whole. */
void abut_inp_read_surface(abut_inp *r, const abut_keyword *card) {
    abut_word field, side;
    const bool typed = abut_keyword_has(card, "type", field),
               nodes = strcasecmp(field, "node") == 0;
    if ((typed && !nodes && strcasecmp(field, "element") != 0) ||
        abut_keyword_has(card, "combine", side))
        return;
    gathering g = {abut_inp_set_of(r, card, "name", ABUT_SURFACE_SET), r->scope, .nodes = nodes};
    if (g.set < 0) ABUT_FAIL_AT(*card->head, r->err, "the surface has no name");
    for (g.line = card->data; g.line < card->end && abut_ok(r->err); g.line++) {
        const char *at = abut_line_at(g.line);
        abut_deck_field(&at, field);
        abut_deck_field(&at, side);
        g.face = nodes ? ABUT_WHOLE_ELEMENT : side_named(r, g.line, side);
        add_member(r, &g, field);
    }
}
