/* The sets and surfaces of Abaqus or CalculiX input. */
#include "io/mesh/inp.h"

#include <ctype.h>
#include <strings.h>

static int32_t scope_named(const abut_inp *r, const char *name, size_t length) {
    for (int32_t i = 0; i < r->instance_count; i++)
        if (strncasecmp(r->instances[i], name, length) == 0 && !r->instances[i][length])
            return i + 1;
    return 0;
}

/* Where there are several instances, a set of one is called "instance.set". */
static const char *qualified(const abut_inp *r, int32_t scope, const char *name,
                             char full[2 * ABUT_NAME_SIZE]) {
    if (scope == 0 || r->instance_count == 1) return name;
    snprintf(full, 2 * sizeof(abut_word), "%s.%s", r->instances[scope - 1], name);
    return full;
}

int32_t abut_inp_set_of(abut_inp *r, const abut_keyword *card, const char *parameter,
                        abut_set_kind kind) {
    abut_word name;
    char full[2 * ABUT_NAME_SIZE];
    if (!abut_ok(r->err) || !abut_keyword_has(card, parameter, name)) return -1;
    const int32_t set =
        abut_draft_set_named(r->draft, kind, qualified(r, r->scope, name, full), r->err);
    abut_explain(r->err, "%s:%d", card->head->text->path, card->head->line + 1);
    return set;
}

/* Where the members of a set go, and how they are meant. */
typedef struct {
    int32_t set, scope, face;
    bool nodes;
    const abut_text_place *line;
} gathering;

static void add_index(abut_inp *r, const gathering *g, int32_t index) {
    if (!abut_ok(r->err)) return;
    if (g->nodes)
        abut_int_list_add(&r->draft->sets[g->set].nodes, index, r->err);
    else
        abut_draft_include(r->draft, g->set, index, g->face, r->err);
}

static void add_number(abut_inp *r, const gathering *g, int32_t scope, int32_t number) {
    const abut_label label = {scope, number, 0, *g->line};
    add_index(r, g,
              g->nodes ? abut_look_up(&r->draft->nodes, label, "node", r->err)
                       : abut_look_up(&r->draft->elements, label, "element", r->err));
}

/* A member is a number or an earlier set, either of which may follow "instance.". */
static void add_member(abut_inp *r, const gathering *g, const char *field) {
    const char *dot = strchr(field, '.');
    const int32_t named = dot ? scope_named(r, field, (size_t)(dot - field)) : 0,
                  scope = named ? named : g->scope;
    if (named) field = dot + 1;
    char full[2 * ABUT_NAME_SIZE];
    if (!field[strspn(field, "0123456789")]) {
        add_number(r, g, scope, abut_deck_whole(g->line, field, r->err));
        return;
    }
    const int32_t other = abut_draft_find_set(r->draft, g->nodes ? ABUT_NODE_SET : ABUT_ELEMENT_SET,
                                              qualified(r, scope, field, full));
    if (other < 0) ABUT_FAIL_AT(*g->line, r->err, "there is no set '%s'", field);
    if (other < 0 || other == g->set) return;
    const abut_int_list list =
        g->nodes ? r->draft->sets[other].nodes : r->draft->sets[other].elements;
    /* Sets that hold each other twice over would double with every line. */
    if (r->draft->sets[g->set].nodes.count / 1000 > r->draft->nodes.count)
        ABUT_FAIL_AT(*g->line, r->err, "the set holds the same members over and over");
    for (int32_t i = 0; i < list.count; i++) add_index(r, g, list.at[i]);
}

static void add_range(abut_inp *r, const gathering *g) {
    int32_t range[3] = {0, 0, 1};
    abut_word field;
    const char *at = abut_line_at(g->line);
    for (int32_t i = 0; i < 3; i++)
        if ((abut_deck_field(&at, field) && *field) || i < 2)
            range[i] = abut_deck_whole(g->line, field, r->err);
    if (range[2] == 0 || range[1] < range[0])
        ABUT_FAIL_AT(*g->line, r->err, "GENERATE takes first, last and a positive step");
    for (int64_t n = range[0]; n <= range[1] && abut_ok(r->err); n += range[2])
        add_number(r, g, g->scope, (int32_t)n);
}

void abut_inp_read_set(abut_inp *r, const abut_keyword *card, bool nodes) {
    abut_word field;
    gathering g = {abut_inp_set_of(r, card, nodes ? "nset" : "elset",
                                   nodes ? ABUT_NODE_SET : ABUT_ELEMENT_SET),
                   r->scope, ABUT_WHOLE_ELEMENT, nodes, card->head};
    if (g.set < 0) ABUT_FAIL_AT(*card->head, r->err, "the set has no name");
    if (abut_keyword_has(card, "instance", field) &&
        (g.scope = scope_named(r, field, strlen(field))) == 0)
        ABUT_FAIL_AT(*card->head, r->err, "there is no instance '%s'", field);
    if (nodes && abut_keyword_has(card, "elset", field))
        add_member(r, &(gathering){g.set, g.scope, g.face, false, g.line}, field);
    const bool generated = abut_keyword_has(card, "generate", field);
    for (g.line = card->data; g.line < card->end && abut_ok(r->err); g.line++) {
        if (generated) add_range(r, &g);
        for (const char *at = abut_line_at(g.line); !generated && abut_deck_field(&at, field);)
            if (*field) add_member(r, &g, field);
    }
}

/* Each line is a member and a face, S1 to S6; without such a face, the elements count whole. */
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
        const bool numbered = toupper((unsigned char)*side) == 'S' && abut_is_digit(side[1]);
        g.face = numbered ? side[1] - '1' : ABUT_WHOLE_ELEMENT;
        add_member(r, &g, field);
    }
}
