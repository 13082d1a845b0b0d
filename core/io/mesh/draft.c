#include "io/mesh/draft.h"

#include "fe/element.h"

#include <stdlib.h>
#include <strings.h>

static void destroy(void *object) {
    const abut_draft *d = object;
    for (int32_t i = 0; i < d->type_count; i++) abut_release(d->types[i].rows.at);
    for (int32_t i = 0; i < d->set_count; i++) {
        abut_release(d->sets[i].elements.at);
        abut_release(d->sets[i].nodes.at);
        abut_release(d->sets[i].faces.at);
    }
    const void *const arrays[] = {
        d->nodes.labels, d->elements.labels, d->points, d->homes.at, d->types, d->sets, d->scopes};
    for (int32_t i = 0; i < ABUT_COUNT(arrays); i++) abut_release(arrays[i]);
}

abut_draft *abut_draft_new(abut_error *err) { return abut_new(sizeof(abut_draft), destroy, err); }

void abut_int_list_add(abut_int_list *list, int32_t value, abut_error *err) {
    if (!abut_require(list->count < INT32_MAX / 8, err, "the mesh is too large")) return;
    list->at = abut_grow(list->at, list->count + 1, sizeof value, err);
    if (abut_ok(err)) list->at[list->count++] = value;
}

static int by_number(const void *first, const void *second) {
    const abut_label *a = first, *b = second;
    return a->scope != b->scope ? a->scope - b->scope : a->number - b->number;
}

static void add_label(abut_numbering *n, abut_label label, abut_error *err) {
    n->labels = abut_grow(n->labels, n->count + 1, sizeof label, err);
    if (!abut_ok(err)) return;
    n->sorted = n->count == 0 || (n->sorted && by_number(&n->labels[n->count - 1], &label) < 0);
    label.index = n->count;
    n->labels[n->count++] = label;
}

static void sort_labels(abut_numbering *n, const char *what, abut_error *err) {
    if (n->sorted || n->count == 0) return;
    qsort(n->labels, (size_t)n->count, sizeof *n->labels, by_number);
    n->sorted = true;
    for (const abut_label *a = n->labels, *b = a + 1; b < n->labels + n->count; a++, b++)
        if (by_number(a, b) == 0)
            ABUT_FAIL_AT((a->index > b->index ? a : b)->place, err, "%s %d is defined twice", what,
                         a->number);
}

int32_t abut_look_up(abut_numbering *n, abut_label label, const char *what, abut_error *err) {
    sort_labels(n, what, err);
    const abut_label *found =
        n->count > 0 ? bsearch(&label, n->labels, (size_t)n->count, sizeof label, by_number) : NULL;
    if (!found) ABUT_FAIL_AT(label.place, err, "there is no %s %d", what, label.number);
    return found && abut_ok(err) ? found->index : -1;
}

int32_t abut_first_label(abut_numbering *n, abut_label label, const char *what, abut_error *err) {
    sort_labels(n, what, err);
    int32_t low = 0;
    for (int32_t high = n->count; low < high;) {
        const int32_t middle = low + (high - low) / 2;
        if (by_number(&n->labels[middle], &label) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void abut_draft_node(abut_draft *d, abut_label label, const double point[3], abut_error *err) {
    const int64_t at = 3 * (int64_t)d->nodes.count;
    d->points = abut_grow(d->points, at + 3, sizeof *point, err);
    add_label(&d->nodes, label, err);
    if (abut_ok(err)) abut_copy(3, point, d->points + at);
}

static int by_number_and_index(const void *first, const void *second) {
    const abut_label *a = first, *b = second;
    return by_number(a, b) != 0 ? by_number(a, b) : a->index - b->index;
}

void abut_draft_merge_nodes(abut_draft *d, abut_error *err) {
    abut_numbering *n = &d->nodes;
    if (n->sorted || n->count == 0) return;
    ABUT_LOCAL int32_t *places = abut_array(n->count, sizeof *places, err); /* -1 for a repeat */
    if (!places) return;
    qsort(n->labels, (size_t)n->count, sizeof *n->labels, by_number_and_index);
    int32_t kept = 1;
    for (const abut_label *next = n->labels + 1; next < n->labels + n->count; next++) {
        const abut_label *last = &n->labels[kept - 1];
        if (by_number(last, next) != 0) {
            n->labels[kept++] = *next;
            continue;
        }
        abut_copy(3, d->points + 3 * (int64_t)next->index, d->points + 3 * (int64_t)last->index);
        places[next->index] = -1;
    }
    for (int64_t from = 0, to = 0; from < n->count; from++) {
        if (places[from] < 0) continue;
        memmove(d->points + 3 * to, d->points + 3 * from, 3 * sizeof *d->points);
        places[from] = (int32_t)to++;
    }
    n->count = kept;
    n->sorted = true;
    for (int32_t i = 0; i < kept; i++) n->labels[i].index = places[n->labels[i].index];
}

void abut_draft_element(abut_draft *d, abut_label label, const abut_draft_type *type,
                        const int32_t *nodes, abut_error *err) {
    int32_t index = ABUT_FIND(d->types, d->type_count, type->name);
    d->types = abut_grow(d->types, d->type_count + 1, sizeof *type, err);
    if (!abut_ok(err)) return;
    if (index < 0) d->types[index = d->type_count++] = *type;
    abut_draft_type *home = &d->types[index];
    if (type->width != home->width || type->width == 0)
        ABUT_FAIL_AT(label.place, err, "element %d has %d nodes, unlike a %s", label.number,
                     type->width, type->name);
    abut_int_list_add(&d->homes, index, err);
    abut_int_list_add(&d->homes, home->rows.count, err);
    abut_int_list_add(&home->rows, label.number, err);
    add_label(&d->elements, label, err);
    home->marks = home->marks && type->marks;
    for (int32_t a = 0; a < type->width; a++) abut_int_list_add(&home->rows, nodes[a], err);
}

const abut_draft_type *abut_draft_home(const abut_draft *d, int32_t element,
                                       const int32_t **nodes) {
    const abut_draft_type *type = &d->types[d->homes.at[2 * element]];
    *nodes = type->rows.at + d->homes.at[2 * element + 1] + 1;
    return type;
}

int32_t abut_draft_find_set(const abut_draft *d, abut_set_kind kind, int32_t scope,
                            const char *name) {
    for (int32_t i = 0; i < d->set_count; i++)
        if (d->sets[i].kind == kind && d->sets[i].scope == scope &&
            strcasecmp(d->sets[i].name, name) == 0)
            return i;
    return -1;
}

int32_t abut_draft_set_named(abut_draft *d, abut_set_kind kind, int32_t scope, const char *name,
                             abut_error *err) {
    const int32_t found = abut_draft_find_set(d, kind, scope, name);
    if (found >= 0) return abut_ok(err) ? found : -1;
    abut_draft_set set = {.kind = kind, .scope = scope};
    abut_set_name(set.name, name, err);
    d->sets = abut_grow(d->sets, d->set_count + 1, sizeof set, err);
    if (!abut_ok(err)) return -1;
    d->sets[d->set_count] = set;
    return d->set_count++;
}

/* Which of an element's nodes make one of its faces, edges or ends, and how many they are; 0 for
 * the whole element, which also stands in where its shape is not known. */
static int32_t nodes_of_side(const abut_draft_type *type, int32_t side,
                             int32_t local[ABUT_FACE_NODES]) {
    const abut_element_kind *kind = abut_element_kind_named(type->name);
    const abut_shape *flat = abut_face_shape(type->width);
    int32_t count = 0;
    if (type->dimension == 2 && flat->nodes == type->width) {
        for (; side == ABUT_REVERSED_ELEMENT && count < flat->nodes; count++)
            local[count] = abut_mirror_node(flat, count);
        if (side < 0 || side >= flat->corners) return count;
        local[count++] = side;
        local[count++] = (side + 1) % flat->corners;
        if (flat->nodes > flat->corners) local[count++] = flat->corners + side;
    } else if (type->dimension == 1 && (side == 0 || side == 1)) {
        local[count++] = side * (type->width - 1);
    } else if (kind && side >= 0 && side < kind->shape->side_count) {
        for (; count < abut_side_shape(kind->shape, side)->nodes; count++)
            local[count] = kind->shape->sides[side][count];
    }
    return count;
}

void abut_draft_include(abut_draft *d, int32_t set, int32_t element, int32_t face,
                        abut_error *err) {
    if (!abut_ok(err)) return;
    const int32_t *nodes;
    const abut_draft_type *type = abut_draft_home(d, element, &nodes);
    int32_t local[ABUT_FACE_NODES];
    const int32_t some = nodes_of_side(type, face, local), count = some > 0 ? some : type->width;
    const bool is_face = type->dimension == 3
                             ? some > 0
                             : type->dimension == 2 && face < 0 && count <= ABUT_FACE_NODES;
    abut_draft_set *into = &d->sets[set];
    abut_int_list_add(&into->elements, element, err);
    for (int32_t a = 0; a < count; a++) {
        const int32_t node = nodes[some > 0 ? local[a] : a];
        abut_int_list_add(&into->nodes, node, err);
        if (is_face) abut_int_list_add(&into->faces, node, err);
    }
    for (int32_t a = count; is_face && a < ABUT_FACE_NODES; a++)
        abut_int_list_add(&into->faces, -1, err);
}

void abut_reorder_nodes(int32_t count, const int32_t *order, int32_t *nodes) {
    int32_t given[ABUT_MOST_NODES];
    memcpy(given, nodes, (size_t)count * sizeof *nodes);
    for (int32_t a = 0; a < count; a++) nodes[a] = given[order[a]];
}

void abut_draft_check_labels(abut_draft *d, abut_error *err) {
    sort_labels(&d->nodes, "node", err);
    sort_labels(&d->elements, "element", err);
}
