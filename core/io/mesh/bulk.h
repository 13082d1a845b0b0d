/* Private: what the reader of Nastran's bulk data (bulk.c) shares with that of its grid points. */
#ifndef ABUT_IO_MESH_BULK_H
#define ABUT_IO_MESH_BULK_H

#include "io/mesh/draft.h"
#include "io/text/nastran_cards.h"

typedef struct {
    abut_text_place place;
    char name[12]; /* in capitals, without the star of large fields */
} abut_bulk_entry;

/* The cards up to ENDDATA, with those of included files in their place. */
typedef struct {
    int32_t count;
    abut_bulk_entry *entries;
    abut_draft *draft;
    abut_error *err;
    const abut_text *main;
    bool ended;
} abut_bulk;

/* A cursor before the card's first field. Fails if its name runs into its data. */
abut_bulk_data abut_bulk_open(const abut_bulk *bulk, const abut_bulk_entry *entry);

/* GRID cards, from whatever system they are given in to the basic one. */
void abut_bulk_read_grids(const abut_bulk *bulk);

#endif
