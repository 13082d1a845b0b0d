/* The mesh in Abaqus or CalculiX input: nodes, elements, sets and surfaces, flat or in instances of
 * parts. The other cards are only listed. */
#include "io/mesh/inp.h"

#include "fe/element.h"
#include "io/text/words.h"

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

/* Cylindrical coordinates are a radius, an angle in degrees and a height. */
static void read_nodes(abut_inp *r, const abut_keyword *card) {
    abut_word field;
    const bool has_system = abut_keyword_has(card, "sys~", field),
               cylindrical = strcasecmp(field, "C") == 0;
    if (has_system && !cylindrical && strcasecmp(field, "R") != 0)
        ABUT_FAIL_AT(*card->head, r->err, "only rectangular and cylindrical coordinates are read");
    for (const abut_text_place *line = card->data; line < card->end && abut_ok(r->err); line++) {
        const char *at = abut_line_at(line);
        double point[3];
        abut_deck_field(&at, field);
        const abut_label label = {r->scope, abut_deck_whole(line, field, r->err), 0, *line};
        read_numbers(r, line, at, 3, point);
        const double radius = point[0], angle = point[1] * ABUT_PI / 180;
        if (cylindrical)
            abut_copy(2, (const double[]){radius * cos(angle), radius * sin(angle)}, point);
        abut_draft_node(r->draft, label, point, r->err);
    }
}

/* A node has its index only once every definition of it has been read. */
static void gather_nodes(abut_inp *r, const abut_keyword *card) {
    const int32_t set = abut_inp_set_of(r, card, "nset", ABUT_NODE_SET);
    for (const abut_text_place *line = card->data; set >= 0 && line < card->end; line++) {
        const char *at = abut_line_at(line);
        abut_word field;
        abut_deck_field(&at, field);
        const int32_t node = abut_inp_look_up(r, true, r->scope, field, line);
        abut_int_list_add(&r->draft->sets[set].nodes, node, r->err);
    }
}

/* The digits after a family's letters count its nodes. Otherwise the width is left at zero. */
static abut_draft_type type_of(const char *name) {
    static const char *const ours[][2] = {
        {"C3D8", "hex8"},     {"C3D8I", "hex8"},   {"C3D8R", "hex8"},    {"C3D20", "hex20"},
        {"C3D20R", "hex20r"}, {"C3D6", "wedge6"},  {"C3D15", "wedge15"}, {"C3D4", "tet4"},
        {"C3D10", "tet10"},   {"C3D10M", "tet10"}, {"S4", "quad4"},      {"S4R", "quad4"},
        {"S4R5", "quad4"},    {"S8", "quad8"},     {"S8R", "quad8"},     {"S8R5", "quad8"},
        {"S3", "tri3"},       {"S3R", "tri3"},     {"B31", "line2"},     {"B31R", "line2"}};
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
    if (abut_is_among(type.name, "MASS|ROTARYI|SPRING1")) type.width = 1;
    if (abut_is_among(type.name, "SPRING2|SPRINGA")) type.width = 2;
    for (int32_t i = 0; i < ABUT_COUNT(ours); i++) {
        const char *rest = abut_after(type.name, ours[i][0]);
        if (rest && (!*rest || strcmp(rest, "H") == 0)) /* a hybrid, which meshio always writes */
            snprintf(type.name, sizeof(abut_word), "%s", ours[i][1]);
    }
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
        for (const char *at = abut_line_at(line); abut_deck_field(&at, field);) {
            if (!*field || count == ABUT_MOST_FILE_NODES) continue;
            if (count++ >= 0 && type.width == 0 && strcmp(field, "0") == 0)
                ABUT_FAIL_AT(first, r->err, "elements of type %s with a node 0 are not read",
                             type.name);
            row[count] = count == 0 ? abut_deck_whole(line, field, r->err)
                                    : abut_inp_look_up(r, true, r->scope, field, &first);
        }
    } while (++line < end &&
             (type.width > 0 ? count < type.width : abut_ends_with_comma(line - 1)));
    const abut_element_kind *kind = abut_element_kind_named(type.name);
    if (kind && kind->shape == &abut_line2 && count == 3) { /* the third only orients it */
        count = 2;
        r->oriented_beams = true;
    }
    const int32_t wanted = kind ? kind->shape->nodes : type.width;
    if (wanted > 0 && count != wanted)
        ABUT_FAIL_AT(first, r->err, "element %d does not have the %d nodes of a %s", row[0], wanted,
                     type.name);
    type.width = abut_more(count, 0);
    abut_draft_element(r->draft, (abut_label){r->scope, row[0], 0, first}, &type, row + 1, r->err);
    return line;
}

static bool is_gmsh_set(const char *name, const char *kind) {
    return strncmp(name, kind, strlen(kind)) == 0 && abut_is_digit(name[strlen(kind)]);
}

/* Gmsh writes the faces of its groups as plane elements, and their edges as bars in sets that it
 * calls Line1, Line2 and so on. */
static bool may_mark(const abut_keyword *card, const abut_draft_type *type) {
    abut_word set;
    abut_keyword_has(card, "elset", set);
    return abut_after(type->name, "CPS") || strcmp(type->name, "M3D9") == 0 ||
           (abut_after(type->name, "T3D") && is_gmsh_set(set, "Line"));
}

void abut_inp_take_gmsh_shells(abut_draft *d) {
    static const char *const shells[][2] = {{"CPS3", "tri3"}, {"CPS4", "quad4"}, {"CPS8", "quad8"}};
    bool by_gmsh = false;
    for (int32_t i = 0; i < d->set_count; i++)
        by_gmsh = by_gmsh || is_gmsh_set(d->sets[i].name, "Surface");
    for (int32_t i = 0; i < d->type_count; i++) by_gmsh = by_gmsh && d->types[i].marks;
    for (int32_t k = 0; by_gmsh && k < ABUT_COUNT(shells); k++) {
        const int32_t found = ABUT_FIND(d->types, d->type_count, shells[k][0]);
        if (found >= 0) snprintf(d->types[found].name, sizeof(abut_word), "%s", shells[k][1]);
    }
}

static void read_elements(abut_inp *r, const abut_keyword *card) {
    abut_word name;
    if (!abut_keyword_has(card, "type", name) || !*name)
        ABUT_FAIL_AT(*card->head, r->err, "*ELEMENT needs TYPE=");
    abut_draft_type type = type_of(name);
    type.marks = may_mark(card, &type);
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

static void keep_if_other(abut_inp *r, const abut_keyword *card) {
    static const char *const of_mesh[] = {"node",        "element",  "nset",       "elset",
                                          "surface",     "part",     "endpart",    "instance",
                                          "endinstance", "assembly", "endassembly"};
    for (int32_t i = 0; i < ABUT_COUNT(of_mesh); i++)
        if (abut_keyword_is(card, of_mesh[i])) return;
    r->others = abut_grow(r->others, r->other_count + 1, sizeof *r->others, r->err);
    if (abut_ok(r->err))
        r->others[r->other_count++] =
            (abut_other_card){*card, r->scope, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
}

/* In this order, as each may come before what it refers to. */
typedef enum { NODES, ELEMENTS, SETS, SURFACES, PASSES } pass;

static void read_card(abut_inp *r, const abut_keyword *card, pass now) {
    if (now == NODES) {
        refuse_generators(r, card);
        keep_if_other(r, card);
        if (abut_keyword_is(card, "node")) read_nodes(r, card);
    } else if (now == ELEMENTS) {
        if (abut_keyword_is(card, "node")) gather_nodes(r, card);
        if (abut_keyword_is(card, "element")) read_elements(r, card);
    } else if (now == SETS) {
        if (abut_keyword_is(card, "nset")) abut_inp_read_set(r, card, true);
        if (abut_keyword_is(card, "elset")) abut_inp_read_set(r, card, false);
    } else if (abut_keyword_is(card, "surface")) {
        abut_inp_read_surface(r, card);
    }
}

static void read_scope(abut_inp *r, abut_keyword lines) {
    for (pass now = NODES; now < PASSES; now++) {
        for (abut_keyword c = {.end = lines.data};
             abut_ok(r->err) && abut_next_keyword(&c, lines.end);) {
            if (abut_keyword_is(&c, "part")) c.end = contents(r, &c, "endpart").end;
            if (abut_keyword_is(&c, "instance")) c.end = contents(r, &c, "endinstance").end;
            read_card(r, &c, now);
        }
        if (now == NODES) abut_draft_merge_nodes(r->draft, r->err);
    }
}

/* Rodrigues's formula: adds to `moved` what a turn about a unit axis does to `arm`. */
static void add_turn(const double axis[3], double angle, const double arm[3], double moved[3]) {
    double across[3], inward[3];
    abut_cross_product(axis, arm, across);
    abut_cross_product(axis, across, inward);
    abut_axpy(3, sin(angle), across, moved);
    abut_axpy(3, 1 - cos(angle), inward, moved);
}

static int32_t count_fields(const abut_text_place *line) {
    int32_t count = 0;
    abut_word field;
    for (const char *at = abut_line_at(line); abut_deck_field(&at, field);) count++;
    return count;
}

/* An instance's data are a translation, whose line may be empty, and then two points of an axis
 * with an angle in degrees. */
static void position(abut_inp *r, const abut_keyword *card, int32_t first_node) {
    double shift[3] = {0}, turn[7] = {0}, *axis = turn + 3;
    const abut_text_place *line = card->data;
    if (line < card->end && count_fields(line) < ABUT_COUNT(turn)) {
        read_numbers(r, line, abut_line_at(line), 3, shift);
        line++;
    }
    if (line < card->end) read_numbers(r, line, abut_line_at(line), ABUT_COUNT(turn), turn);
    const double angle = turn[6] * ABUT_PI / 180;
    abut_axpy(3, -1, turn, axis);
    if (abut_make_unit(axis) == 0 && angle != 0)
        ABUT_FAIL_AT(*line, r->err, "the axis has no length");
    for (int64_t node = first_node; node < r->draft->nodes.count; node++) {
        double *point = r->draft->points + 3 * node, arm[3];
        abut_axpy(3, 1, shift, point);
        for (int32_t i = 0; i < 3; i++) arm[i] = point[i] - turn[i];
        add_turn(axis, angle, arm, point);
    }
    for (int32_t i = r->other_count - 1; i >= 0 && r->others[i].scope == r->scope; i--)
        for (int32_t d = 0; d < 3; d++)
            add_turn(axis, angle, r->others[i].axes[d], r->others[i].axes[d]);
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

static void name_scopes(abut_inp *r, const char *keyword) {
    abut_draft *d = r->draft;
    for (abut_keyword c = {.end = r->begin}; abut_ok(r->err) && abut_next_keyword(&c, r->end);) {
        if (!abut_keyword_is(&c, keyword)) continue;
        d->scopes = abut_grow(d->scopes, d->scope_count + 1, sizeof *d->scopes, r->err);
        if (abut_ok(r->err)) abut_keyword_has(&c, "name", d->scopes[d->scope_count++]);
    }
}

static void destroy(void *r) { abut_release(((abut_inp *)r)->others); }

abut_inp *abut_read_inp(const abut_text *text, abut_draft *draft, abut_error *err) {
    const abut_deck *deck = abut_read_deck(text, draft, err);
    abut_inp *r = abut_adopt(draft, abut_new(sizeof *r, destroy, err), err);
    if (!r || deck->count == 0) return r;
    *r = (abut_inp){deck->lines, deck->lines + deck->count, draft, err};
    name_scopes(r, "instance");
    /* Meshers write parts alone, and leave their placing to the user. */
    const bool parts_alone = draft->scope_count == 0;
    if (parts_alone) name_scopes(r, "part");
    for (abut_keyword c = {.end = r->begin}; abut_ok(err) && abut_next_keyword(&c, r->end);) {
        if (!abut_keyword_is(&c, parts_alone ? "part" : "instance")) continue;
        r->scope++;
        if (parts_alone)
            read_scope(r, contents(r, &c, "endpart"));
        else
            read_instance(r, &c);
    }
    r->scope = 0;
    read_scope(r, (abut_keyword){r->begin, r->begin, r->end});
    return r;
}
