/* Private: what the readers of ground motions share. motion.c lists them. */
#ifndef ABUT_IO_MOTION_FORMATS_H
#define ABUT_IO_MOTION_FORMATS_H

#include "io/motion.h"
#include "io/text.h"

/* A record as its file has it: `dt` and `unit` are 0 unless the file states them. */
typedef struct {
    abut_matrix *values;
    double dt, unit;
} abut_record;

/* Returns false, with no error, if the text is not in its format. */
typedef bool abut_motion_reader(const abut_text *text, abut_motion_options options,
                                abut_record *record, abut_error *err);

abut_motion_reader abut_read_peer, abut_read_columns;

/* The size in m/s^2 of the first unit of acceleration among the words; 0 if there is none. */
double abut_find_unit(const char *words);

/* Fails if the words, from this line, announce velocities or displacements and no acceleration. */
void abut_check_quantity(const abut_text *text, int32_t line, const char *words, abut_error *err);

/* The number that follows a word such as "DT=" in a line; 0 if there is none. */
double abut_find_setting(const char *line, const char *word);

/* Whether a word stands in the line by itself, in any case. */
bool abut_has_word(const char *line, const char *word);

#endif
