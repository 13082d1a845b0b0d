/* Private: what the readers of ground motions share. */
#ifndef ABUT_IO_MOTION_FORMATS_H
#define ABUT_IO_MOTION_FORMATS_H

#include "base/registry.h"
#include "io/motion.h"
#include "io/text/fields.h"

enum { ABUT_LONGEST_HEADING = 100 }; /* lines */

/* A record as its file has it: `dt` and `unit` are 0 unless the file states them. */
typedef struct {
    const char *format;
    abut_matrix *values;
    double dt, unit;
    int32_t channels, columns; /* how many the file has; `columns` is 0 unless it is a table */
    char direction[32];        /* in the file's words, if it has any */
} abut_record;

/* Takes only the choice of column or channel from the options; by default, the first of each. */
abut_record *abut_parse_record(const abut_text *text, abut_motion_options options, abut_error *err);

/* ABUT_REGISTER(abut_motion_formats, format) has it tried, in order of rank: from the surest
 * signature to the weakest. */
typedef struct {
    int32_t rank;
    /* Returns false, with no error, if the text is not in its format. */
    bool (*read)(const abut_text *text, abut_motion_options options, abut_record *record,
                 abut_error *err);
} abut_motion_format;

/* Reads the record's values. Zeros may pad them and words may follow, but no other number. */
void abut_read_samples(abut_fields fields, double count, abut_record *record, abut_error *err);

/* The first line of the heading that starts with `key`, or -1. */
int32_t abut_find_key(const abut_text *text, const char *key);

/* The positive number after a key that the heading must have. */
double abut_keyed_number(const abut_text *text, const char *key, abut_error *err);

/* Takes the record's direction from the words before the first wide gap. */
void abut_name_direction(abut_record *record, const char *words);

/* The size in m/s^2 of the first unit of acceleration among the words; 0 if there is none. */
double abut_find_unit(const char *words);

/* Fails if the words, from this line, announce velocities or displacements and no acceleration. */
void abut_check_quantity(const abut_text *text, int32_t line, const char *words, abut_error *err);

/* The number that follows a word such as "DT=" in a line; 0 if there is none. */
double abut_find_setting(const char *line, const char *word);

/* Whether a word stands in the line by itself, in any case. */
bool abut_has_word(const char *line, const char *word);

#endif
