/* The mesh in Abaqus or CalculiX input: nodes, elements, sets and surfaces, flat or in instances of
 * parts. Materials, sections, loads and steps are passed over. */
#include "io/mesh/inp.h"

#include "fe/element.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

static double number_in(abut_inp *r, const abut_text_place *line, const char *field) {
    const char *at = field;
    double value = 0;
    if (*field && (!abut_parse_number(&at, '.', &value) || *at))
        ABUT_FAIL_AT(*line, r->err, "expected a number, not '%s'", field);
    return value;
}

/* Fields that are empty or missing are zero. */
static void read_numbers(abut_inp *r, const abut_text_place *line, const char *at, int32_t count,
                         double *values) {
    abut_word field;
    for (int32_t i = 0; i < count; i++)
        values[i] = abut_deck_field(&at, field) ? number_in(r, line, field) : 0;
}

static void read_nodes(abut_inp *r, const abut_keyword *card) {
    abut_word field;
    if (abut_keyword_has(card, "system", field) && strcasecmp(field, "R") != 0)
        ABUT_FAIL_AT(*card->head, r->err, "only rectangular coordinates are read");
    const int32_t set = abut_inp_set_of(r, card, "nset", ABUT_NODE_SET);
    for (const abut_text_place *line = card->data; line < card->end && abut_ok(r->err); line++) {
        const char *at = abut_line_at(line);
        double point[3];
        abut_deck_field(&at, field);
        const abut_label label = {r->scope, abut_deck_whole(line, field, r->err), 0, *line};
        read_numbers(r, line, at, 3, point);
        abut_draft_node(r->draft, label, point, r->err);
        if (set >= 0)
            abut_int_list_add(&r->draft->sets[set].nodes, r->draft->nodes.count - 1, r->err);
    }
}

/* The digits after a family's letters count its nodes. Otherwise the width is left at zero. */
static abut_draft_type type_of(const char *name) {
    static const char *const ours[][2] = {{"C3D8", "hex8"}, {"C3D8I", "hex8"},  {"C3D8R", "hex8"},
                                          {"C3D4", "tet4"}, {"C3D10", "tet10"}, {"C3D10M", "tet10"},
                                          {"S4", "quad4"},  {"S4R", "quad4"},   {"S3", "tri3"},
                                          {"S3R", "tri3"},  {"B31", "line2"},   {"B31R", "line2"}};
    static const abut_draft_type families[] = {{"C3D", 3}, {"DC3D", 3}, {"SC", 3},  {"CPS", 2},
                                               {"CPE", 2}, {"CAX", 2},  {"M3D", 2}, {"R3D", 2},
                                               {"S", 2},   {"T3D", 1},  {"T2D", 1}};
    abut_draft_type type = {.dimension = toupper((unsigned char)*name) == 'B'};
    for (int32_t i = 0; name[i]; i++) type.name[i] = (char)toupper((unsigned char)name[i]);
    for (int32_t i = 0; i < ABUT_COUNT(families); i++) {
        const size_t letters = strlen(families[i].name);
        if (strncmp(type.name, families[i].name, letters) != 0 || !abut_is_digit(name[letters]))
            continue;
        type.dimension = families[i].dimension;
        type.width = (int32_t)abut_min((double)strtol(name + letters, NULL, 10), 100);
    }
    for (int32_t i = 0; i < ABUT_COUNT(ours); i++)
        if (strcmp(type.name, ours[i][0]) == 0)
            snprintf(type.name, sizeof(abut_word), "%s", ours[i][1]);
    return type;
}

/* An element goes on to the next line until it has its nodes or, if their number is not known,
 * while lines end with a comma. Returns the line after it. */
static const abut_text_place *read_element(abut_inp *r, const abut_text_place *line,
                                           const abut_text_place *end, abut_draft_type type) {
    int32_t row[ABUT_MOST_FILE_NODES + 1] = {0}, count = -1;
    const abut_text_place first = *line;
    abut_word field;
    do {
        for (const char *at = abut_line_at(line); abut_deck_field(&at, field);)
            if (*field && count < ABUT_MOST_FILE_NODES)
                row[++count] = abut_deck_whole(line, field, r->err);
    } while (++line < end &&
             (type.width > 0 ? count < type.width : abut_ends_with_comma(line - 1)));
    const abut_element_kind *kind = abut_element_kind_named(type.name);
    if (kind && kind->shape == &abut_line2 && count == 3) count = 2; /* the third only orients it */
    const int32_t wanted = kind ? kind->shape->nodes : type.width;
    if (wanted > 0 && count != wanted)
        ABUT_FAIL_AT(first, r->err, "element %d does not have the %d nodes of a %s", row[0], wanted,
                     type.name);
    type.width = abut_more(count, 0);
    abut_draft_element(r->draft, (abut_label){r->scope, row[0], 0, first}, &type, row + 1, r->err);
    return line;
}

static void read_elements(abut_inp *r, const abut_keyword *card) {
    abut_word name;
    if (!abut_keyword_has(card, "type", name) || !*name)
        ABUT_FAIL_AT(*card->head, r->err, "*ELEMENT needs TYPE=");
    const abut_draft_type type = type_of(name);
    const int32_t set = abut_inp_set_of(r, card, "elset", ABUT_ELEMENT_SET);
    for (const abut_text_place *line = card->data; line < card->end && abut_ok(r->err);) {
        line = read_element(r, line, card->end, type);
        if (set >= 0)
            abut_draft_include(r->draft, set, r->draft->elements.count - 1, ABUT_WHOLE_ELEMENT,
                               r->err);
    }
}

static void refuse_generators(abut_inp *r, const abut_keyword *card) {
    static const char *const generators[] = {"ngen",  "nfill",  "ncopy", "nmap",
                                             "elgen", "elcopy", "system"};
    for (int32_t i = 0; i < ABUT_COUNT(generators); i++)
        if (abut_keyword_is(card, generators[i]) && card->data < card->end)
            ABUT_FAIL_AT(*card->head, r->err, "*%s is not read: write the mesh out in full",
                         generators[i]);
}

/* The lines from a card's end up to its "*End ...". */
static abut_keyword contents(abut_inp *r, const abut_keyword *opening, const char *closing) {
    abut_keyword card = *opening;
    while (abut_next_keyword(&card, r->end))
        if (abut_keyword_is(&card, closing))
            return (abut_keyword){opening->head, opening->end, card.head};
    ABUT_FAIL_AT(*opening->head, r->err, "this is never ended");
    return (abut_keyword){opening->head, r->end, r->end};
}

/* Nodes, then elements, then sets, as each may come before what it refers to. */
static void read_scope(abut_inp *r, abut_keyword lines) {
    for (int32_t pass = 0; pass < 3; pass++)
        for (abut_keyword c = {.end = lines.data};
             abut_ok(r->err) && abut_next_keyword(&c, lines.end);) {
            if (abut_keyword_is(&c, "part")) c.end = contents(r, &c, "endpart").end;
            if (abut_keyword_is(&c, "instance")) c.end = contents(r, &c, "endinstance").end;
            if (pass == 0) refuse_generators(r, &c);
            if (pass == 0 && abut_keyword_is(&c, "node")) read_nodes(r, &c);
            if (pass == 1 && abut_keyword_is(&c, "element")) read_elements(r, &c);
            if (pass == 2 && abut_keyword_is(&c, "nset")) abut_inp_read_set(r, &c, true);
            if (pass == 2 && abut_keyword_is(&c, "elset")) abut_inp_read_set(r, &c, false);
            if (pass == 2 && abut_keyword_is(&c, "surface")) abut_inp_read_surface(r, &c);
        }
}

/* An instance's data are a translation, and then two points of an axis with an angle in degrees. */
static void position(abut_inp *r, const abut_keyword *card, int32_t first_node) {
    double shift[3] = {0}, turn[7] = {0}, *axis = turn + 3;
    if (card->data < card->end) read_numbers(r, card->data, abut_line_at(card->data), 3, shift);
    if (card->end - card->data > 1)
        read_numbers(r, card->data + 1, abut_line_at(card->data + 1), 7, turn);
    const double angle = turn[6] * ABUT_PI / 180;
    abut_axpy(3, -1, turn, axis);
    if (abut_make_unit(axis) == 0 && angle != 0)
        ABUT_FAIL_AT(card->data[1], r->err, "the axis has no length");
    for (int64_t node = first_node; node < r->draft->nodes.count; node++) {
        double *point = r->draft->points + 3 * node, arm[3], across[3], inward[3];
        abut_axpy(3, 1, shift, point);
        for (int32_t i = 0; i < 3; i++) arm[i] = point[i] - turn[i];
        abut_cross_product(axis, arm, across);
        abut_cross_product(axis, across, inward);
        abut_axpy(3, sin(angle), across, point);
        abut_axpy(3, 1 - cos(angle), inward, point);
    }
}

static void read_instance(abut_inp *r, const abut_keyword *instance) {
    const int32_t first_node = r->draft->nodes.count;
    abut_word wanted, name;
    abut_keyword_has(instance, "part", wanted);
    bool found = false;
    abut_keyword part = {.end = r->begin};
    while (!found && abut_next_keyword(&part, r->end))
        found = abut_keyword_is(&part, "part") && abut_keyword_has(&part, "name", name) &&
                strcasecmp(name, wanted) == 0;
    if (found)
        read_scope(r, contents(r, &part, "endpart"));
    else
        ABUT_FAIL_AT(*instance->head, r->err, "there is no part '%s'", wanted);
    read_scope(r, contents(r, instance, "endinstance"));
    position(r, instance, first_node);
}

void abut_read_inp(const abut_text *text, abut_draft *draft, abut_error *err) {
    const abut_deck *deck = abut_read_deck(text, draft, err);
    if (!deck || deck->count == 0) return;
    abut_inp r = {deck->lines, deck->lines + deck->count, draft, err};
    for (abut_keyword c = {.end = r.begin}; abut_ok(err) && abut_next_keyword(&c, r.end);) {
        if (!abut_keyword_is(&c, "instance")) continue;
        r.instances = abut_grow(r.instances, r.instance_count + 1, sizeof(abut_word), err);
        if (abut_ok(err)) abut_keyword_has(&c, "name", r.instances[r.instance_count++]);
    }
    for (abut_keyword c = {.end = r.begin}; abut_ok(err) && abut_next_keyword(&c, r.end);) {
        if (abut_keyword_is(&c, "instance")) {
            r.scope++;
            read_instance(&r, &c);
        }
        /* Meshers write a part alone, and leave its placing to the user. */
        if (r.instance_count == 0 && abut_keyword_is(&c, "part"))
            read_scope(&r, contents(&r, &c, "endpart"));
    }
    r.scope = 0;
    read_scope(&r, (abut_keyword){r.begin, r.begin, r.end});
    abut_release(r.instances);
}
