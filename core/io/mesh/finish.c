/* From a draft to the mesh that is handed over. */
#include "io/mesh/draft.h"

#include <strings.h>

/* Columns `first` on of a list of rows, plus `shift`, as a matrix that the mesh owns. */
static abut_matrix *table_of(abut_mesh *mesh, abut_int_list list, int32_t stride, int32_t first,
                             int32_t cols, int32_t shift, abut_error *err) {
    abut_matrix *A = abut_adopt(mesh, abut_dense(list.count / stride, cols, err), err);
    for (int32_t j = 0; A && j < cols; j++)
        for (int32_t i = 0; i < A->rows; i++)
            abut_column(A, j)[i] = list.at[i * stride + first + j] + shift;
    return A;
}

bool abut_draft_only_marks(const abut_draft *d, const abut_draft_type *type, abut_error *err) {
    if (!type->marks && !d->only_highest) return false;
    ABUT_LOCAL bool *covered = abut_array(d->nodes.count, sizeof *covered, err);
    for (const abut_draft_type *t = d->types; covered && t < d->types + d->type_count; t++) {
        if (t->dimension <= type->dimension) continue;
        if (d->only_highest) return true;
        for (int32_t k = 0; k < t->rows.count; k++)
            if (k % (t->width + 1) > 0) covered[t->rows.at[k]] = true;
    }
    for (int32_t k = 0; covered && k < type->rows.count; k++)
        if (k % (type->width + 1) > 0 && !covered[type->rows.at[k]]) return false;
    return true;
}

static void deliver_blocks(const abut_draft *d, abut_mesh *mesh, abut_error *err) {
    mesh->blocks = abut_array_in(mesh, d->type_count, sizeof *mesh->blocks, err);
    for (const abut_draft_type *t = d->types; mesh->blocks && t < d->types + d->type_count; t++) {
        if (abut_draft_only_marks(d, t, err)) continue;
        abut_mesh_block *block = &mesh->blocks[mesh->block_count++];
        abut_set_name(block->type, t->name, err);
        block->dimension = t->dimension;
        block->numbers = table_of(mesh, t->rows, t->width + 1, 0, 1, 0, err);
        block->nodes = table_of(mesh, t->rows, t->width + 1, 1, t->width, 1, err);
    }
}

static abut_matrix *faces_of(abut_mesh *mesh, const abut_draft_set *set, abut_error *err) {
    enum { USUAL = 6 };
    int32_t width = USUAL;
    for (int32_t k = USUAL; k < set->faces.count; k += ABUT_FACE_NODES)
        if (set->faces.at[k] >= 0) width = ABUT_FACE_NODES;
    if (set->faces.count == 0) return NULL;
    return table_of(mesh, set->faces, ABUT_FACE_NODES, 0, width, 1, err);
}

/* A set of an instance goes by its bare name too, unless a set of another scope has that name. */
static bool has_bare_name(const abut_draft *d, const abut_draft_set *set) {
    for (const abut_draft_set *s = d->sets; set->scope > 0 && s < d->sets + d->set_count; s++)
        if (s->scope != set->scope && strcasecmp(s->name, set->name) == 0) return false;
    return true;
}

/* A set of nodes leaves its name's faces to the surface of that name. */
static void deliver_set(const abut_draft *d, const abut_draft_set *s, abut_mesh *mesh,
                        abut_error *err) {
    const int32_t surface =
        s->kind == ABUT_NODE_SET ? abut_draft_find_set(d, ABUT_SURFACE_SET, s->scope, s->name) : -1;
    abut_mesh_set set = {.nodes = table_of(mesh, s->nodes, 1, 0, 1, 1, err),
                         .faces = faces_of(mesh, surface < 0 ? s : &d->sets[surface], err)};
    const bool bare = has_bare_name(d, s);
    abut_set_name(set.name, s->name, err);
    if (bare) mesh->sets[mesh->set_count++] = set;
    if (s->scope == 0) return;
    enum { FOR_PART = 32 }; /* a model puts more before the name */
    char full[2 * ABUT_NAME_SIZE];
    const int length = snprintf(full, sizeof full, "%s.%s", d->scopes[s->scope - 1], s->name);
    if (bare && d->scope_count == 1 && length >= ABUT_NAME_SIZE - FOR_PART) return;
    abut_set_name(set.name, full, err);
    mesh->sets[mesh->set_count++] = set;
}

static void deliver_sets(const abut_draft *d, abut_mesh *mesh, abut_error *err) {
    mesh->sets = abut_array_in(mesh, 2 * (int64_t)d->set_count, sizeof *mesh->sets, err);
    for (abut_set_kind kind = 0; mesh->sets && kind < ABUT_SET_KINDS; kind++)
        for (int32_t i = 0; i < d->set_count; i++)
            if (d->sets[i].kind == kind && d->sets[i].nodes.count > 0)
                deliver_set(d, &d->sets[i], mesh, err);
}

abut_mesh *abut_draft_finish(abut_draft *d, const char *path, abut_error *err) {
    if (!abut_require(d->elements.count > 0, err, "%s: no elements were found", path)) return NULL;
    abut_draft_check_labels(d, err);
    (void)abut_require(abut_first_not_finite(3 * (int64_t)d->nodes.count, d->points) < 0, err,
                       "%s: a node's position overflows", path);
    ABUT_LOCAL abut_mesh *mesh = abut_new(sizeof *mesh, NULL, err);
    if (!mesh) return NULL;
    mesh->points =
        abut_adopt(mesh, abut_transpose(&(abut_matrix){3, d->nodes.count, d->points}, err), err);
    deliver_blocks(d, mesh, err);
    deliver_sets(d, mesh, err);
    abut_explain(err, "%s", path);
    return abut_deliver(mesh, err);
}
