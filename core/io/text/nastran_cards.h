/* Private: Nastran's bulk data as a run of fields, whether small, large or free, and over any
 * continuation lines. */
#ifndef ABUT_IO_TEXT_NASTRAN_CARDS_H
#define ABUT_IO_TEXT_NASTRAN_CARDS_H

#include "io/text/text.h"

typedef struct {
    const abut_text *text;
    int32_t line; /* start from -1 */
    const char *at;
    int32_t width, left; /* of this line's fields: 0 if commas set them apart; how many remain */
    int32_t column;
    char field[40]; /* the last one taken, without blanks */
} abut_bulk_data;

/* Whether a line is ENDDATA, which people also write as two words. */
bool abut_ends_bulk_data(const char *line);

/* Moves to the next card of this name; false if there is none before ENDDATA. */
bool abut_bulk_card(abut_bulk_data *cards, const char *name);

/* Takes the card's next field; past its end, takes an empty one and returns false. */
bool abut_bulk_field(abut_bulk_data *cards);

/* The field just taken. A count is 0 if its field is empty, and a message calls it `what`. */
int32_t abut_bulk_count(const abut_bulk_data *cards, const char *what, abut_error *err);
int32_t abut_bulk_next_count(abut_bulk_data *cards, const char *what,
                             abut_error *err); /* takes it */
double abut_bulk_real(const abut_bulk_data *cards, abut_error *err);

#endif
