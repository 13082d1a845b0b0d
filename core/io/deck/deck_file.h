/* Private: an Abaqus or CalculiX deck as its mesh and its other cards, to which the Lua library
 * gives their meaning. */
#ifndef ABUT_IO_DECK_DECK_FILE_H
#define ABUT_IO_DECK_DECK_FILE_H

#include "io/mesh/inp.h"

typedef struct {
    const abut_mesh *mesh;
    const abut_inp *inp;
} abut_deck_file;

abut_deck_file *abut_read_deck_file(const char *path, abut_error *err);

/* What a field stands for in a scope, as a borrowed set; false if nothing, or if it could be that
 * of several instances. The list of one node or element is kept in `single`. */
bool abut_deck_find(const abut_deck_file *deck, abut_set_kind kind, int32_t scope,
                    const char *field, abut_draft_set *set, int32_t *single);

#endif
