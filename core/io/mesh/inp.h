/* Private: what the reader of Abaqus input (inp.c) shares with that of its sets (inp_sets.c). */
#ifndef ABUT_IO_MESH_INP_H
#define ABUT_IO_MESH_INP_H

#include "io/mesh/draft.h"
#include "io/text/abaqus_cards.h"

typedef char abut_word[ABUT_NAME_SIZE];

typedef struct {
    const abut_text_place *begin, *end; /* of the deck */
    abut_draft *draft;
    abut_error *err;
    int32_t instance_count;
    abut_word *instances; /* instance i numbers its nodes and elements in scope i + 1 */
    int32_t scope;
} abut_inp;

/* The set that a card's parameter names, made if need be; -1 without the parameter. */
int32_t abut_inp_set_of(abut_inp *r, const abut_keyword *card, const char *parameter,
                        abut_set_kind kind);

/* *NSET or *ELSET, and *SURFACE. */
void abut_inp_read_set(abut_inp *r, const abut_keyword *card, bool nodes);
void abut_inp_read_surface(abut_inp *r, const abut_keyword *card);

#endif
