/* Private: columns of numbers under any lines of heading: CSV, with semicolons and decimal commas
 * or not, or columns set apart by blanks. */
#ifndef ABUT_IO_TEXT_TABLE_H
#define ABUT_IO_TEXT_TABLE_H

#include "io/text/text.h"
#include "matrix/matrix.h"

typedef struct {
    abut_matrix *numbers;
    int32_t *line_of; /* each row's line; those before the first are the heading */
} abut_table;

abut_table *abut_parse_table(const abut_text *text, abut_error *err);

#endif
