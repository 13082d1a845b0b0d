/* Private: numbers as Fortran programs write them, several to a line and over many lines. */
#ifndef ABUT_IO_TEXT_FIELDS_H
#define ABUT_IO_TEXT_FIELDS_H

#include "io/text/text.h"
#include "matrix/matrix.h"

/* A place in a run of numbers. Blanks, commas or signs set them apart; those that fill their fields
 * and so run together are cut at multiples of `width`, unless that is 0. */
typedef struct {
    const abut_text *text;
    int32_t line, width;
    const char *at;
    int32_t last_length; /* of the number before, if it had an exponent */
    /* As Fortran reads them: a number without a point has `decimals`, and one without an exponent
     * is divided by 10^scale. */
    int32_t decimals, scale;
} abut_fields;

/* Starts at a line, which may be past the last. */
abut_fields abut_fields_at(const abut_text *text, int32_t line, int32_t width);

/* Moves on to the next thing that is written, and says whether there is any. */
bool abut_fields_remain(abut_fields *fields);

/* Reads the next number; or returns false, and stays before what is not one. */
bool abut_fields_next(abut_fields *fields, double *value);

/* Fails over what is there instead of a number. Returns false. */
bool abut_fields_fail(const abut_fields *fields, abut_error *err);

/* The next `count` numbers, which messages call `what`. A count that the rest of the text could not
 * hold is refused before anything is allocated. */
abut_matrix *abut_fields_vector(abut_fields *fields, double count, const char *what,
                                abut_error *err);

/* Takes the width, decimals and scale of the first Fortran format from `at` on: "1P,5F16.4". */
void abut_fields_format(abut_fields *fields, const char *at);

/* The width in the first Fortran format from `at` on, such as 16 in "1P,5E16.9"; or 0. */
int32_t abut_format_width(const char *at);

#endif
