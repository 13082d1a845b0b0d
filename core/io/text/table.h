/* Private: columns of numbers under any lines of heading: CSV, with semicolons and decimal commas
 * or not, or columns set apart by blanks. */
#ifndef ABUT_IO_TEXT_TABLE_H
#define ABUT_IO_TEXT_TABLE_H

#include "io/text/text.h"
#include "matrix/matrix.h"

typedef struct {
    abut_matrix *numbers;
    int32_t *line_of; /* each row's line; those before the first are the heading */
    int32_t missing;  /* from the end of the last row, where `numbers` has zeros */
} abut_table;

abut_table *abut_parse_table(const abut_text *text, abut_error *err);

/* The same, but the last row may be short. */
abut_table *abut_parse_ragged_table(const abut_text *text, abut_error *err);

/* Fails if it is. */
void abut_require_full_rows(const abut_text *text, const abut_table *table, abut_error *err);

/* Cells of any kind, such as titles (cells.c). */
enum { ABUT_CELL_SIZE = 256 };

/* Copies the next cell, without its quotes and outer blanks; false if only empty ones remain.
 * Nothing within quotes or brackets is a separator. The separator ' ' stands for any blanks, except
 * before a bracket, and ABUT_WIDE_GAP for two or more. */
bool abut_next_cell(const char **cursor, char separator, char cell[ABUT_CELL_SIZE]);
#define ABUT_WIDE_GAP '\n'

/* The last line before this one that has a letter or a digit, or -1. */
int32_t abut_line_above(const abut_text *text, int32_t line);

/* Fails if the end of the heading is really a first row, which would be lost without a word. */
void abut_check_first_row(const abut_text *text, const abut_table *table, char separator,
                          abut_error *err);

#endif
