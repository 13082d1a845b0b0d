/* Private: a mesh as its readers gather it. */
#ifndef ABUT_IO_MESH_DRAFT_H
#define ABUT_IO_MESH_DRAFT_H

#include "fe/shape.h"
#include "io/mesh_file.h"
#include "io/text/text.h"

enum { ABUT_MOST_FILE_NODES = 1000 }; /* of one element: Gmsh's hexahedron of order nine */

typedef struct {
    int32_t count, *at;
} abut_int_list;

/* From a file's numbers to indices. Each instance of an Abaqus part is a scope with its own. */
typedef struct {
    int32_t scope, number, index;
    abut_text_place place;
} abut_label;

typedef struct {
    int32_t count;
    bool sorted;
    abut_label *labels;
} abut_numbering;

typedef struct {
    char name[ABUT_NAME_SIZE];
    int32_t dimension, width;
    abut_int_list rows; /* for each element its number, then its nodes' indices */
    bool marks;         /* if all lie on elements of a higher dimension, they only mark sets */
} abut_draft_type;

typedef enum { ABUT_ELEMENT_SET, ABUT_SURFACE_SET, ABUT_NODE_SET, ABUT_SET_KINDS } abut_set_kind;

typedef struct {
    char name[ABUT_NAME_SIZE];
    abut_set_kind kind;
    int32_t scope;
    abut_int_list elements, nodes, faces; /* a face is ABUT_FACE_NODES indices, padded with -1 */
} abut_draft_set;

typedef struct {
    abut_numbering nodes, elements;
    double *points;
    abut_int_list homes; /* for each element its type, then where its row begins */
    int32_t type_count, set_count;
    abut_draft_type *types;
    abut_draft_set *sets;
    int32_t scope_count;
    char (*scopes)[ABUT_NAME_SIZE]; /* the names of scopes 1 and on */
    bool only_highest;              /* elements of lower dimension only mark sets */
} abut_draft;

abut_draft *abut_draft_new(abut_error *err);
abut_mesh *abut_draft_finish(abut_draft *draft, const char *path, abut_error *err);

/* Fails if a number is defined twice. */
void abut_draft_check_labels(abut_draft *draft, abut_error *err);

void abut_int_list_add(abut_int_list *list, int32_t value, abut_error *err);

/* The index that a label's scope and number stand for; or a failure at its place, and -1. */
int32_t abut_look_up(abut_numbering *numbering, abut_label label, const char *what,
                     abut_error *err);

/* The place among the sorted labels of the first that is not before this one. */
int32_t abut_first_label(abut_numbering *numbering, abut_label label, const char *what,
                         abut_error *err);

void abut_draft_node(abut_draft *draft, abut_label label, const double point[3], abut_error *err);

/* Makes one node of those with one label, at the last position given. No node that is defined again
 * may have been referred to under its later index. */
void abut_draft_merge_nodes(abut_draft *draft, abut_error *err);

/* `type` needs its name, dimension and width; `nodes` are indices. */
void abut_draft_element(abut_draft *draft, abut_label label, const abut_draft_type *type,
                        const int32_t *nodes, abut_error *err);

/* An element's type, and its nodes' indices; both borrowed. */
const abut_draft_type *abut_draft_home(const abut_draft *draft, int32_t element,
                                       const int32_t **nodes);

/* The index of a set, whatever the case of its name; -1 if there is none. */
int32_t abut_draft_find_set(const abut_draft *draft, abut_set_kind kind, int32_t scope,
                            const char *name);
/* The same, made if need be; -1 after an error. */
int32_t abut_draft_set_named(abut_draft *draft, abut_set_kind kind, int32_t scope, const char *name,
                             abut_error *err);

/* Puts an element and its nodes in a set; with one of a solid's faces, of a surface's edges or of a
 * line's ends, only that, counted from 0. */
enum { ABUT_WHOLE_ELEMENT = -1, ABUT_REVERSED_ELEMENT = -2 };
void abut_draft_include(abut_draft *draft, int32_t set, int32_t element, int32_t face,
                        abut_error *err);

/* Puts an element's nodes in abut's order, in which node a is the file's order[a]. */
void abut_reorder_nodes(int32_t count, const int32_t *order, int32_t *nodes);

/* Whether a type's elements stay out of the mesh. */
bool abut_draft_only_marks(const abut_draft *draft, const abut_draft_type *type, abut_error *err);

void abut_read_gmsh(const abut_text *text, abut_draft *draft, abut_error *err);
void abut_read_binary_gmsh(const abut_file *file, abut_draft *draft, abut_error *err);
void abut_read_bulk_data(const abut_text *text, abut_draft *draft, abut_error *err);

#endif
