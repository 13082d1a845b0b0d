/* Private: the syntax of Abaqus and CalculiX input, which is a deck of keyword cards. */
#ifndef ABUT_IO_TEXT_ABAQUS_CARDS_H
#define ABUT_IO_TEXT_ABAQUS_CARDS_H

#include "io/text/text.h"
#include "model/model.h"

/* Every line but blanks and comments, with included files in their place. */
typedef struct {
    int32_t count;
    abut_text_place *lines;
    const abut_text *main;
} abut_deck;

/* A keyword's lines run from `head` to `data`, and its data from there to `end`. */
typedef struct {
    const abut_text_place *head, *data, *end;
} abut_keyword;

/* The deck is read into `owner`, which keeps it and the included files alive. */
abut_deck *abut_read_deck(const abut_text *text, void *owner, abut_error *err);

static inline const char *abut_line_at(const abut_text_place *place) {
    return abut_skip_blanks(place->text->lines[place->line]);
}

/* Moves to the first card at or after `card->end`; false if there is none before `end`. */
bool abut_next_keyword(abut_keyword *card, const abut_text_place *end);

/* Whatever the case and the spaces; `keyword` has neither capitals nor spaces. */
bool abut_keyword_is(const abut_keyword *card, const char *keyword);

/* Whether the card has this parameter; `value` gets its value, or nothing. "gen~" stands for
 * all that start so, as Abaqus lets a parameter be shortened. */
bool abut_keyword_has(const abut_keyword *card, const char *parameter, char value[ABUT_NAME_SIZE]);

/* Copies the next field, without its quotes and blanks, and moves past its comma; false at the end
 * of the line. */
bool abut_deck_field(const char **cursor, char field[ABUT_NAME_SIZE]);

/* The whole number that a field of this line must be. */
int32_t abut_deck_whole(const abut_text_place *line, const char *field, abut_error *err);

bool abut_ends_with_comma(const abut_text_place *place);

#endif
