/* Gmsh's MSH 2.2 and 4.1, as text or binary. Physical groups become sets. */
#include "io/mesh/draft.h"
#include "io/mesh/gmsh_values.h"

#include <stdlib.h>

typedef struct {
    abut_gmsh_values in;
    abut_draft *draft;
    abut_error *err;
    int32_t version;       /* the major one */
    abut_int_list groups;  /* dimension, physical tag and set, for each group */
    abut_int_list members; /* dimension, entity tag and physical tag, for each entity in a group */
} reader;

static bool next_line(reader *r) { return abut_gmsh_next_line(&r->in); }
static double number(reader *r) { return abut_gmsh_real(&r->in); }

/* Signs, which only give orientations, are dropped. */
static int32_t whole(reader *r) { return abs(abut_gmsh_integer(&r->in)); }
static int32_t size(reader *r) { return abut_gmsh_size(&r->in); }

/* In text, what is not needed goes with the end of its line. */
static void skip_raw(reader *r, int32_t count, int32_t (*take)(reader *r)) {
    for (; r->in.raw && count > 0 && abut_ok(r->err); count--) take(r);
}

static int32_t line_of_count(reader *r) { return next_line(r) ? whole(r) : 0; }

/* Version 2 starts a section with one count, as text. Version 4 starts with four. */
static int32_t start_data(reader *r) {
    r->in.raw = r->in.file && r->version == 4;
    const int32_t count = next_line(r) ? size(r) : 0;
    skip_raw(r, 3, size);
    r->in.raw = r->in.file != NULL;
    return count;
}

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
    if (set < 0 && (set = abut_draft_set_named(r->draft, ABUT_ELEMENT_SET, 0, "\n", r->err)) >= 0)
        abut_set_name(r->draft->sets[set].name, name, r->err);
    add_triple(r, &r->groups, dimension, tag, set);
    return set;
}

static void read_format(reader *r) {
    const double version = next_line(r) ? number(r) : 0;
    r->version = version >= 2 && version < 3 ? 2 : version == 4.1 ? 4 : 0;
    if (r->version == 0)
        ABUT_FAIL_AT(r->in.place, r->err, "version %g is not read: save it as 2.2 or 4.1", version);
    if (!r->in.file) return;
    whole(r);
    const int32_t width = whole(r);
    abut_gmsh_start_binary(&r->in, r->version == 4 ? width : (int32_t)sizeof(int32_t));
}

static void read_names(reader *r) {
    for (int32_t left = line_of_count(r); left > 0 && next_line(r); left--) {
        const int32_t dimension = whole(r), tag = whole(r);
        const char *open = strchr(r->in.at, '"'), *close = strrchr(r->in.at, '"');
        char name[ABUT_NAME_SIZE] = "";
        if (open == close || close - open > ABUT_NAME_SIZE)
            ABUT_FAIL_AT(r->in.place, r->err, "expected a name of under %d bytes, in quotes",
                         ABUT_NAME_SIZE);
        else
            memcpy(name, open + 1, (size_t)(close - open - 1));
        group_set(r, dimension, tag, name);
    }
}

static void read_entity(reader *r, int32_t dimension) {
    const int32_t entity = whole(r);
    for (int32_t bound = 0; bound < (dimension == 0 ? 3 : 6); bound++) number(r);
    for (int32_t left = size(r); left > 0 && abut_ok(r->err); left--)
        add_triple(r, &r->members, dimension, entity, abut_gmsh_integer(&r->in));
    if (r->in.raw && dimension > 0) skip_raw(r, size(r), whole);
}

static void read_entities(reader *r) {
    int32_t counts[4] = {0};
    r->in.raw = r->in.file != NULL;
    next_line(r);
    for (int32_t d = 0; d < 4; d++) counts[d] = size(r);
    for (int32_t d = 0; d < 4; d++)
        for (int32_t i = 0; i < counts[d] && next_line(r); i++) read_entity(r, d);
}

static void read_point(reader *r, int32_t tag) {
    double point[3];
    for (int32_t i = 0; i < 3; i++) point[i] = number(r);
    abut_draft_node(r->draft, (abut_label){.number = tag, .place = r->in.place}, point, r->err);
}

/* A block lists its nodes' tags, and then their coordinates. */
static void read_node_block(reader *r) {
    const int32_t dimension = abut_fewer(whole(r), 3);
    whole(r);
    const int32_t parameters = whole(r) && r->in.raw ? dimension : 0;
    abut_int_list tags = {0};
    for (int32_t left = size(r); left > 0 && next_line(r); left--)
        abut_int_list_add(&tags, size(r), r->err);
    for (int32_t i = 0; i < tags.count && next_line(r); i++) {
        read_point(r, tags.at[i]);
        for (int32_t k = 0; k < parameters; k++) number(r);
    }
    abut_release(tags.at);
}

static void read_nodes(reader *r) {
    for (int32_t left = start_data(r); left > 0 && next_line(r); left--) {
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

static void put_in_order(const abut_draft_type *type, int32_t *nodes) {
    static const struct {
        char name[ABUT_NAME_SIZE];
        int32_t order[ABUT_MOST_NODES];
    } orders[] = {
        {"tet10", {0, 1, 2, 3, 4, 5, 6, 7, 9, 8}},
        {"wedge15", {0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11}},
        {"hex20", {0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15}}};
    const int32_t found = ABUT_FIND(orders, ABUT_COUNT(orders), type->name);
    if (found >= 0) abut_reorder_nodes(type->width, orders[found].order, nodes);
}

/* Version 2 writes an element again, under a new number, for each further group that it is in; and
 * with its nodes in reverse if the group has it so. */
static bool repeats_last(const reader *r, const abut_draft_type *type, const int32_t *nodes,
                         bool *reversed) {
    const int32_t *last;
    if (r->version != 2 || r->draft->elements.count == 0) return false;
    const abut_draft_type *before = abut_draft_home(r->draft, r->draft->elements.count - 1, &last);
    if (before->width != type->width || strcmp(before->name, type->name) != 0) return false;
    for (int32_t a = 0; a < type->width; a++) {
        int32_t b = 0;
        while (b < type->width && last[b] != nodes[a]) b++;
        if (b == type->width) return false;
    }
    *reversed = memcmp(last, nodes, (size_t)type->width * sizeof *nodes) != 0;
    return true;
}

/* Reads the nodes that end a line, into the draft's last element. Returns whether it repeats that
 * in reverse. */
static bool read_element(reader *r, int32_t tag, abut_draft_type type) {
    int32_t nodes[ABUT_MOST_FILE_NODES] = {0}, count = 0;
    abut_label label = {.number = tag, .place = r->in.place};
    if (r->in.raw && type.width == 0)
        ABUT_FAIL_AT(label.place, r->err, "elements of type %s are not read", type.name);
    while (abut_ok(r->err) && count < ABUT_MOST_FILE_NODES &&
           (r->in.raw ? count < type.width : *abut_skip_blanks(r->in.at)))
        nodes[count++] = size(r);
    if (type.width > 0 && count != type.width)
        ABUT_FAIL_AT(label.place, r->err, "a %s has %d nodes, not %d", type.name, type.width,
                     count);
    for (int32_t a = 0; a < count; a++)
        nodes[a] =
            abut_look_up(&r->draft->nodes, (abut_label){.number = nodes[a], .place = label.place},
                         "node", r->err);
    bool reversed = false;
    if (!abut_ok(r->err)) return false;
    type.width = count;
    put_in_order(&type, nodes);
    if (!repeats_last(r, &type, nodes, &reversed))
        abut_draft_element(r->draft, label, &type, nodes, r->err);
    return reversed;
}

/* The first of an element's tags is its group. */
static void read_tagged_element(reader *r, int32_t tag, abut_draft_type type, int32_t tags) {
    const int32_t group = tags > 0 ? whole(r) : 0;
    for (int32_t i = 1; i < tags && abut_ok(r->err); i++) whole(r);
    const int32_t side = read_element(r, tag, type) ? ABUT_REVERSED_ELEMENT : ABUT_WHOLE_ELEMENT;
    if (group > 0)
        abut_draft_include(r->draft, group_set(r, type.dimension, group, NULL),
                           r->draft->elements.count - 1, side, r->err);
}

/* Of version 2: one element as text, or a run of one type as binary. Returns how many it read. */
static int32_t read_element_run(reader *r) {
    const int32_t first = whole(r), second = whole(r), tags = whole(r);
    if (!r->in.raw) {
        read_tagged_element(r, first, type_of(second), tags);
        return 1;
    }
    for (int32_t left = second; left > 0 && abut_ok(r->err); left--)
        read_tagged_element(r, whole(r), type_of(first), tags);
    return second;
}

/* Of version 4, in which a group that has an entity in reverse gives it a negative tag. */
static int32_t read_element_block(reader *r) {
    const int32_t dimension = whole(r), entity = whole(r), first = r->draft->elements.count;
    const abut_draft_type type = type_of(whole(r));
    for (int32_t left = size(r); left > 0 && next_line(r); left--) read_element(r, size(r), type);
    for (int32_t k = 0; k + 2 < r->members.count; k += 3) {
        const int32_t *member = r->members.at + k;
        if (member[0] != dimension || member[1] != entity) continue;
        const int32_t set = group_set(r, dimension, abs(member[2]), NULL);
        for (int32_t e = first; e < r->draft->elements.count; e++)
            abut_draft_include(r->draft, set, e,
                               member[2] < 0 ? ABUT_REVERSED_ELEMENT : ABUT_WHOLE_ELEMENT, r->err);
    }
    return 1;
}

static void read_elements(reader *r) {
    for (int32_t left = start_data(r); left > 0 && next_line(r);)
        left -= (r->version == 4 ? read_element_block : read_element_run)(r);
}

static void refuse_partitions(reader *r) {
    ABUT_FAIL_AT(r->in.place, r->err, "partitioned meshes are not read: unpartition it");
}

static bool at_word(const reader *r, const char *word) {
    return strncmp(r->in.at, word, strlen(word)) == 0 &&
           !*abut_skip_blanks(r->in.at + strlen(word));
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
        if (i > 0 && r->version == 0)
            ABUT_FAIL_AT(r->in.place, r->err, "$MeshFormat must come first");
        sections[i].read(r);
        r->in.raw = false;
        if (next_line(r) && strncmp(r->in.at, "$End", 4) != 0)
            ABUT_FAIL_AT(r->in.place, r->err, "%s holds more than it announced", sections[i].name);
        return;
    }
}

static void read_sections(abut_gmsh_values in, abut_draft *draft) {
    reader r = {in, draft, in.err};
    draft->only_highest = true;
    while (abut_ok(r.err) && abut_gmsh_skip_to_text(&r.in)) read_section(&r);
    abut_release(r.groups.at);
    abut_release(r.members.at);
}

void abut_read_gmsh(const abut_text *text, abut_draft *draft, abut_error *err) {
    read_sections((abut_gmsh_values){{text, -1}, "", err}, draft);
}

void abut_read_binary_gmsh(const abut_file *file, abut_draft *draft, abut_error *err) {
    abut_text *name = abut_array_in(draft, 1, sizeof *name, err); /* what messages take it from */
    if (!name) return;
    name->path = file->path;
    read_sections((abut_gmsh_values){{name, -1}, "", err, file}, draft);
}
