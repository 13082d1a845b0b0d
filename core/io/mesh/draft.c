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
    const void *const arrays[] = {d->nodes.labels, d->elements.labels, d->points,
                                  d->homes.at,     d->types,           d->sets};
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

void abut_draft_node(abut_draft *d, abut_label label, const double point[3], abut_error *err) {
    const int64_t at = 3 * (int64_t)d->nodes.count;
    d->points = abut_grow(d->points, at + 3, sizeof *point, err);
    add_label(&d->nodes, label, err);
    if (abut_ok(err)) abut_copy(3, point, d->points + at);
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
    for (int32_t a = 0; a < type->width && abut_ok(err); a++) {
        label.number = nodes[a];
        abut_int_list_add(&home->rows, abut_look_up(&d->nodes, label, "node", err), err);
    }
}

const abut_draft_type *abut_draft_home(const abut_draft *d, int32_t element,
                                       const int32_t **nodes) {
    const abut_draft_type *type = &d->types[d->homes.at[2 * element]];
    *nodes = type->rows.at + d->homes.at[2 * element + 1] + 1;
    return type;
}

int32_t abut_draft_find_set(const abut_draft *d, abut_set_kind kind, const char *name) {
    for (int32_t i = 0; i < d->set_count; i++)
        if (d->sets[i].kind == kind && strcasecmp(d->sets[i].name, name) == 0) return i;
    return -1;
}

int32_t abut_draft_set_named(abut_draft *d, abut_set_kind kind, const char *name, abut_error *err) {
    const int32_t found = abut_draft_find_set(d, kind, name);
    if (found >= 0) return abut_ok(err) ? found : -1;
    abut_draft_set set = {.kind = kind};
    abut_set_name(set.name, name, err);
    d->sets = abut_grow(d->sets, d->set_count + 1, sizeof set, err);
    if (!abut_ok(err)) return -1;
    d->sets[d->set_count] = set;
    return d->set_count++;
}

void abut_draft_include(abut_draft *d, int32_t set, int32_t element, int32_t face,
                        abut_error *err) {
    if (!abut_ok(err)) return;
    const int32_t *nodes;
    const abut_draft_type *type = abut_draft_home(d, element, &nodes);
    const abut_element_kind *kind = abut_element_kind_named(type->name);
    const bool side = kind && face >= 0 && face < kind->shape->side_count;
    const int32_t count = side ? abut_side_shape(kind->shape, face)->nodes : type->width;
    const bool is_face = side || (type->dimension == 2 && count <= ABUT_FACE_NODES);
    abut_draft_set *into = &d->sets[set];
    abut_int_list_add(&into->elements, element, err);
    for (int32_t a = 0; a < count; a++) {
        const int32_t node = nodes[side ? kind->shape->sides[face][a] : a];
        abut_int_list_add(&into->nodes, node, err);
        if (is_face) abut_int_list_add(&into->faces, node, err);
    }
    for (int32_t a = count; is_face && a < ABUT_FACE_NODES; a++)
        abut_int_list_add(&into->faces, -1, err);
}

/* Columns `first` on of a list of rows, plus `shift`, as a matrix that the mesh owns. */
static abut_matrix *table_of(abut_mesh *mesh, abut_int_list list, int32_t stride, int32_t first,
                             int32_t cols, int32_t shift, abut_error *err) {
    abut_matrix *A = abut_adopt(mesh, abut_dense(list.count / stride, cols, err), err);
    for (int32_t j = 0; A && j < cols; j++)
        for (int32_t i = 0; i < A->rows; i++)
            abut_column(A, j)[i] = list.at[i * stride + first + j] + shift;
    return A;
}

static void deliver_blocks(const abut_draft *d, abut_mesh *mesh, abut_error *err) {
    int32_t least = 0;
    for (int32_t i = 0; d->only_highest && i < d->type_count; i++)
        least = abut_more(least, d->types[i].dimension);
    mesh->blocks = abut_array_in(mesh, d->type_count, sizeof *mesh->blocks, err);
    for (const abut_draft_type *t = d->types; mesh->blocks && t < d->types + d->type_count; t++) {
        if (t->dimension < least) continue;
        abut_mesh_block *block = &mesh->blocks[mesh->block_count++];
        abut_set_name(block->type, t->name, err);
        block->dimension = t->dimension;
        block->numbers = table_of(mesh, t->rows, t->width + 1, 0, 1, 0, err);
        block->nodes = table_of(mesh, t->rows, t->width + 1, 1, t->width, 1, err);
    }
}

static void deliver_sets(const abut_draft *d, abut_mesh *mesh, abut_error *err) {
    mesh->sets = abut_array_in(mesh, d->set_count, sizeof *mesh->sets, err);
    for (abut_set_kind kind = 0; mesh->sets && kind < ABUT_SET_KINDS; kind++)
        for (int32_t i = 0; i < d->set_count; i++) {
            const abut_draft_set *s = &d->sets[i];
            if (s->kind != kind || s->nodes.count == 0) continue;
            abut_mesh_set *set = &mesh->sets[mesh->set_count++];
            abut_set_name(set->name, s->name, err);
            set->nodes = table_of(mesh, s->nodes, 1, 0, 1, 1, err);
            if (s->faces.count > 0)
                set->faces = table_of(mesh, s->faces, ABUT_FACE_NODES, 0, ABUT_FACE_NODES, 1, err);
        }
}

abut_mesh *abut_draft_finish(abut_draft *d, const char *path, abut_error *err) {
    if (!abut_require(d->elements.count > 0, err, "%s: no elements were found", path)) return NULL;
    sort_labels(&d->nodes, "node", err);
    sort_labels(&d->elements, "element", err);
    (void)abut_require(abut_first_not_finite(3 * (int64_t)d->nodes.count, d->points) < 0, err,
                       "%s: a node's position overflows", path);
    ABUT_LOCAL abut_mesh *mesh = abut_new(sizeof *mesh, NULL, err);
    if (!mesh) return NULL;
    mesh->points =
        abut_adopt(mesh, abut_transpose(&(abut_matrix){3, d->nodes.count, d->points}, err), err);
    deliver_blocks(d, mesh, err);
    deliver_sets(d, mesh, err);
    return abut_deliver(mesh, err);
}
