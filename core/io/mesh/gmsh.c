/* Gmsh's MSH 2.2 and 4.1, as text. Physical groups become sets. */
#include "io/mesh/draft.h"

#include <stdlib.h>

typedef struct {
    abut_text_place place;
    const char *at; /* what is left of the line */
    abut_draft *draft;
    abut_error *err;
    int32_t version;       /* the major one */
    abut_int_list groups;  /* dimension, physical tag and set, for each group */
    abut_int_list members; /* dimension, entity tag and set, for each entity in a group */
} reader;

static bool skip_to_text(reader *r) {
    const abut_text *text = r->place.text;
    do {
        if (r->place.line + 1 >= text->count) return false;
        r->at = abut_skip_blanks(text->lines[++r->place.line]);
    } while (!*r->at);
    return true;
}

static bool next_line(reader *r) {
    if (abut_ok(r->err) && !skip_to_text(r))
        ABUT_FAIL_AT(r->place, r->err, "the file ends inside a section");
    return abut_ok(r->err);
}

static bool more(const reader *r) { return abut_ok(r->err) && *abut_skip_blanks(r->at); }

static double number(reader *r) {
    const char *start = abut_skip_blanks(r->at);
    double value = 0;
    if (!abut_parse_number(&r->at, '.', &value) || (*r->at && r->at == abut_skip_blanks(r->at)))
        ABUT_FAIL_AT(r->place, r->err, "expected a number, not '%.20s'", start);
    return value;
}

/* Signs, which only give orientations, are dropped. */
static int32_t whole(reader *r) {
    const double value = fabs(number(r));
    if (value < INT32_MAX && value == floor(value)) return (int32_t)value;
    ABUT_FAIL_AT(r->place, r->err, "expected a whole number below 2^31, not %g", value);
    return 0;
}

static int32_t line_of_count(reader *r) { return next_line(r) ? whole(r) : 0; }

static void add_triple(reader *r, abut_int_list *list, int32_t dimension, int32_t tag,
                       int32_t set) {
    abut_int_list_add(list, dimension, r->err);
    abut_int_list_add(list, tag, r->err);
    abut_int_list_add(list, set, r->err);
}

/* A group without a name is called after its dimension and tag. */
static int32_t group_set(reader *r, int32_t dimension, int32_t tag, const char *name) {
    static const char *const kinds[] = {"point", "curve", "surface", "volume"};
    for (int32_t k = 0; k + 2 < r->groups.count; k += 3)
        if (r->groups.at[k] == dimension && r->groups.at[k + 1] == tag) return r->groups.at[k + 2];
    char made[32];
    snprintf(made, sizeof made, "%s%d", kinds[abut_fewer(dimension, 3)], tag);
    if (!name || !*name) name = made;
    /* Gmsh's names differ by case, so the set gets its name only once it is made. */
    int32_t set = ABUT_FIND(r->draft->sets, r->draft->set_count, name);
    if (set < 0 && (set = abut_draft_set_named(r->draft, ABUT_ELEMENT_SET, "\n", r->err)) >= 0)
        abut_set_name(r->draft->sets[set].name, name, r->err);
    add_triple(r, &r->groups, dimension, tag, set);
    return set;
}

static void read_format(reader *r) {
    const double version = next_line(r) ? number(r) : 0;
    r->version = version >= 2 && version < 3 ? 2 : version == 4.1 ? 4 : 0;
    if (r->version == 0)
        ABUT_FAIL_AT(r->place, r->err, "version %g is not read: save it as 2.2 or 4.1", version);
}

static void read_names(reader *r) {
    for (int32_t left = line_of_count(r); left > 0 && next_line(r); left--) {
        const int32_t dimension = whole(r), tag = whole(r);
        const char *open = strchr(r->at, '"'), *close = strrchr(r->at, '"');
        char name[ABUT_NAME_SIZE] = "";
        if (open == close || close - open > ABUT_NAME_SIZE)
            ABUT_FAIL_AT(r->place, r->err, "expected a name of under %d bytes, in quotes",
                         ABUT_NAME_SIZE);
        else
            memcpy(name, open + 1, (size_t)(close - open - 1));
        group_set(r, dimension, tag, name);
    }
}

static void read_entities(reader *r) {
    int32_t counts[4] = {line_of_count(r)};
    for (int32_t d = 1; d < 4; d++) counts[d] = whole(r);
    for (int32_t d = 0; d < 4; d++)
        for (int32_t i = 0; i < counts[d] && next_line(r); i++) {
            const int32_t entity = whole(r);
            for (int32_t bound = 0; bound < (d == 0 ? 3 : 6); bound++) number(r);
            for (int32_t left = whole(r); left > 0 && abut_ok(r->err); left--)
                add_triple(r, &r->members, d, entity, group_set(r, d, whole(r), NULL));
        }
}

static void read_point(reader *r, int32_t tag) {
    double point[3];
    for (int32_t i = 0; i < 3; i++) point[i] = number(r);
    abut_draft_node(r->draft, (abut_label){.number = tag, .place = r->place}, point, r->err);
}

/* A block lists its nodes' tags, and then their coordinates. */
static void read_node_block(reader *r) {
    for (int32_t skipped = 0; skipped < 3; skipped++) whole(r);
    abut_int_list tags = {0};
    for (int32_t left = whole(r); left > 0 && next_line(r); left--)
        abut_int_list_add(&tags, whole(r), r->err);
    for (int32_t i = 0; i < tags.count && next_line(r); i++) read_point(r, tags.at[i]);
    abut_release(tags.at);
}

static void read_nodes(reader *r) {
    for (int32_t left = line_of_count(r); left > 0 && next_line(r); left--) {
        if (r->version == 4)
            read_node_block(r);
        else
            read_point(r, whole(r));
    }
}

/* The width of an uncommon type is left at zero, for its line to give. */
static abut_draft_type type_of(int32_t code) {
    static const abut_draft_type common[] = {
        {"line2", 1, 2},    {"tri3", 2, 3},       {"quad4", 2, 4},     {"tet4", 3, 4},
        {"hex8", 3, 8},     {"wedge6", 3, 6},     {"pyramid5", 3, 5},  {"line3", 1, 3},
        {"tri6", 2, 6},     {"quad9", 2, 9},      {"tet10", 3, 10},    {"hex27", 3, 27},
        {"wedge18", 3, 18}, {"pyramid14", 3, 14}, {"point", 0, 1},     {"quad8", 2, 8},
        {"hex20", 3, 20},   {"wedge15", 3, 15},   {"pyramid13", 3, 13}};
    if (code >= 1 && code <= ABUT_COUNT(common)) return common[code - 1];
    const bool curve = (code >= 26 && code <= 28) || (code >= 62 && code <= 66),
               surface = code <= 25 || (code >= 36 && code <= 61);
    abut_draft_type type = {.dimension = curve ? 1 : surface ? 2 : 3};
    snprintf(type.name, sizeof type.name, "gmsh%d", code);
    return type;
}

/* Version 2 writes an element again, under a new number, for each further group that it is in. */
static bool repeats_last(reader *r, const abut_draft_type *type, const int32_t *nodes) {
    const int32_t *last;
    if (r->version != 2 || r->draft->elements.count == 0 || !abut_ok(r->err)) return false;
    const abut_draft_type *before = abut_draft_home(r->draft, r->draft->elements.count - 1, &last);
    bool same = before->width == type->width && strcmp(before->name, type->name) == 0;
    for (int32_t a = 0; same && a < type->width; a++)
        same = last[a] == abut_look_up(&r->draft->nodes,
                                       (abut_label){.number = nodes[a], .place = r->place}, "node",
                                       r->err);
    return same;
}

/* Reads the nodes that end a line, and returns the element's index. */
static int32_t read_element(reader *r, int32_t tag, abut_draft_type type) {
    int32_t nodes[ABUT_MOST_FILE_NODES] = {0}, count = 0;
    while (more(r) && count < ABUT_MOST_FILE_NODES) nodes[count++] = whole(r);
    if (type.width > 0 && count != type.width)
        ABUT_FAIL_AT(r->place, r->err, "a %s has %d nodes, not %d", type.name, type.width, count);
    type.width = count;
    if (strcmp(type.name, "tet10") == 0) { /* Gmsh has the last two edges the other way round */
        const int32_t ninth = nodes[8];
        nodes[8] = nodes[9];
        nodes[9] = ninth;
    }
    if (!repeats_last(r, &type, nodes))
        abut_draft_element(r->draft, (abut_label){.number = tag, .place = r->place}, &type, nodes,
                           r->err);
    return r->draft->elements.count - 1;
}

static void read_tagged_element(reader *r) {
    const int32_t tag = whole(r);
    const abut_draft_type type = type_of(whole(r));
    const int32_t tags = whole(r), group = tags > 0 ? whole(r) : 0;
    for (int32_t i = 1; i < tags && abut_ok(r->err); i++) whole(r);
    const int32_t element = read_element(r, tag, type);
    if (group > 0)
        abut_draft_include(r->draft, group_set(r, type.dimension, group, NULL), element,
                           ABUT_WHOLE_ELEMENT, r->err);
}

static void read_element_block(reader *r) {
    const int32_t dimension = whole(r), entity = whole(r), first = r->draft->elements.count;
    const abut_draft_type type = type_of(whole(r));
    for (int32_t left = whole(r); left > 0 && next_line(r); left--) read_element(r, whole(r), type);
    for (int32_t k = 0; k + 2 < r->members.count; k += 3) {
        const int32_t *member = r->members.at + k;
        if (member[0] != dimension || member[1] != entity) continue;
        for (int32_t e = first; e < r->draft->elements.count; e++)
            abut_draft_include(r->draft, member[2], e, ABUT_WHOLE_ELEMENT, r->err);
    }
}

static void read_elements(reader *r) {
    for (int32_t left = line_of_count(r); left > 0 && next_line(r); left--)
        (r->version == 4 ? read_element_block : read_tagged_element)(r);
}

static void refuse_partitions(reader *r) {
    ABUT_FAIL_AT(r->place, r->err, "partitioned meshes are not read: unpartition it");
}

static bool at_word(const reader *r, const char *word) {
    return strncmp(r->at, word, strlen(word)) == 0 && !*abut_skip_blanks(r->at + strlen(word));
}

static void read_section(reader *r) {
    static const struct {
        const char *name;
        void (*read)(reader *r);
    } sections[] = {{"$MeshFormat", read_format}, {"$PhysicalNames", read_names},
                    {"$Entities", read_entities}, {"$PartitionedEntities", refuse_partitions},
                    {"$Nodes", read_nodes},       {"$Elements", read_elements}};
    for (int32_t i = 0; i < ABUT_COUNT(sections); i++) {
        if (!at_word(r, sections[i].name)) continue;
        if (i > 0 && r->version == 0) ABUT_FAIL_AT(r->place, r->err, "$MeshFormat must come first");
        sections[i].read(r);
        if (next_line(r) && strncmp(r->at, "$End", 4) != 0)
            ABUT_FAIL_AT(r->place, r->err, "%s holds more than it announced", sections[i].name);
        return;
    }
}

void abut_read_gmsh(const abut_text *text, abut_draft *draft, abut_error *err) {
    reader r = {{text, -1}, "", draft, err};
    draft->only_highest = true;
    while (abut_ok(err) && skip_to_text(&r)) read_section(&r);
    abut_release(r.groups.at);
    abut_release(r.members.at);
}
