/* Private: what the reader of Abaqus input (inp.c) shares with those of its sets and of decks. */
#ifndef ABUT_IO_MESH_INP_H
#define ABUT_IO_MESH_INP_H

#include "io/mesh/draft.h"
#include "io/text/abaqus_cards.h"

typedef char abut_word[ABUT_NAME_SIZE];

/* A card that is no part of the mesh, as it applies in one scope. */
typedef struct {
    abut_keyword card;
    int32_t scope;
    double axes[3][3]; /* where the scope's x, y and z point */
} abut_other_card;

/* Each instance is a scope; or each part, if there is no instance. The rest is scope 0. */
typedef struct {
    const abut_text_place *begin, *end; /* of the deck */
    abut_draft *draft;
    abut_error *err;
    int32_t scope;
    int32_t other_count;
    abut_other_card *others;
    bool oriented_beams; /* some have a third node */
} abut_inp;

/* Reads the mesh into the draft, which owns the result. */
abut_inp *abut_read_inp(const abut_text *text, abut_draft *draft, abut_error *err);

/* Gmsh writes any surface as plane elements. In a mesh of nothing else, this makes them shells. */
void abut_inp_take_gmsh_shells(abut_draft *draft);

/* The index of the node or element that a field gives by its number, which may follow "instance.".
 * Outside any instance, a number may also mean that of the only one that has it. */
int32_t abut_inp_look_up(abut_inp *r, bool node, int32_t scope, const char *field,
                         const abut_text_place *line);

/* The same for a set, but -1 and no error if there is none. */
int32_t abut_inp_find_set(const abut_inp *r, abut_set_kind kind, int32_t scope, const char *field);

/* Whether a field is a number and not a set's name. */
bool abut_inp_is_label(const abut_inp *r, const char *field);

/* The set that a card's parameter names, made if need be; -1 without the parameter. */
int32_t abut_inp_set_of(abut_inp *r, const abut_keyword *card, const char *parameter,
                        abut_set_kind kind);

/* *NSET or *ELSET, and *SURFACE. */
void abut_inp_read_set(abut_inp *r, const abut_keyword *card, bool nodes);
void abut_inp_read_surface(abut_inp *r, const abut_keyword *card);

#endif
